import type { Pose } from '../../geometry/pose.js';
import type { TriangleMesh } from '../../geometry/triangle-mesh.js';
import type { Vec3 } from '../../geometry/vector.js';
import type { MeshGeometry } from '../../model/shape-mesh.js';
import type { Collider, Primitive } from '../../model/shape.js';
import type { MeshCollisionCfg } from '../../schemas/cfg/colliders.js';

// The default of PhysX and of Newton.
export const USUAL_HULL_VERTICES = 64;
const MOST_HULL_VERTICES = 255;

interface HullSettings {
  hullVertexLimit: number;
  minThickness?: number;
}

/** All that decides a result but the mesh. Lengths are in metres, after `scale`. */
export type Recipe = { scale: Vec3 } & (
  | ({ approximation: 'convexHull' } & HullSettings)
  | ({
      approximation: 'convexDecomposition';
      maxConvexHulls?: number;
      voxelResolution?: number;
      errorPercentage?: number;
      shrinkWrap?: boolean;
    } & HullSettings)
  | { approximation: 'meshSimplification'; simplificationMetric: number; weldTolerance: number }
  | { approximation: 'boundingCube' | 'boundingSphere' | 'boundingCapsule' }
);

export interface BakeTask {
  mesh: TriangleMesh;
  recipe: Recipe;
}

/** Hulls are still to be scaled as their source is, and triangles only to be mirrored. A fit is final. */
export type Baked = (
  { kind: 'hulls' | 'triangles'; meshes: TriangleMesh[] } | { kind: 'fit'; geometry: Primitive; pose: Pose }
) & {
  /** What a flat mesh was given, with no option asking for it. */
  inventedThickness?: number;
};

/** Undefined for a collider that stays as it is. */
export function recipeFor({ scale }: MeshGeometry, collider: Collider): Recipe | undefined {
  const { approximation = 'convexHull', maxHullVertices } = collider;
  const props = (collider.props ?? {}) as MeshCollisionCfg;
  const limits = [props.hullVertexLimit, maxHullVertices].filter((limit) => limit !== undefined);
  // A mirrored shape shares the meshes of its twin.
  const unmirrored = scale.map(Math.abs) as Vec3;
  const hull = {
    scale: unmirrored,
    hullVertexLimit: limits.length > 0 ? Math.max(4, Math.min(...limits, MOST_HULL_VERTICES)) : USUAL_HULL_VERTICES,
    minThickness: props.minThickness,
  };
  const { maxConvexHulls, voxelResolution, errorPercentage, shrinkWrap } = props;
  const { simplificationMetric = 0.55, weldTolerance = 0 } = props;
  switch (approximation) {
    case 'none':
    case 'sdf':
      return undefined;
    case 'convexHull':
      return { approximation, ...hull };
    case 'convexDecomposition':
      return { approximation, ...hull, maxConvexHulls, voxelResolution, errorPercentage, shrinkWrap };
    case 'meshSimplification':
      return { approximation, scale: unmirrored, simplificationMetric, weldTolerance };
    default:
      return { approximation, scale };
  }
}
