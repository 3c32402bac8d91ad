import { groupBy } from '../../support/collections.js';
import { boundsOf, type Bounds } from '../bounds.js';
import type { TriangleMesh } from '../triangle-mesh.js';
import { norm, subtract } from '../vector.js';
import { roundingWithin } from './close.js';
import { openEdges, Partition } from './edges.js';
import { measure, neighbours, samplesOf, windingNumber, type Shell } from './winding.js';

export type Solid = Shell & Bounds;

function cornersOf({ indices }: TriangleMesh, triangles: readonly number[]): Uint32Array {
  const corners = new Uint32Array(triangles.length * 3);
  for (let at = 0; at < corners.length; at++) corners[at] = indices[triangles[Math.floor(at / 3)] * 3 + (at % 3)];
  return corners;
}

function boundsOfTriangles(mesh: TriangleMesh, triangles: readonly number[]): Bounds {
  const corners = cornersOf(mesh, triangles);
  const points = new Float32Array(corners.length * 3);
  for (let at = 0; at < points.length; at++) points[at] = mesh.positions[corners[Math.floor(at / 3)] * 3 + (at % 3)];
  return boundsOf(points);
}

/** The triangles that hang together across edges that only two of them share. */
function patchesOf(mesh: TriangleMesh): number[][] {
  const count = mesh.indices.length / 3;
  const connected = new Partition(count);
  neighbours(mesh).forEach((other, corner) => {
    if (other >= 0) connected.join(Math.floor(corner / 3), Math.floor(other / 3));
  });
  return [...groupBy(new Uint32Array(count).keys(), (triangle) => connected.find(triangle)).values()];
}

function groupByVertices(mesh: TriangleMesh, triangles: readonly number[]): number[][] {
  const corners = cornersOf(mesh, triangles);
  const connected = new Partition(mesh.positions.length / 3);
  for (let at = 0; at < corners.length; at++) if (at % 3 > 0) connected.join(corners[at], corners[at - 1]);
  return [...groupBy(triangles, (triangle) => connected.find(mesh.indices[triangle * 3])).values()];
}

/** The closed surfaces of a mesh that enclose a volume, and the triangles that are part of none. */
export function findSolids(mesh: TriangleMesh): { solids: Solid[]; loose: number[] } {
  const solids: Solid[] = [];
  const rounding = roundingWithin(boundsOf(mesh.positions));
  const take = (triangles: number[]): boolean => {
    if (openEdges({ positions: mesh.positions, indices: cornersOf(mesh, triangles) }).length > 0) return false;
    const solid = { ...measure(mesh, triangles), ...boundsOfTriangles(mesh, triangles) };
    // What is no thicker than rounding is a sheet with two sides.
    if (!(Math.abs(solid.volume) > rounding * norm(subtract(solid.max, solid.min)) ** 2)) return false;
    solids.push(solid);
    return true;
  };
  // Solids that touch at a point or an edge are patches of their own. Those that share a face are closed only together.
  const rest = patchesOf(mesh).filter((patch) => !take(patch));
  const loose = groupByVertices(mesh, rest.flat()).filter((group) => !take(group));
  return { solids, loose: loose.flat() };
}

/**
 * The solids that must turn for all to face outwards. One inside another turns with it, so that a cavity stays one.
 * One inside the `loose` surface may be a cavity too, and is left alone.
 */
export function findInsideOut(mesh: TriangleMesh, solids: readonly Solid[], loose: number[]): Solid[] {
  if (solids.every(({ volume }) => volume > 0)) return [];
  const isWithin = (inner: Solid, outer: Omit<Solid, 'volume'>): boolean =>
    inner.min.every((low, axis) => low >= outer.min[axis] && inner.max[axis] <= outer.max[axis]) &&
    samplesOf(mesh, inner).every((point) => Math.abs(windingNumber(mesh, outer.triangles, point)) > 0.75);
  const open = loose.length > 0 ? { triangles: loose, ...boundsOfTriangles(mesh, loose) } : undefined;

  const outermost: Solid[] = [];
  return solids
    .toSorted((a, b) => Math.abs(b.volume) - Math.abs(a.volume))
    .filter((solid) => {
      const holders = outermost.filter((outer) => isWithin(solid, outer));
      if (holders.length > 0) return holders.every(({ volume }) => volume < 0);
      if (open && isWithin(solid, open)) return false;
      outermost.push(solid);
      return solid.volume < 0;
    });
}
