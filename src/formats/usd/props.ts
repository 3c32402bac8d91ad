import type { Setting } from '../../model/element.js';
import type { Approximation } from '../../model/shape.js';
import { attributesOf, type CfgTable } from '../../schemas/cfg/table.js';
import type { PrimBuilder } from '../../usd/build.js';

export interface Author {
  apply(schema: string): unknown;
  set(...attribute: Parameters<PrimBuilder['set']>): unknown;
}

export interface PropsPlace {
  /** Of a multiple-apply schema. */
  instance?: string;
  /** USD's units of a joint's position per radian or metre. */
  unit?: number;
  approximation?: Approximation;
}

/** Authors the fields of a cfg table that `values` has, and applies a schema only for a field that it holds. */
export function setProps(
  prim: Author,
  table: CfgTable,
  values: Partial<Record<string, Setting>> = {},
  { instance, unit = 1, approximation }: PropsPlace = {},
): void {
  for (const key in table) {
    let value = values[key];
    if (value === undefined) continue;
    const field = table[key];
    if (field.angular) value = Number(value) * (field.angular === 'angle' ? unit : 1 / unit);
    for (const { api, type, name, uniform, custom, approximation: only } of attributesOf(key, field, instance)) {
      if (only && only !== approximation) continue;
      if (api) prim.apply(api);
      prim.set(type, name, value, { uniform, custom });
    }
  }
}
