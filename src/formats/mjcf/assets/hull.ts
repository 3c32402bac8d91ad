import { convexHull } from '../../../geometry/convex-hull.js';
import { limitHull } from '../../../geometry/limit-hull.js';
import type { TriangleMesh } from '../../../geometry/triangle-mesh.js';
import type { Spec } from '../spec.js';
import { number } from '../values.js';
import { reject } from './references.js';

export function hullLimit(mesh: Spec): number | undefined {
  const limit = number(mesh, 'maxhullvert') ?? -1;
  if (limit === -1) return undefined;
  if (Number.isInteger(limit) && limit >= 4) return limit;
  reject(mesh, `has maxhullvert ${limit}`, 'Give at least 4, or -1 for no limit.');
}

/** The convex hull of a mesh's points, within its `maxhullvert`. Undefined if they lie in one plane. */
export function hullOf(mesh: Spec, points: Float32Array): TriangleMesh | undefined {
  const hull = convexHull(points);
  const limit = hullLimit(mesh);
  return hull && limit ? limitHull(hull, limit) : hull;
}
