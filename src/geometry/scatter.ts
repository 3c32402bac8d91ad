// Stratified sampling of a solid: one point in each cell of a cubic lattice whose centre is inside.
import { seededRandom } from 'three/src/math/MathUtils.js';
import type { Bounds } from './bounds.js';
import { subtract, type Vec3 } from './vector.js';

// A point that its jitter takes outside is drawn again this often, and then stays at the centre of its cell.
const DRAWS = 8;

interface Solid {
  bounds: Bounds;
  contains(x: number, y: number, z: number): boolean;
}

export interface Lattice {
  spacing: number;
  /** How much of its cell's edge a point may lie in. */
  jitter: number;
  seed: number;
}

/** Along each axis. The lattice is centred on the bounds, and overhangs or falls short by a quarter cell at most. */
export function cellCounts({ min, max }: Bounds, spacing: number): Vec3 {
  return subtract(max, min).map((side) => Math.max(1, Math.round(side / spacing))) as Vec3;
}

/** x, y, z of points that are all inside. Their number does not depend on the jitter. Undefined beyond `most`. */
export function scatter(solid: Solid, { spacing, jitter, seed }: Lattice, most: number): Float32Array | undefined {
  const { min, max } = solid.bounds;
  const [xs, ys, zs] = cellCounts(solid.bounds, spacing).map((count, axis) =>
    new Float32Array(count).map((_, cell) => (min[axis] + max[axis] + (2 * cell + 1 - count) * spacing) / 2),
  );
  const points = new Float32Array(3 * Math.min(most, xs.length * ys.length * zs.length));
  const shaken = (centre: number): number => Math.fround(centre + (seededRandom() - 0.5) * jitter * spacing);
  seededRandom(seed);
  let at = 0;
  for (const x of xs) {
    for (const y of ys) {
      for (const z of zs) {
        if (!solid.contains(x, y, z)) continue;
        if (at === points.length) return undefined;
        let isInside = false;
        for (let draw = 0; draw <= DRAWS && !isInside; draw++) {
          const isLast = draw === DRAWS || jitter === 0;
          points[at] = isLast ? x : shaken(x);
          points[at + 1] = isLast ? y : shaken(y);
          points[at + 2] = isLast ? z : shaken(z);
          isInside = isLast || solid.contains(points[at], points[at + 1], points[at + 2]);
        }
        at += 3;
      }
    }
  }
  return points.slice(0, at);
}
