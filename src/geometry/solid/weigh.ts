import { convexHull } from '../convex-hull.js';
import { combineMasses, type MassProperties } from '../inertia.js';
import { enclosedMass } from '../mesh-mass.js';
import { principalAxes } from '../principal-axes.js';
import type { TriangleMesh } from '../triangle-mesh.js';
import { add, cross, multiplyEach, norm, scale, subtract, vectorAt, type Vec3 } from '../vector.js';
import { closeMesh, type ClosedMesh } from './close.js';

export interface MeshWeight {
  /** At unit density. Undefined for a flat mesh. */
  solid: MassProperties | undefined;
  method: 'exact' | 'capped' | 'hull';
  holes: number;
}

function cornersOf({ positions, indices }: TriangleMesh, triangle: number, factors: Vec3): Vec3[] {
  return [0, 1, 2].map((corner) => multiplyEach(vectorAt(positions, indices[triangle * 3 + corner]), factors));
}

const areaOf = ([a, b, c]: Vec3[]): number => norm(cross(subtract(b, a), subtract(c, a))) / 2;

/** Where much of the surface is missing, the caps say more about the shape than the mesh does. */
function isMostlyThere({ mesh, capTriangles }: ClosedMesh): boolean {
  const count = mesh.indices.length / 3;
  const areas = [0, 0];
  for (let triangle = 0; triangle < count; triangle++) {
    areas[triangle < count - capTriangles ? 0 : 1] += areaOf(cornersOf(mesh, triangle, [1, 1, 1]));
  }
  return areas[1] <= areas[0] / 2;
}

function isPossible({ inertia }: MassProperties): boolean {
  const [least, middle, most] = principalAxes(inertia).moments.toSorted((a, b) => a - b);
  return least > 0 && least + middle >= most * (1 - 1e-9);
}

/** Weighs a closed mesh exactly, an open one with its holes capped, and where neither gives a solid, its hull. */
export function weighMesh(mesh: TriangleMesh, factors: Vec3): MeshWeight {
  const closed = closeMesh(mesh);
  const { holes } = closed;
  const solid = enclosedMass(closed.mesh, factors);
  if (solid && isPossible(solid) && (holes === 0 || isMostlyThere(closed))) {
    return { solid, method: holes === 0 ? 'exact' : 'capped', holes };
  }
  const hull = convexHull(mesh.positions);
  return { solid: hull && enclosedMass(hull, factors), method: 'hull', holes };
}

/** At unit mass per area. A third of a triangle's mass on the middle of each side has its exact inertia. */
export function sheetMass(mesh: TriangleMesh, factors: Vec3): MassProperties | undefined {
  const pieces = Array.from({ length: mesh.indices.length / 3 }, (_, triangle) => {
    const corners = cornersOf(mesh, triangle, factors);
    const points = corners.map((corner, index): MassProperties => {
      const centerOfMass = scale(add(corner, corners[(index + 1) % 3]), 0.5);
      return { mass: areaOf(corners) / 3, centerOfMass, inertia: [0, 0, 0, 0, 0, 0] };
    });
    return combineMasses(points) ?? [];
  });
  return combineMasses(pieces.flat());
}
