import { limitedHull } from '../limited-hull.js';
import type { TriangleMesh } from '../triangle-mesh.js';
import { add, cross, norm, normalize, perpendicular, scale, subtract, vectorAt, type Vec3 } from '../vector.js';

export type Basis = [x: Vec3, y: Vec3, z: Vec3];

export const UNIT_AXES: Basis = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

const OUTLINE_VERTICES = 128;
const FINE_VERTICES = 1000;
const LONG_EDGES = 12;
const STARTS = 3;
const PROBES = 5;
const MOST_STEPS = 120;
const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));

/** A right-handed basis whose Z is `axis`. */
export function basisAround(axis: Vec3): Basis {
  const y = perpendicular(axis);
  return [cross(y, axis), y, axis];
}

/** A hull small enough to try many axes on. */
export function outlineOf(points: Float64Array): TriangleMesh {
  return limitedHull(new Float32Array(points), OUTLINE_VERTICES, 0);
}

/** Enough of the points to adjust a fit on, once it is nearly right. */
export function finePoints(points: Float64Array): ArrayLike<number> {
  return points.length / 3 > 4 * FINE_VERTICES
    ? limitedHull(new Float32Array(points), FINE_VERTICES, 0).positions
    : points;
}

/** Where a tight fit tends to point: across a face, along a long edge, or across two such edges. */
export function likelyAxes({ positions, indices }: TriangleMesh): Vec3[] {
  const normals: Vec3[] = [];
  const edges: Vec3[] = [];
  for (let at = 0; at < indices.length; at += 3) {
    const sides = [0, 1, 2].map((corner) => {
      const [from, to] = [indices[at + corner], indices[at + ((corner + 1) % 3)]];
      const side = subtract(vectorAt(positions, to), vectorAt(positions, from));
      if (from < to) edges.push(side);
      return side;
    });
    normals.push(cross(sides[0], sides[1]));
  }
  const long = edges.sort((a, b) => norm(b) - norm(a)).slice(0, LONG_EDGES);
  const across = long.flatMap((edge, at) => long.slice(0, at).map((other) => cross(edge, other)));
  return [...UNIT_AXES, ...normals, ...long, ...across].filter((axis) => norm(axis) > 0).map(normalize);
}

interface Trial {
  axis: Vec3;
  cost: number;
}

/** A pattern search. The pattern turns at each step, since the cost has creases that a fixed one would stick in. */
function descend(start: Trial, costOf: (axis: Vec3) => number): Trial {
  let best = start;
  for (let step = 0, reach = 0.1; step < MOST_STEPS && reach > 1e-5; step++) {
    const before = best;
    const [x, y] = basisAround(before.axis);
    for (let probe = 0; probe < PROBES && best === before; probe++) {
      const angle = step * GOLDEN_ANGLE + (2 * Math.PI * probe) / PROBES;
      const axis = normalize(
        add(before.axis, add(scale(x, reach * Math.cos(angle)), scale(y, reach * Math.sin(angle)))),
      );
      const cost = costOf(axis);
      if (cost < before.cost * (1 - 1e-9)) best = { axis, cost };
    }
    if (best === before) reach *= 0.6;
  }
  return best;
}

/** The unit vector of least cost that can be reached from the best few of `candidates`. */
export function bestAxis(candidates: readonly Vec3[], costOf: (axis: Vec3) => number): Vec3 {
  const cheapest = (a: Trial, b: Trial): number => a.cost - b.cost;
  const starts = candidates.map((axis) => ({ axis, cost: costOf(axis) })).sort(cheapest);
  const ends = starts.slice(0, STARTS).map((start) => descend(start, costOf));
  return ends.sort(cheapest)[0].axis;
}

/** The first of the fits that only rounding sets apart from the smallest. */
export function smallest<T extends { volume: number }>(fits: readonly T[]): T {
  return fits.reduce((best, fit) => (fit.volume < best.volume * (1 - 1e-6) ? fit : best));
}
