// How a program names parts and instances, and lays out values for them.
import { matchNames } from '../schemas/patterns.js';
import { fail } from '../support/diagnostics.js';

/** One number for all, the numbers of one part, those of one instance, or those of every instance in turn. */
export type Values = number | ArrayLike<number>;

/** Indices, in the order of the values. Left out, it is all of them. */
export type Ids = ArrayLike<number>;

export interface OfInstances {
  instances?: Ids;
}

export interface Found {
  ids: number[];
  names: string[];
}

export interface FindOptions {
  /** Lists the matches in the order of the patterns, and not in the asset's. */
  preserveOrder?: boolean;
}

/** The parts that values are laid out over. */
export interface Axis {
  kind: string;
  count: number;
  ids?: Ids;
}

export interface Rule {
  /** Numbers for each part. */
  width?: number;
  /** Finite numbers, unless it says otherwise. */
  allowed?: keyof typeof ALLOWED;
}

const ALLOWED = {
  finite: [-Number.MAX_VALUE, Number.MAX_VALUE],
  'a number': [-Infinity, Infinity],
  'finite and not negative': [0, Number.MAX_VALUE],
  'finite and positive': [Number.MIN_VALUE, Number.MAX_VALUE],
  'zero or more': [0, Infinity],
};

export function find(
  kind: string,
  names: readonly string[],
  patterns: string | readonly string[],
  { preserveOrder }: FindOptions = {},
): Found {
  const scope = { option: 'patterns', kind, names };
  const matched = new Set([patterns].flat().flatMap((pattern) => matchNames(pattern, scope)));
  const found = preserveOrder ? [...matched] : names.filter((name) => matched.has(name));
  return { ids: found.map((name) => names.indexOf(name)), names: found };
}

export function checkIds({ kind, count, ids }: Axis): number {
  for (let at = 0; ids && at < ids.length; at++) {
    if (Number.isInteger(ids[at]) && ids[at] >= 0 && ids[at] < count) continue;
    const hint = `There ${count === 1 ? 'is 1' : `are ${count}`}, counted from 0.`;
    fail('invalid-value', `there is no ${kind} ${ids[at]}`, undefined, hint);
  }
  return ids ? ids.length : count;
}

export const listIds = (axis: Axis): number[] =>
  Array.from({ length: checkIds(axis) }, (_, at) => (axis.ids ? axis.ids[at] : at));

/**
 * Checks all the values, and only then hands out each part's, as the place in `numbers` where they start.
 * `what` names them in messages.
 */
export function spread(
  what: string,
  values: Values,
  { 0: instances, 1: parts }: readonly [Axis, Axis],
  { width = 1, allowed = 'finite' }: Rule,
  take: (instance: number, part: number, numbers: ArrayLike<number>, at: number) => void,
): void {
  const rows = checkIds(instances);
  const columns = checkIds(parts);
  const numbers = typeof values === 'number' ? new Array<number>(width).fill(values) : values;
  const { length } = numbers;
  if (length !== rows * columns * width && length !== columns * width && length !== width) {
    const hint = `Give ${width} for each ${parts.kind}: ${columns * width} for all instances alike, or ${rows * columns * width} for each in turn.`;
    fail('invalid-value', `${what} cannot be ${length} numbers`, undefined, hint);
  }
  const [least, most] = ALLOWED[allowed];
  for (let at = 0; at < length; at++) {
    if (typeof numbers[at] === 'number' && numbers[at] >= least && numbers[at] <= most) continue;
    fail('invalid-value', `${what} has ${numbers[at]} at index ${at}`, undefined, `Each must be ${allowed}.`);
  }
  for (let row = 0, at = 0; row < rows; row++) {
    const instance = instances.ids ? instances.ids[row] : row;
    for (let column = 0; column < columns; column++, at += width)
      take(instance, parts.ids ? parts.ids[column] : column, numbers, at % length);
  }
}

export const sliceOf = (numbers: ArrayLike<number>, at: number, width: number): number[] =>
  Array.from({ length: width }, (_, index) => numbers[at + index]);
