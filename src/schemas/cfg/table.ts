// How a cfg field is described: what it accepts, and where it lives in USD.
import type { Approximation } from '../../model/shape.js';
import type { TypeName } from '../../usd/layer.js';
import type { Field, NumberRange } from '../field.js';

/** In `api` and `name`, `<i>` stands for the instance of a multiple-apply schema, and `*` in `name` for the key. */
export interface UsdAttribute {
  /** Absent for an attribute that no API schema holds. */
  api?: string;
  name: string;
  /** Where it is not the usual one for the kind of field. */
  type?: TypeName;
  uniform?: boolean;
  custom?: boolean;
  /** The approximation of the mesh colliders that have this attribute. */
  approximation?: Approximation;
}

export type CfgField<Value = unknown> = Field & {
  doc: string;
  /** Empty for a field that changes the structure of the stage. */
  usd: readonly UsdAttribute[];
  /** On a revolute joint, USD holds it in degrees, or per degree. */
  angular?: 'angle' | 'perAngle';
  /** Never set: it only carries the type. */
  value?: Value;
};

export type CfgTable = Readonly<Record<string, CfgField>>;

/** The cfg object that a table describes. A field that is absent changes nothing. */
export type CfgOf<Table extends CfgTable> = { -readonly [Key in keyof Table]?: Table[Key]['value'] };

type Homes = UsdAttribute | readonly UsdAttribute[];
type Traits = NumberRange & Pick<CfgField, 'unit' | 'angular' | 'aliases'>;

/** The attributes of one API schema that are named after their keys. */
export const schema = (api: string, namespace: string, traits: Partial<UsdAttribute> = {}): UsdAttribute => ({
  api,
  name: `${namespace}:*`,
  ...traits,
});

export const uniform = (attribute: UsdAttribute): UsdAttribute => ({ ...attribute, uniform: true });

export function flag(homes: Homes, doc: string): CfgField<boolean> {
  return { type: 'boolean', doc, usd: [homes].flat() };
}

export function number(homes: Homes, traits: Traits, doc: string): CfgField<number> {
  return { type: 'number', ...traits, doc, usd: [homes].flat() };
}

/** A number that is not negative. */
export function amount(homes: Homes, unit: string | undefined, doc: string, traits: Traits = {}): CfgField<number> {
  return number(homes, { min: 0, unit, ...traits }, doc);
}

export function count(homes: Homes, [min, max]: [number, number?], doc: string): CfgField<number> {
  return number(homes, { integer: true, min, max: max ?? 2 ** 31 - 1 }, doc);
}

export function choice<const Choice extends string>(
  homes: Homes,
  choices: readonly Choice[],
  doc: string,
  synonyms?: Record<string, Choice>,
): CfgField<Choice> {
  return { type: 'choice', choices, synonyms, doc, usd: [homes].flat() };
}

export function numbers(homes: Homes, length: number, doc: string): CfgField<number[]> {
  return { type: 'list', of: { type: 'number' }, length, doc, usd: [homes].flat() };
}

function usualType(field: Field): TypeName {
  if (field.type === 'number') return field.integer ? 'int' : 'float';
  return field.type === 'boolean' ? 'bool' : field.type === 'list' ? 'double[]' : 'token';
}

/** A field's attributes, with their names and types spelled out. */
export function attributesOf(key: string, field: CfgField, instance = '<i>'): (UsdAttribute & { type: TypeName })[] {
  return field.usd.map((attribute) => ({
    ...attribute,
    api: attribute.api?.replace('<i>', instance),
    name: attribute.name.replace('<i>', instance).replace('*', key),
    type: attribute.type ?? usualType(field),
  }));
}
