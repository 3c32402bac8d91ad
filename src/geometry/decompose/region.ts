import { add, norm, scale, subtract, type Vec3 } from '../vector.js';
import { splitCell, type Cell } from './cell.js';
import { PointList, splitPoints, splitSurface } from './clip.js';
import { joined, ON_PLANE, type Plane, type Surface } from './plane.js';
import { hullVolume } from './rough-hull.js';
import type { Solid } from './solid.js';

/**
 * What a solid has within some convex cells. Its hull is that of the clipped triangles and of the cells' corners that
 * are in the solid, so cuts need no caps, and the mesh need not be closed.
 */
export interface Region {
  solid: Solid;
  surface: Surface;
  cells: readonly Cell[];
}

/** Cuts are compared by hulls without the points that add less than this share of the volume. */
const SEARCH_TOLERANCE = 1e-4;
const lists = [new PointList(), new PointList()];

function addSolidCorners(cell: Cell, solid: Solid, list: PointList): void {
  const sum = cell.reduce<Vec3>((total, { point }) => add(total, point), [0, 0, 0]);
  const middle = scale(sum, 1 / cell.length);
  for (const { point } of cell) {
    // A cut along a face leaves corners on the surface. They belong to the cell that has the solid.
    const inward = subtract(middle, point);
    if (solid(add(point, scale(inward, (25 * ON_PLANE) / (norm(inward) || 1))))) list.add(...point);
  }
}

/** Points whose hull is the region's. */
export function regionPoints({ solid, surface, cells }: Region): Float64Array {
  lists[0].clear();
  for (const cell of cells) addSolidCorners(cell, solid, lists[0]);
  return joined(surface.points, lists[0].view());
}

export function splitRegion({ solid, surface, cells }: Region, plane: Plane): Region[] {
  const halves = cells.map((cell) => splitCell(cell, plane));
  return splitSurface(surface, plane).map((clipped, side) => ({
    solid,
    surface: clipped,
    cells: halves.map((pair) => pair[side]).filter((cell) => cell.length > 0),
  }));
}

export function joinRegions(a: Region, b: Region): Region {
  const shifted = b.surface.triangles.map((point) => point + a.surface.points.length / 3);
  const surface = {
    points: joined(a.surface.points, b.surface.points),
    triangles: joined(a.surface.triangles, shifted),
  };
  return { solid: a.solid, surface, cells: [...a.cells, ...b.cells] };
}

/** The sum of the volumes of the two hulls that a cut would leave. */
export function volumeAfterCut({ solid, surface, cells }: Region, plane: Plane): number {
  splitPoints(surface, plane, lists[0], lists[1]);
  for (const cell of cells) splitCell(cell, plane).forEach((half, side) => addSolidCorners(half, solid, lists[side]));
  return hullVolume(lists[0].view(), SEARCH_TOLERANCE) + hullVolume(lists[1].view(), SEARCH_TOLERANCE);
}
