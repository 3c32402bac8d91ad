import type { ScalarTypeName, TypeName } from './layer.js';

export type NumericComponent = 'int' | 'uint' | 'float' | 'double';
export type TextComponent = 'string' | 'token' | 'asset';

/** How a value is stored. Roles such as `point3f` and `color3f` share the storage of `float3`. */
export interface ValueType {
  name: TypeName;
  component: 'bool' | NumericComponent | TextComponent;
  shape: 'scalar' | 'vector' | 'quaternion' | 'matrix';
  /** Components in one element. */
  width: number;
  isArray: boolean;
}

const STORAGE: Record<ScalarTypeName, [ValueType['component'], ValueType['shape'], width: number]> = {
  bool: ['bool', 'scalar', 1],
  int: ['int', 'scalar', 1],
  uint: ['uint', 'scalar', 1],
  float: ['float', 'scalar', 1],
  double: ['double', 'scalar', 1],
  string: ['string', 'scalar', 1],
  token: ['token', 'scalar', 1],
  asset: ['asset', 'scalar', 1],
  int2: ['int', 'vector', 2],
  int3: ['int', 'vector', 3],
  int4: ['int', 'vector', 4],
  float2: ['float', 'vector', 2],
  float3: ['float', 'vector', 3],
  float4: ['float', 'vector', 4],
  double2: ['double', 'vector', 2],
  double3: ['double', 'vector', 3],
  double4: ['double', 'vector', 4],
  point3f: ['float', 'vector', 3],
  point3d: ['double', 'vector', 3],
  normal3f: ['float', 'vector', 3],
  normal3d: ['double', 'vector', 3],
  vector3f: ['float', 'vector', 3],
  vector3d: ['double', 'vector', 3],
  color3f: ['float', 'vector', 3],
  color3d: ['double', 'vector', 3],
  color4f: ['float', 'vector', 4],
  texCoord2f: ['float', 'vector', 2],
  quatf: ['float', 'quaternion', 4],
  quatd: ['double', 'quaternion', 4],
  matrix4d: ['double', 'matrix', 16],
};

export const VALUE_TYPES = Object.fromEntries(
  Object.entries(STORAGE).flatMap(([name, [component, shape, width]]) => [
    [name, { name, component, shape, width, isArray: false }],
    [`${name}[]`, { name: `${name}[]`, component, shape, width, isArray: true }],
  ]),
) as Record<TypeName, ValueType>;
