import { clamp } from 'three/src/math/MathUtils.js';
import { boundsOf } from '../../geometry/bounds.js';
import { hasVolume } from '../../geometry/convex-hull.js';
import { decompose } from '../../geometry/decompose/decompose.js';
import { limitedHull } from '../../geometry/limited-hull.js';
import { simplifyMesh } from '../../geometry/simplify.js';
import type { TriangleMesh } from '../../geometry/triangle-mesh.js';
import { norm, subtract } from '../../geometry/vector.js';
import { boundingPrimitive } from '../../model/bounding-primitive.js';
import { USUAL_HULL_VERTICES, type Baked, type BakeTask } from './task.js';

// The share of its size by which a mesh may change at a simplification metric of 0.
const COARSEST = 0.05;
const USUAL_THICKNESS = 0.001;
// PhysX keeps a hull off the GPU if it is about a hundred times as long as it is thick.
const MOST_SLENDER = 75;
const MOST_INVENTED_THICKNESS = 0.01;

function thicknessIfFlat({ positions }: TriangleMesh, unit: number): number | undefined {
  if (hasVolume(positions)) return undefined;
  const { min, max } = boundsOf(positions);
  return clamp((unit * norm(subtract(max, min))) / MOST_SLENDER, USUAL_THICKNESS, MOST_INVENTED_THICKNESS);
}

function stretched({ positions, indices }: TriangleMesh, factors: readonly number[]): TriangleMesh {
  if (factors.every((factor) => factor === 1)) return { positions, indices };
  return { positions: positions.map((value, at) => value * factors[at % 3]), indices };
}

/** Depends on nothing but the task, so that it is the same on any thread. `onProgress` gets a share, from 0 to 1. */
export async function compute(task: BakeTask, onProgress: (share: number) => void): Promise<Baked> {
  const { recipe } = task;
  // Only the uneven part of the scale is applied, so that most results keep the very vertices of their source.
  const unit = Math.max(...recipe.scale) || 1;
  const proportions = recipe.scale.map((factor) => factor / unit);
  const mesh = stretched(task.mesh, proportions);
  const inverse = recipe.scale.map((factor) => unit / (factor || 1));
  const restored = (made: TriangleMesh): TriangleMesh => stretched(made, inverse);
  const hulls = (asked: number | undefined, make: (minThickness: number) => TriangleMesh[]): Baked => {
    const inventedThickness = asked === undefined ? thicknessIfFlat(mesh, unit) : undefined;
    const meshes = make((asked ?? inventedThickness ?? USUAL_THICKNESS) / unit).map(restored);
    return { kind: 'hulls', meshes, inventedThickness };
  };
  const hull = (limit: number, asked?: number): Baked =>
    hulls(asked, (minThickness) => [limitedHull(mesh.positions, limit, minThickness)]);

  switch (recipe.approximation) {
    case 'convexHull':
      return hull(recipe.hullVertexLimit, recipe.minThickness);
    case 'convexDecomposition':
      return hulls(recipe.minThickness, (minThickness) => decompose(mesh, { ...recipe, minThickness }, onProgress));
    case 'meshSimplification': {
      const error = COARSEST * (1 - recipe.simplificationMetric) ** 3;
      const simple = await simplifyMesh(mesh, error, recipe.weldTolerance / unit);
      if (!simple) return hull(USUAL_HULL_VERTICES);
      // PhysX judges triangles before their scale, and finds the large ones of a mesh in millimetres unstable.
      return { kind: 'triangles', meshes: [stretched(simple, [unit, unit, unit])] };
    }
    default:
      return { kind: 'fit', ...boundingPrimitive(recipe.approximation, task.mesh.positions, recipe.scale) };
  }
}
