import { compose } from '../../geometry/pose.js';
import type { Vec3 } from '../../geometry/vector.js';
import type { MeshGeometry } from '../../model/shape-mesh.js';
import type { Approximation, Collider, Shape } from '../../model/shape.js';
import { COLLIDER } from '../../schemas/cfg/colliders.js';
import type { CfgTable } from '../../schemas/cfg/table.js';
import { withoutUndefined } from '../../support/collections.js';
import type { Piece } from '../../transforms/replace-colliders.js';
import { USUAL_HULL_VERTICES, type Baked } from './task.js';

/** The collider without the settings that served another approximation. A primitive has none. */
function cookedAs(collider: Collider, approximation?: Approximation, vertices = 0): Collider {
  const stillApplies = (key: string): boolean =>
    key !== 'hullVertexLimit' &&
    ((COLLIDER as Partial<CfgTable>)[key]?.usd.some(
      (usd) => !usd.approximation || usd.approximation === approximation,
    ) ??
      true);
  const props = Object.entries(collider.props ?? {}).filter(([key]) => stillApplies(key));
  return withoutUndefined({
    ...collider,
    approximation,
    // Left unsaid, PhysX and Newton would cut the hull down to their usual limit.
    maxHullVertices: approximation === 'convexHull' && vertices > USUAL_HULL_VERTICES ? vertices : undefined,
    props: props.length > 0 ? Object.fromEntries(props) : undefined,
  });
}

/** The meshes of a result, named after their source. Shapes that share the result must share these. */
export function namedMeshes(baked: Baked, name: string): MeshGeometry['mesh'][] {
  if (baked.kind === 'fit') return [];
  const stem = `${name}_${baked.kind === 'hulls' ? 'hull' : 'simplified'}`;
  return baked.meshes.map((mesh, at, all) => ({ ...mesh, name: all.length > 1 ? `${stem}_${at}` : stem, parts: [] }));
}

export function piecesOf(shape: Shape, baked: Baked, meshes: readonly MeshGeometry['mesh'][]): Piece[] {
  const { geometry, pose, collider = {} } = shape;
  if (baked.kind === 'fit') {
    return [{ geometry: baked.geometry, pose: compose(pose, baked.pose), collider: cookedAs(collider) }];
  }
  const remaining = (factor: number): number => (baked.kind === 'hulls' ? factor : Math.sign(factor));
  // A scale of zero would flatten the piece again.
  const scale = (geometry as MeshGeometry).scale.map((factor) => remaining(factor) || 1) as Vec3;
  return meshes.map((mesh) => ({
    geometry: { type: 'mesh', mesh, scale },
    pose,
    collider: cookedAs(collider, baked.kind === 'hulls' ? 'convexHull' : 'none', mesh.positions.length / 3),
  }));
}

export function describe(baked: Baked): string {
  if (baked.kind === 'fit') return `a ${baked.geometry.type}`;
  const [{ positions, indices }] = baked.meshes;
  if (baked.kind === 'triangles') return `${indices.length / 3} triangles`;
  const count = baked.meshes.length;
  return count > 1 ? `${count} convex hulls` : `a convex hull of ${positions.length / 3} vertices`;
}
