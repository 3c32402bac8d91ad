// A hull that keeps to a vertex limit and still holds every point.
import { boundsOf } from '../bounds.js';
import { limitedHull } from '../limited-hull.js';
import type { TriangleMesh } from '../triangle-mesh.js';
import { add, dot, norm, scale, subtract, vectorAt, type Vec3 } from '../vector.js';
import { boxCell, splitCell, type Cell } from './cell.js';
import { areaNormal, joined, ON_PLANE, span, type Plane } from './plane.js';

/** Planes are chosen from the faces of a hull with this many times the vertices allowed. */
const CHOICE = 3;
const BOX_CORNERS = 8;

/** The planes of a hull's faces, each moved out until no point is above it. */
function supportingPlanes({ positions, indices }: TriangleMesh, points: Float32Array): Plane[] {
  const surface = { points: new Float64Array(positions), triangles: indices };
  const planes: Plane[] = [];
  const area: Vec3 = [0, 0, 0];
  for (let at = 0; at < indices.length; at += 3) {
    areaNormal(surface, at, area);
    if (norm(area) === 0) continue;
    const normal = scale(area, 1 / norm(area));
    planes.push({ normal, offset: span(points, normal)[1] });
  }
  return planes;
}

/** The points' box, with the farthest corners cut off (Kelley, 1960). Large flat faces stay where they are. */
function trimmedBox(points: Float32Array, planes: readonly Plane[], limit: number): Float32Array {
  const cuts = new Map<Cell[number], { plane: Plane; depth: number }>();
  const deepestCut = (corner: Cell[number]): { plane: Plane; depth: number } => {
    let cut = cuts.get(corner);
    if (cut) return cut;
    cut = { plane: planes[0], depth: 0 };
    for (const plane of planes) {
      const depth = dot(plane.normal, corner.point) - plane.offset;
      if (depth > cut.depth) cut = { plane, depth };
    }
    cuts.set(corner, cut);
    return cut;
  };
  const bounds = boundsOf(points);
  const negligible = ON_PLANE * norm(subtract(bounds.max, bounds.min));
  let cell = boxCell(bounds, 0);
  for (let round = 0; round < planes.length; round++) {
    const { plane, depth } = cell.map(deepestCut).reduce((a, b) => (b.depth > a.depth ? b : a));
    if (depth <= negligible) break;
    const [smaller] = splitCell(cell, plane);
    if (smaller.length > limit) break;
    cell = smaller;
  }
  return Float32Array.from(cell.flatMap(({ point }) => point));
}

/** A hull's vertices, scaled about their middle until it holds the points. */
function enlarged(hull: TriangleMesh, points: Float32Array): Float32Array {
  const vertices = Array.from({ length: hull.positions.length / 3 }, (_, at) => vectorAt(hull.positions, at));
  const middle = scale(vertices.reduce(add), 1 / vertices.length);
  const factors = supportingPlanes(hull, points).map(({ normal, offset }) => {
    const from = dot(normal, middle);
    return (offset - from) / (span(hull.positions, normal)[1] - from);
  });
  const factor = Math.max(1, ...factors);
  return hull.positions.map((value, at) => middle[at % 3] + factor * (value - middle[at % 3]));
}

/** Like `limitedHull`, but over the limit it lies around the true hull, not inside it. */
export function enclosingHull(points: Float32Array, vertexLimit: number, minThickness: number): TriangleMesh {
  const fine = limitedHull(points, CHOICE * vertexLimit, minThickness);
  if (fine.positions.length <= 3 * vertexLimit) return fine;
  const held = joined(points, fine.positions);
  const corners =
    vertexLimit < BOX_CORNERS
      ? enlarged(limitedHull(held, vertexLimit, 0), held)
      : trimmedBox(held, supportingPlanes(fine, held), vertexLimit);
  return limitedHull(corners, vertexLimit, 0);
}
