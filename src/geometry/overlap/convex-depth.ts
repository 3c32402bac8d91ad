// The expanding polytope algorithm (van den Bergen, 2001), which here also finds that two shapes are apart.
import { convexHull } from '../convex-hull.js';
import { conjugate, rotate, transformPoint, type Pose } from '../pose.js';
import type { TriangleMesh } from '../triangle-mesh.js';
import { cross, dot, norm, normalize, perpendicular, scale, subtract, vectorAt, type Vec3 } from '../vector.js';

/** A convex shape, as its farthest point along a unit vector. */
export type Support = (direction: Vec3) => Vec3;

const MOST_STEPS = 64;
const PRECISION = 0.002;
export const AXES: readonly Vec3[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];
const DIAGONALS = [0, 1, 2, 3].map((corner) => normalize([corner & 1 ? 1 : -1, corner & 2 ? 1 : -1, 1]));
const FIRST_DIRECTIONS = [...AXES, ...DIAGONALS].flatMap((axis) => [axis, scale(axis, -1)]);

export function farthestPoint(points: ArrayLike<number>, [x, y, z]: Vec3): Vec3 {
  let [best, most] = [0, -Infinity];
  for (let at = 0; at < points.length; at += 3) {
    const reach = x * points[at] + y * points[at + 1] + z * points[at + 2];
    if (reach <= most) continue;
    best = at;
    most = reach;
  }
  return vectorAt(points, best / 3);
}

export function placedSupport(support: Support, pose: Pose): Support {
  const back = conjugate(pose.rotation);
  return (direction) => transformPoint(pose, support(rotate(back, direction)));
}

export function unionSupport(supports: readonly Support[]): Support {
  return (direction) =>
    farthestPoint(
      supports.flatMap((support) => support(direction)),
      direction,
    );
}

/** The face that the origin is least far behind, or farthest in front of. */
function nearestFace({ positions, indices }: TriangleMesh): { normal: Vec3; offset: number } {
  let nearest = { normal: AXES[0], offset: Infinity };
  for (let at = 0; at < indices.length; at += 3) {
    const [a, b, c] = [0, 1, 2].map((corner) => vectorAt(positions, indices[at + corner]));
    const normal = normalize(cross(subtract(b, a), subtract(c, a)));
    if (dot(normal, a) < nearest.offset) nearest = { normal, offset: dot(normal, a) };
  }
  return nearest;
}

/**
 * The shortest move that parts two convex shapes. It is 0 as soon as it is known to be no more than `tolerance`, and a
 * rough upper bound as soon as it is known to be more than `enough`.
 */
export function convexDepth(first: Support, second: Support, tolerance: number, enough = Infinity): number {
  const points: number[] = [];
  let depth = Infinity;
  const probe = (direction: Vec3): void => {
    const point = subtract(first(direction), second(scale(direction, -1)));
    points.push(...point);
    depth = Math.min(depth, dot(point, direction));
  };
  for (const direction of FIRST_DIRECTIONS) if (depth > tolerance) probe(direction);
  for (let step = 0; step < MOST_STEPS && depth > tolerance; step++) {
    const polytope = convexHull(Float32Array.from(points));
    if (polytope) {
      const { normal, offset } = nearestFace(polytope);
      if (offset > enough || offset >= depth * (1 - PRECISION)) break;
      probe(normal);
    } else {
      // The points lie in one plane, so look to both sides of it.
      const normal = planeNormal(points);
      if (!normal) return 0;
      probe(normal);
      probe(scale(normal, -1));
    }
  }
  return depth > tolerance ? depth : 0;
}

/** Of a plane through points that have no volume. Undefined if they are all one point. */
function planeNormal(points: readonly number[]): Vec3 | undefined {
  const offsets = Array.from({ length: points.length / 3 }, (_, at) =>
    subtract(vectorAt(points, at), vectorAt(points, 0)),
  );
  const longest = (vectors: Vec3[]): Vec3 => vectors.reduce((a, b) => (dot(b, b) > dot(a, a) ? b : a));
  const line = longest(offsets);
  if (norm(line) === 0) return undefined;
  const normal = longest(offsets.map((offset) => cross(line, offset)));
  return norm(normal) > 1e-6 * dot(line, line) ? normalize(normal) : perpendicular(normalize(line));
}
