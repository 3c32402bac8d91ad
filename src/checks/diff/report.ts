import { norm, subtract, type Vec3 } from '../../geometry/vector.js';
import type { DiffAspect, DiffOptions } from '../../schemas/diff-options.js';

export type DiffValue = number | number[] | string | boolean | null;

export interface Difference {
  aspect: DiffAspect;
  /** Such as `joint "elbow"`, by its name in the first asset if it is there. */
  element: string;
  quantity: string;
  /** In SI units and radians, in the asset's frame as modelled. Null where there is none. */
  a: DiffValue;
  b: DiffValue;
}

/** What is compared: an aspect, an element and a quantity. */
export type Subject = [aspect: DiffAspect, element: string, quantity: string];

export type Pair<T> = readonly [T, T];

export const both = <T, U>([a, b]: Pair<T>, read: (item: T) => U): Pair<U> => [read(a), read(b)];

/** Collects the values that differ by more than the tolerances. */
export class Report {
  readonly differences: Difference[] = [];
  readonly tolerance: Record<'position' | 'angle' | 'relative' | 'shape', number>;

  constructor(private readonly options: DiffOptions) {
    const { position = 1e-5, angle = 1e-5, relative = 1e-4, shape = 1e-4 } = options.tolerance ?? {};
    this.tolerance = { position, angle, relative, shape };
  }

  covers(aspect: DiffAspect): boolean {
    return !this.options.ignore?.includes(aspect);
  }

  has(...aspects: DiffAspect[]): boolean {
    return this.differences.some(({ aspect }) => aspects.includes(aspect));
  }

  add([aspect, element, quantity]: Subject, [a, b]: Pair<DiffValue | undefined>): void {
    if (this.covers(aspect)) this.differences.push({ aspect, element, quantity, a: a ?? null, b: b ?? null });
  }

  /** Each of these returns whether the two agree. */
  same(subject: Subject, values: Pair<string | boolean | undefined>): boolean {
    return this.check(subject, values, values[0] === values[1]);
  }

  amount(subject: Subject, values: Pair<number | undefined>, floor = 0): boolean {
    const [a, b] = values;
    if (a === undefined || b === undefined) return this.check(subject, values, a === b);
    const allowed = Math.max(this.tolerance.relative * Math.max(Math.abs(a), Math.abs(b)), floor);
    return this.check(subject, values, a === b || Math.abs(a - b) <= allowed);
  }

  /** Single precision is coarser far from the origin, so beyond a metre the tolerance grows. */
  point(subject: Subject, [a, b]: Pair<Vec3>, tolerance = this.tolerance.position): boolean {
    const allowed = Math.max(tolerance, this.tolerance.position * norm(a));
    return this.check(subject, [a, b], norm(subtract(a, b)) <= allowed);
  }

  direction(subject: Subject, [a, b]: Pair<Vec3>): boolean {
    return this.check(subject, [a, b], norm(subtract(a, b)) <= this.tolerance.angle);
  }

  rotation(subject: Subject, [a, b]: Pair<number[]>): boolean {
    const chords = [1, -1].map((sign) => Math.hypot(...a.map((value, index) => value - sign * b[index])));
    return this.check(subject, [a, b], 2 * Math.min(...chords) <= this.tolerance.angle);
  }

  /** Relative to the largest entry. */
  entries(subject: Subject, [a, b]: Pair<number[]>): boolean {
    const allowed = this.tolerance.relative * Math.max(...[...a, ...b].map(Math.abs));
    const agrees = a.length === b.length && a.every((value, index) => Math.abs(value - b[index]) <= allowed);
    return this.check(subject, [a, b], agrees);
  }

  private check(subject: Subject, values: Pair<DiffValue | undefined>, agrees: boolean): boolean {
    if (!agrees) this.add(subject, values);
    return agrees;
  }
}
