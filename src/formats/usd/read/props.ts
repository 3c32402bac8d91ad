import type { Setting } from '../../../model/element.js';
import {
  attributesOf,
  type CfgField,
  type CfgOf,
  type CfgTable,
  type UsdAttribute,
} from '../../../schemas/cfg/table.js';
import { remember } from '../../../support/collections.js';
import type { PropsPlace } from '../props.js';
import type { Prim } from './prim.js';
import type { Units } from './reading.js';

/** The powers of mass and length in each unit of the tables that the stage's units change. */
const DIMENSIONS: Partial<Record<string, [mass: number, length: number]>> = {
  m: [0, 1],
  'm/s': [0, 1],
  'm²/s²': [0, 2],
  kg: [1, 0],
  'kg/s': [1, 0],
  'kg/m³': [1, -3],
  N: [1, 1],
  'N·s': [1, 1],
  'N/m': [1, 0],
  'N·s/m': [1, 0],
  'N/m³': [1, -2],
  Pa: [1, -1],
  'Pa·s': [1, -1],
};

/** What the stage's unit of a field is in SI. A field without mass or length in it does not look at `units`. */
export function stageUnitOf(field: CfgField, units: Units): number {
  const [mass, length] = DIMENSIONS[field.unit ?? ''] ?? [0, 0];
  return (mass === 0 ? 1 : units.mass ** mass) * (length === 0 ? 1 : units.length ** length);
}

function valueOf(prim: Prim, name: string, field: CfgField, units: Units): Setting | undefined {
  if (field.type === 'boolean') return prim.flag(name);
  if (field.type === 'list') return prim.numbers(name);
  if (field.type !== 'number') return prim.text(name);
  if (field.unbounded && prim.attribute(name)?.value === Infinity) return Infinity;
  return prim.number(name, stageUnitOf(field, units));
}

type Home = UsdAttribute & { key: string; field: CfgField };

const spelledOut = new Map<CfgTable, Home[]>();

function homesOf(table: CfgTable, instance: string | undefined): Home[] {
  const spell = (): Home[] =>
    Object.entries(table).flatMap(([key, field]) =>
      attributesOf(key, field, instance).map((home) => ({ ...home, key, field })),
    );
  return instance === undefined ? remember(spelledOut, table, spell) : spell();
}

/** Reads a table's fields from an older schema, which has them under their keys or aliases in a namespace of its own. */
export function readRenamedProps<Table extends CfgTable>(
  prim: Prim,
  table: Table,
  units: Units,
  namespace: string,
): CfgOf<Table> {
  const values: Record<string, Setting> = {};
  for (const [key, field] of Object.entries(table)) {
    for (const name of [key, ...(field.aliases ?? [])]) {
      const value = valueOf(prim, `${namespace}:${name}`, field, units);
      if (value !== undefined) values[key] = value;
    }
  }
  return values;
}

/** The fields of a cfg table that a prim has, in SI units. */
export function readProps<Table extends CfgTable>(
  prim: Prim,
  table: Table,
  units: Units,
  { instance, approximation }: PropsPlace = {},
): CfgOf<Table> {
  const values: Record<string, Setting> = {};
  for (const { key, field, name, approximation: only } of homesOf(table, instance)) {
    const value = valueOf(prim, name, field, units);
    if (value !== undefined && (!only || only === approximation)) values[key] ??= value;
  }
  return values;
}
