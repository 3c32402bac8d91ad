// Approximate convex decomposition: cut with planes, then merge. It follows
// - Mamou, Volumetric Hierarchical Approximate Convex Decomposition (Game Engine Gems 3, 2016), in judging a cut by the
//   volume of its hulls, and in merging down to a budget;
// - Wei, Liu, Ling and Su, Approximate Convex Decomposition for 3D Meshes with Collision-Aware Concavity and Tree
//   Search (2022), in cutting the triangles themselves and in looking ahead.
import { boundsOf } from '../bounds.js';
import { limitedHull } from '../limited-hull.js';
import type { TriangleMesh } from '../triangle-mesh.js';
import { bestCut } from './best-cut.js';
import { boxCell } from './cell.js';
import { enclosingHull } from './enclose.js';
import { frameOf } from './frame.js';
import { mergeParts } from './merge.js';
import { PART_TOLERANCE, partOf, slack, totalExcess, type Part } from './part.js';
import { regionPoints, splitRegion } from './region.js';
import { roughHull } from './rough-hull.js';
import { solidOf } from './solid.js';

export interface DecomposeOptions {
  maxConvexHulls?: number;
  hullVertexLimit?: number;
  /** How many voxels a part is simplified to while its cut is chosen. The hulls come from the exact triangles. */
  voxelResolution?: number;
  /** Cutting stops once the hulls exceed the solid's volume by no more than this. */
  errorPercentage?: number;
  minThickness?: number;
  /** A hull over its vertex limit keeps its vertices on the mesh, and so leaves some of it uncovered. */
  shrinkWrap?: boolean;
}

/** Cutting past the budget and merging back finds hulls that no sequence of cuts gives. */
const OVERSHOOT = 1.5;

function cutParts(whole: Part, count: number, share: number, voxels: number, report: (done: number) => void): Part[] {
  const open = [whole];
  const closed: Part[] = [];
  for (let cuts = 1; cuts < count && open.length > 0 && slack([...open, ...closed], share) < 0; cuts++) {
    const excess = totalExcess(open);
    if (excess === 0) break;
    const part = open.sort((a, b) => a.excess - b.excess).pop() as Part;
    const plane = bestCut(part.region, part.hull, 1 + ((count - cuts) * part.excess) / excess, voxels);
    if (plane)
      open.push(
        ...splitRegion(part.region, plane)
          .map(partOf)
          .filter(({ hull }) => hull.points.length > 0),
      );
    else closed.push(part);
    report(cuts / count);
  }
  return [...open, ...closed];
}

/** Convex meshes that together cover a mesh, which may be open, flat or inside out. The same input gives the same hulls. */
export function decompose(
  mesh: TriangleMesh,
  options: DecomposeOptions = {},
  onProgress?: (fraction: number) => void,
): TriangleMesh[] {
  const {
    maxConvexHulls = 32,
    hullVertexLimit = 64,
    voxelResolution = 8000,
    errorPercentage = 8,
    minThickness = 0,
  } = options;
  const hullOf = options.shrinkWrap ? limitedHull : enclosingHull;
  if (mesh.indices.length === 0)
    return mesh.positions.length ? [hullOf(mesh.positions, hullVertexLimit, minThickness)] : [];
  const { surface, restore } = frameOf(mesh);
  const solid = solidOf(surface, roughHull(surface.points, PART_TOLERANCE));
  const whole = partOf({ solid, surface, cells: [boxCell(boundsOf(surface.points), 0.1)] });
  const share = errorPercentage / 100;
  const count = maxConvexHulls > 1 ? Math.ceil(maxConvexHulls * OVERSHOOT) : 1;
  const cut = cutParts(whole, count, share, voxelResolution, (done) => onProgress?.(0.9 * done));
  const parts = mergeParts(cut, maxConvexHulls, share);
  const hulls = parts.map(({ region }) => hullOf(restore(regionPoints(region)), hullVertexLimit, minThickness));
  onProgress?.(1);
  return hulls;
}
