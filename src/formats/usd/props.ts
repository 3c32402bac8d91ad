import type { Setting } from '../../model/element.js';
import type { Approximation } from '../../model/shape.js';
import { attributesOf, type CfgField, type CfgTable } from '../../schemas/cfg/table.js';
import { expectation } from '../../schemas/expectation.js';
import { fail } from '../../support/diagnostics.js';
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

/** A `.kiln` file or a program may put anything among an asset's props. */
function checkKind(key: string, field: CfgField, value: Setting): void {
  const kind = field.type === 'list' ? 'object' : field.type === 'choice' ? 'string' : field.type;
  if (typeof value === kind) return;
  const message = `the asset's ${key} cannot be ${JSON.stringify(value)}`;
  fail('invalid-value', message, undefined, `It must be ${expectation(field)}.`);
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
    checkKind(key, field, value);
    if (field.angular) value = Number(value) * (field.angular === 'angle' ? unit : 1 / unit);
    for (const { api, type, name, uniform, custom, approximation: only } of attributesOf(key, field, instance)) {
      if (only && only !== approximation) continue;
      if (api) prim.apply(api);
      prim.set(type, name, value, { uniform, custom });
    }
  }
}
