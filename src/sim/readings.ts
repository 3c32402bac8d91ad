import { joinArrays } from '../model/scene-state.js';
import type { Worlds } from './worlds.js';

/** Gathers arrays over all instances, once for each state of the simulation. An array is never written to again. */
export class Readings {
  private readonly known = new Map<string, { version: number; values: Float64Array }>();

  constructor(readonly worlds: Worlds) {}

  private once(key: string, make: () => Float64Array): Float64Array {
    const { version } = this.worlds;
    const known = this.known.get(key);
    if (known?.version === version) return known.values;
    const values = make();
    this.known.set(key, { version, values });
    return values;
  }

  /** `fill` writes `width` numbers from `at` on. */
  filled(key: string, width: number, fill: (instance: number, values: Float64Array, at: number) => void): Float64Array {
    return this.once(key, () => {
      const { count } = this.worlds;
      const values = new Float64Array(count * width);
      for (let instance = 0; instance < count; instance++) fill(instance, values, instance * width);
      return values;
    });
  }

  /** One number for each of `parts`. */
  scalars<T>(key: string, parts: readonly T[], read: (instance: number, part: T, at: number) => number): Float64Array {
    return this.filled(key, parts.length, (instance, values, at) => {
      for (let index = 0; index < parts.length; index++) values[at + index] = read(instance, parts[index], index);
    });
  }

  /** Several for each. */
  vectors<T>(key: string, parts: readonly T[], read: (instance: number, part: T) => number[]): Float64Array {
    return this.rows(key, (instance) => parts.flatMap((part) => read(instance, part)));
  }

  rows(key: string, read: (instance: number) => ArrayLike<number>): Float64Array {
    return this.once(key, () => {
      const rows: ArrayLike<number>[] = [];
      for (let instance = 0; instance < this.worlds.count; instance++) rows.push(read(instance));
      return joinArrays(rows);
    });
  }
}
