import type { TypeName } from './layer.js';

export type NumericComponent =
  'uchar' | 'int' | 'uint' | 'int64' | 'uint64' | 'half' | 'float' | 'double' | 'timecode' | 'duration';
export type TextComponent = 'string' | 'token' | 'asset' | 'pathExpression';

/** How a value is stored. Roles such as `point3f` and `color3f` share the storage of `float3`. */
export interface ValueType {
  name: TypeName;
  component: 'bool' | 'opaque' | NumericComponent | TextComponent;
  shape: 'scalar' | 'vector' | 'quaternion' | 'matrix';
  /** Components in one element. */
  width: number;
  isArray: boolean;
}

type Storage = [ValueType['component'], ValueType['shape'], width: number];

const TEXT_COMPONENTS = ['string', 'token', 'asset', 'pathExpression'] as const;
const SCALARS = [
  ...(['bool', 'uchar', 'int', 'uint', 'int64', 'uint64', 'half', 'float', 'double', 'timecode', 'duration'] as const),
  ...TEXT_COMPONENTS,
  'opaque' as const,
];
const ROLES = ['point3', 'normal3', 'vector3', 'color3', 'color4', 'texCoord2', 'texCoord3'];

const STORAGE: Record<string, Storage> = { group: ['opaque', 'scalar', 1], frame4d: ['double', 'matrix', 16] };
for (const component of SCALARS) STORAGE[component] = [component, 'scalar', 1];
for (const size of [2, 3, 4]) {
  for (const component of ['int', 'half', 'float', 'double'] as const) {
    STORAGE[`${component}${size}`] = [component, 'vector', size];
  }
  STORAGE[`matrix${size}d`] = ['double', 'matrix', size * size];
}
for (const component of ['half', 'float', 'double'] as const) {
  for (const role of ROLES) STORAGE[role + component[0]] = [component, 'vector', Number(role.at(-1))];
  STORAGE[`quat${component[0]}`] = [component, 'quaternion', 4];
}

export const VALUE_TYPES = Object.fromEntries(
  Object.entries(STORAGE).flatMap(([name, [component, shape, width]]) => [
    [name, { name, component, shape, width, isArray: false }],
    [`${name}[]`, { name: `${name}[]`, component, shape, width, isArray: true }],
  ]),
) as Record<TypeName, ValueType>;

/** The 64-bit ones end at the double nearest to their largest value. */
export const INTEGER_RANGES: Partial<Record<ValueType['component'], [min: number, max: number]>> = {
  uchar: [0, 255],
  int: [-(2 ** 31), 2 ** 31 - 1],
  uint: [0, 2 ** 32 - 1],
  int64: [-(2 ** 63), 2 ** 63],
  uint64: [0, 2 ** 64],
};

/** From before USD was released. OpenUSD still reads them. */
const OLD_NAMES = new Map<string, string>([
  ...[2, 3, 4].flatMap((size): [string, string][] => [
    ...['int', 'half', 'float', 'double'].map((base): [string, string] => [`Vec${size}${base[0]}`, `${base}${size}`]),
    [`Matrix${size}d`, `matrix${size}d`],
  ]),
  ...['Point', 'Normal', 'Vector', 'Color'].flatMap((role): [string, string][] => [
    [role, `${role.toLowerCase()}3d`],
    [`${role}Float`, `${role.toLowerCase()}3f`],
  ]),
  ...Object.entries({ Quath: 'quath', Quatf: 'quatf', Quatd: 'quatd', Frame: 'frame4d', Transform: 'matrix4d' }),
  ...Object.entries({ PointIndex: 'int', EdgeIndex: 'int', FaceIndex: 'int' }),
]);

export function findValueType(name: string): ValueType | undefined {
  const known = Object.hasOwn(VALUE_TYPES, name) ? name : name.replace(/^\w+/, (old) => OLD_NAMES.get(old) ?? old);
  return Object.hasOwn(VALUE_TYPES, known) ? VALUE_TYPES[known as TypeName] : undefined;
}

/** Whether a `Value` of one type can stand for one of the other. */
export function haveSameForm(a: ValueType, b: ValueType): boolean {
  return a.isArray === b.isArray && a.width === b.width && primitiveOf(a) === primitiveOf(b);
}

function primitiveOf({ component }: ValueType): string {
  if (component === 'bool' || component === 'opaque') return component;
  return TEXT_COMPONENTS.some((text) => text === component) ? 'string' : 'number';
}
