import type { Element, Setting } from '../../model/element.js';
import { withoutUndefined } from '../../support/collections.js';

/** One factor for a whole value, or one for each of its first entries. */
export type Factors = Readonly<Record<string, number | readonly number[]>>;

function times(value: Setting, factor: number | readonly number[]): Setting {
  const at = (index: number): number => (typeof factor === 'number' ? factor : (factor.at(index) ?? 1));
  if (Array.isArray(value)) return value.map((entry, index) => entry * at(index) + 0);
  return typeof value === 'number' ? value * at(0) : value;
}

/** Multiplies those of an element's MuJoCo settings that `factors` names. */
export function scaleSettings<T extends Pick<Element, 'mujoco'>>(element: T, factors: Factors): T {
  if (!element.mujoco) return element;
  const entries = Object.entries(element.mujoco).map(([key, value]) => [key, times(value, factors[key] ?? 1)] as const);
  return { ...element, mujoco: Object.fromEntries(entries) };
}

/** Multiplies those of the named fields that are present. */
export function scaleFields<T extends object>(item: T, keys: readonly (keyof T)[], factor: number): T {
  const scaled = keys.map((key) => [key, typeof item[key] === 'number' ? item[key] * factor : item[key]] as const);
  return withoutUndefined({ ...item, ...Object.fromEntries(scaled) });
}
