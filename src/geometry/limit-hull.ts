// Quickhull, stopped early and always taking the farthest point, as Qhull does under its options Q9 and TA.
import { convexHull } from './convex-hull.js';
import { flatNormals } from './normals.js';
import type { TriangleMesh } from './triangle-mesh.js';
import { cross, dot, norm, subtract, type Vec3 } from './vector.js';

function best(points: readonly Vec3[], score: (point: Vec3) => number): Vec3 {
  const scores = points.map(score);
  return points[scores.indexOf(scores.reduce((a, b) => Math.max(a, b)))];
}

/** The ends along X, and the ends along the other axes that widen them most. Failing that, any points that do. */
function firstCorners(points: readonly Vec3[]): Vec3[] {
  const ends = [0, 1, 2].flatMap((axis) => [1, -1].map((sign) => best(points, (point) => sign * point[axis])));
  const [a, b] = ends;
  const length = norm(subtract(b, a));
  const normal = (point: Vec3): Vec3 => cross(subtract(b, a), subtract(point, a));
  const widest = (score: (point: Vec3) => number, least: number): Vec3 =>
    best(ends.some((end) => score(end) > least) ? ends : points, score);
  const c = widest((point) => Math.abs(normal(point)[2]), 1e-6 * length ** 2);
  return [a, b, c, widest((point) => Math.abs(dot(normal(c), subtract(point, a))), 1e-6 * length ** 3)];
}

/** A convex mesh on at most `limit` of the vertices of `hull`. */
export function limitHull(hull: TriangleMesh, limit: number): TriangleMesh {
  const count = hull.positions.length / 3;
  if (count <= limit) return hull;
  const vectorAt = (values: Float32Array, at: number): Vec3 => [values[at], values[at + 1], values[at + 2]];
  const points = Array.from({ length: count }, (_, vertex) => vectorAt(hull.positions, vertex * 3));
  for (const chosen = firstCorners(points); ;) {
    const inner = convexHull(Float32Array.from(chosen.flat()));
    if (!inner || chosen.length === limit) return inner ?? hull;
    const normals = flatNormals(inner).values;
    const planes = Array.from({ length: normals.length / 3 }, (_, face) => {
      const normal = vectorAt(normals, face * 3);
      return { normal, offset: dot(normal, vectorAt(inner.positions, inner.indices[face * 3] * 3)) };
    });
    chosen.push(
      best(points, (point) =>
        planes.reduce((most, { normal, offset }) => Math.max(most, dot(normal, point) - offset), 0),
      ),
    );
  }
}
