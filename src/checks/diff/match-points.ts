import { norm, subtract, vectorAt } from '../../geometry/vector.js';
import { remember } from '../../support/collections.js';

const CORNERS = Array.from({ length: 8 }, (_, at) => [at & 1, (at >> 1) & 1, at >> 2]);

/** For each point of `a`, a point of `b` of its own within `reach`, or -1. The one at the same index is preferred. */
export function matchPoints(a: Float64Array, b: Float64Array, reach: number): Int32Array {
  const gap = (own: number, other: number): number => norm(subtract(vectorAt(a, own), vectorAt(b, other)));
  const partners = new Int32Array(a.length / 3).map((_, point) => (gap(point, point) <= reach ? point : -1));
  // Cells are two reaches wide, so that eight of them hold all that is near.
  const cellOf = (points: Float64Array, point: number, shift: readonly number[]): string =>
    vectorAt(points, point)
      .map((value, axis) => Math.floor(value / (2 * reach) + shift[axis] - 0.5))
      .join();
  const free = new Map<string, number[]>();
  for (let point = 0; point < b.length / 3; point++) {
    if (partners[point] !== point) remember(free, cellOf(b, point, [0.5, 0.5, 0.5]), () => []).push(point);
  }
  return partners.map((partner, point) => {
    if (partner >= 0) return partner;
    for (const shift of CORNERS) {
      const cell = free.get(cellOf(a, point, shift)) ?? [];
      const found = cell.findIndex((other) => gap(point, other) <= reach);
      if (found >= 0) return cell.splice(found, 1)[0];
    }
    return -1;
  });
}
