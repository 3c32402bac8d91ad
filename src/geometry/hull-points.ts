import { convexHull } from './convex-hull.js';
import { ATTRIBUTE_NAMES, type TriangleMesh } from './triangle-mesh.js';
import { weldValues } from './weld.js';

/** Adds to a welded mesh, as vertices of no triangle, those of `points` that widen its convex hull. */
export function withHullPoints<T extends TriangleMesh>(mesh: T, points: Float32Array): T {
  const own = mesh.positions;
  if (points.length === own.length || weldValues(points, 3).values.length === own.length) return mesh;
  const corners = convexHull(points)?.positions ?? [];
  const joined = new Float32Array(own.length + corners.length);
  joined.set(own);
  joined.set(corners, own.length);
  const positions = weldValues(joined, 3).values;
  if (positions.length === own.length) return mesh;
  const result: T = { ...mesh, positions };
  for (const name of ATTRIBUTE_NAMES) {
    const attribute = mesh[name];
    if (attribute) result[name] = { values: attribute.values, indices: attribute.indices ?? mesh.indices };
  }
  return result;
}
