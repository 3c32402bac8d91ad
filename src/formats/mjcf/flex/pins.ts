import { boundsOf } from '../../../geometry/bounds.js';
import type { Budget } from '../limits.js';
import { refuse } from '../mechanism/references.js';
import type { Spec } from '../spec.js';
import { numbers } from '../values.js';

/** The numbers of an attribute, in rows that run over `counts` and stay below them. */
export function indexRows(spec: Spec, attribute: string, counts: readonly number[]): number[] {
  const values = numbers(spec, attribute) ?? [];
  if (values.length % counts.length !== 0) {
    refuse(spec, `has ${values.length} numbers in ${attribute}`, `Give a multiple of ${counts.length}.`);
  }
  values.forEach((value, at) => {
    const count = counts[at % counts.length];
    if (Number.isInteger(value) && value >= 0 && value < count) return;
    refuse(spec, `has ${value} in ${attribute}`, `Give whole numbers from 0 to ${count - 1}.`);
  });
  return values;
}

/** A flag for each of `total` points. `grid` has their counts along each axis, if they form one. */
export function readPins(
  flexcomp: Spec,
  total: number,
  grid: readonly number[] | undefined,
  budget: Budget,
): Uint8Array {
  const pinned = new Uint8Array(total);
  const pinBox = (counts: readonly number[], low: number[], high: number[], axis = 0, start = 0): void => {
    for (let index = low[axis]; index <= high[axis]; index++) {
      if (axis === counts.length - 1) pinned[start + index] = 1;
      else pinBox(counts, low, high, axis + 1, (start + index) * counts[axis + 1]);
    }
  };
  for (const pin of flexcomp.children.filter(({ tag }) => tag === 'pin')) {
    for (const attribute of ['id', 'range', 'grid', 'gridrange']) {
      if (!numbers(pin, attribute)) continue;
      const counts = attribute.startsWith('grid') ? grid : [total];
      if (!counts)
        refuse(pin, `has ${attribute}, but the points of "${flexcomp.name}" are no grid`, 'Use id or range.');
      const row = attribute.endsWith('range') ? [...counts, ...counts] : counts;
      const values = indexRows(pin, attribute, row);
      for (let at = 0; at < values.length; at += row.length) {
        const bounds = values.slice(at, at + row.length);
        const [low, high] = [bounds.slice(0, counts.length), bounds.slice(-counts.length)];
        const size = low.reduce((product, first, axis) => product * Math.max(high[axis] - first + 1, 1), 1);
        budget.spend('flexPins', size, pin);
        pinBox(counts, low, high);
      }
    }
  }
  return pinned;
}

/** The points that follow only pinned nodes of an interpolation grid over their bounds, with cells of this order. */
export function pinnedByGrid(
  points: Float32Array,
  pins: Uint8Array,
  grid: readonly number[],
  order: number,
): Uint8Array {
  const { min, max } = boundsOf(points);
  return new Uint8Array(points.length / 3).map((_, point) => {
    const [xs, ys, zs] = grid.map((count, axis) => {
      const place = ((points[3 * point + axis] - min[axis]) / (max[axis] - min[axis] || 1)) * (count - 1);
      if (Math.abs(place - Math.round(place)) < 1e-5) return [Math.round(place)];
      return Array.from({ length: order + 1 }, (_, step) => order * Math.floor(place / order) + step);
    });
    return Number(xs.every((x) => ys.every((y) => zs.every((z) => pins[(x * grid[1] + y) * grid[2] + z]))));
  });
}

export const flagged = (flags: Uint8Array): Uint32Array =>
  Uint32Array.from(flags.keys()).filter((index) => flags[index]);
