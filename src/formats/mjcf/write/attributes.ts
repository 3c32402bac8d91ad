import { normalizeQuat, scalarFirst, type Pose } from '../../../geometry/pose.js';
import type { Setting } from '../../../model/element.js';
import { formatNumber, type XmlAttributes, type XmlValue } from '../../../support/xml-writer.js';

/** What arithmetic on poses leaves in place of a zero. */
const NOISE = 1e-12;

export const tidy = (values: readonly number[]): number[] =>
  values.map((value) => (Math.abs(value) < NOISE ? 0 : value));

/** The shortest decimals that single precision takes for the same numbers: 0.1, and not 0.100000001490. */
export function shortest(values: ArrayLike<number>): number[] {
  return Array.from(values, (value) => {
    let digits = 6;
    while (digits < 9 && Math.fround(Number(value.toPrecision(digits))) !== value) digits++;
    return Number(value.toPrecision(digits));
  });
}

export function asWritten(value: XmlValue): string {
  return [value]
    .flat()
    .map((entry) => (typeof entry === 'number' ? formatNumber(entry) : String(entry)))
    .join(' ');
}

/** Undefined for a value that would be written as MuJoCo's default is. */
export function unless<T extends XmlValue>(usual: T, value: T | undefined): T | undefined {
  return asWritten(value) === asWritten(usual) ? undefined : value;
}

/** For lists that MuJoCo completes: without the last numbers that equal the default's, which goes on with zeros. */
export function leading(usual: readonly number[], values: readonly number[]): number[] | undefined {
  const count = values.findLastIndex((value, index) => asWritten(value) !== asWritten(usual.at(index) ?? 0)) + 1;
  return count > 0 ? values.slice(0, count) : undefined;
}

export const numbersOf = (setting: Setting | undefined): number[] => [setting ?? []].flat().map(Number);

export function poseAttributes({ position, rotation }: Pose): XmlAttributes {
  const quat = tidy(scalarFirst(normalizeQuat(rotation)));
  return { pos: unless([0, 0, 0], tidy(position)), quat: quat.slice(1).some(Boolean) ? quat : undefined };
}

/** A range that MuJoCo accepts. It refuses one without width, so that gets a billionth. */
export function rangeOf(lower = -Infinity, upper = Infinity): number[] | undefined {
  if (lower < upper) return Number.isFinite(lower) || Number.isFinite(upper) ? [lower, upper] : undefined;
  const middle = (lower + upper) / 2;
  return [middle, middle + 1e-9 * Math.max(1, Math.abs(middle))];
}

/** Drops each `…limited` that says what MuJoCo infers from the range. */
export function withoutImpliedLimits(attributes: XmlAttributes): XmlAttributes {
  const isImplied = (key: string, value: XmlValue): boolean => {
    const range = attributes[key.replace(/limited$/, 'range')];
    return value === 'auto' || String(value) === String(typeof range === 'object' && range[0] < range[1]);
  };
  return Object.fromEntries(
    Object.entries(attributes).filter(([key, value]) => !key.endsWith('limited') || !isImplied(key, value)),
  );
}
