import { isClosed } from '../../../geometry/mesh-mass.js';
import type { TriangleMesh } from '../../../geometry/triangle-mesh.js';
import type { Diagnostics } from '../../../support/diagnostics.js';
import type { Spec } from '../spec.js';
import { locationOf } from '../values.js';
import { hullLimit } from './hull.js';
import type { InertiaMode } from './mesh-inertia.js';

/** Whether two triangles run along an edge in the same direction. */
function repeatsAnEdge({ positions, indices }: TriangleMesh): boolean {
  const edges = Float64Array.from(
    indices,
    (from, at) => from * positions.length + indices[at % 3 === 2 ? at - 2 : at + 1],
  );
  return edges.sort().some((edge, at) => edge === edges[at - 1]);
}

/** Warns where the mass of a mesh is not the one that MuJoCo computes. */
export function reportDoubtfulMass(spec: Spec, mesh: TriangleMesh, mode: InertiaMode, diagnostics: Diagnostics): void {
  const limit = hullLimit(spec) ?? Infinity;
  const isCutHull = mesh.indices.length / 3 <= 2 * limit - 4;
  if (mesh.positions.length / 3 > limit && (mode === 'convex' || isCutHull)) {
    const message = `mesh "${spec.name}" is weighed by a hull of ${limit} vertices, of which MuJoCo may pick others`;
    diagnostics.warn(
      'mass-from-shapes',
      message,
      locationOf(spec),
      'Remove maxhullvert, or give the body an <inertial>.',
    );
  }
  if (mode === 'exact' && !isClosed(mesh) && repeatsAnEdge(mesh)) {
    const message = `mesh "${spec.name}" has faces that are wound against each other, so its exact inertia is wrong`;
    diagnostics.warn(
      'nonstandard',
      message,
      locationOf(spec),
      'MuJoCo refuses it. Convert with --repair, or set inertia="convex".',
    );
  }
}
