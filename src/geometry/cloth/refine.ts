// Longest-edge bisection (Rivara, 1984), with Delaunay flips (Lawson, 1977) where the surface is flat.
import { Growable } from '../growable.js';
import { nextCorner } from '../solid/edges.js';
import { neighbours } from '../solid/winding.js';
import { faceNormal } from '../tet/quality.js';
import type { TriangleMesh } from '../triangle-mesh.js';
import { weldMesh } from '../weld.js';
import { distanceBetween, edgeTable } from './edges.js';
import { flipEdges, type FlipTest } from './flip.js';

/** In edge lengths. It lets a square cell keep its diagonal. */
const LONGEST_EDGE = 1.5;
/** Of the angle between two triangles that count as one plane: a quarter of a degree. */
const FLAT_COSINE = 1 - 1e-5;
/** In radians. Keeps the diagonal of a rectangle from flipping back and forth. */
const FLIP_MARGIN = 1e-4;
const HEAD_START = 1.15;

const normals = new Float64Array(6);

function isFlat(p: Float32Array, a: number, b: number, c: number, d: number): boolean {
  faceNormal(p, a, b, c, normals);
  faceNormal(p, b, a, d, normals, 3);
  const dot = (i: number, j: number): number =>
    normals[i] * normals[j] + normals[i + 1] * normals[j + 1] + normals[i + 2] * normals[j + 2];
  return dot(0, 3) > FLAT_COSINE * Math.sqrt(dot(0, 0) * dot(3, 3));
}

function improvesAngles(p: Float32Array): FlipTest {
  const angleAt = (apex: number, a: number, b: number, base: number): number => {
    const first = distanceBetween(p, apex, a);
    const second = distanceBetween(p, apex, b);
    return Math.acos(Math.max(-1, Math.min(1, (first * first + second * second - base * base) / (2 * first * second))));
  };
  return (a, b, c, d) => {
    const base = distanceBetween(p, a, b);
    const isSharp = (apex: number): boolean =>
      distanceBetween(p, apex, a) ** 2 + distanceBetween(p, apex, b) ** 2 >= base * base;
    if (isSharp(c) && isSharp(d)) return false;
    return angleAt(c, a, b, base) + angleAt(d, a, b, base) > Math.PI + FLIP_MARGIN && isFlat(p, a, b, c, d);
  };
}

/** For each corner, the length of the edge that starts there. */
function edgeLengths({ positions, indices }: TriangleMesh): Float64Array {
  const lengths = new Float64Array(indices.length);
  for (let at = 0; at < lengths.length; at++)
    lengths[at] = distanceBetween(positions, indices[at], indices[nextCorner(at)]);
  return lengths;
}

/** The same, but zero for the edges above `limit` that could flip, which leaves the outline and the creases. */
function fixedEdgeLengths(mesh: TriangleMesh, limit: number): Float64Array {
  const { positions, indices } = mesh;
  const lengths = edgeLengths(mesh);
  const apexOf = (corner: number): number => indices[nextCorner(nextCorner(corner))];
  let across: Int32Array | undefined;
  for (let at = 0; at < lengths.length; at++) {
    if (lengths[at] <= limit) continue;
    const other = (across ??= neighbours(mesh))[at];
    if (other >= 0 && isFlat(positions, indices[at], indices[nextCorner(at)], apexOf(at), apexOf(other)))
      lengths[at] = 0;
  }
  return lengths;
}

/** Halves each edge whose entry in `lengths` is above `limit`. Undefined if there is none. */
function bisect(mesh: TriangleMesh, lengths: Float64Array, limit: number): TriangleMesh | undefined {
  if (!lengths.some((length) => length > limit)) return undefined;
  const { positions, indices } = mesh;
  const { ofCorner, uses } = edgeTable(mesh);
  const points = new Growable(Float32Array, 2 * positions.length);
  points.data.set(positions);
  points.length = positions.length;
  const middles = new Int32Array(uses.length).fill(-1);
  for (let corner = 0; corner < indices.length; corner++) {
    if (lengths[corner] <= limit || middles[ofCorner[corner]] >= 0) continue;
    middles[ofCorner[corner]] = points.length / 3;
    const a = 3 * indices[corner];
    const b = 3 * indices[nextCorner(corner)];
    for (let axis = 0; axis < 3; axis++) points.push((positions[a + axis] + positions[b + axis]) / 2);
  }

  const corners = new Growable(Uint32Array, 2 * indices.length);
  const emit = (a: number, b: number, c: number, middle: number): void => {
    if (middle >= 0) emit(middle, b, c, -1);
    corners.push(a);
    corners.push(middle >= 0 ? middle : b);
    corners.push(c);
  };
  const cutLength = (corner: number): number => (middles[ofCorner[corner]] >= 0 ? lengths[corner] : -1);
  for (let start = 0; start < indices.length; start += 3) {
    let first = cutLength(start + 1) > cutLength(start) ? start + 1 : start;
    if (cutLength(start + 2) > cutLength(first)) first = start + 2;
    const second = nextCorner(first);
    const third = nextCorner(second);
    const middle = middles[ofCorner[first]];
    if (middle < 0) {
      emit(indices[first], indices[second], indices[third], -1);
    } else {
      emit(indices[second], indices[third], middle, middles[ofCorner[second]]);
      emit(indices[third], indices[first], middle, middles[ofCorner[third]]);
    }
  }
  return { positions: points.view(), indices: corners.view() };
}

/**
 * The same surface, with no edge above 1.5 × `edgeLength`. Vertices are only added.
 * Undefined if that takes more than `mostTriangles`.
 */
export function refineSheet(source: TriangleMesh, edgeLength: number, mostTriangles: number): TriangleMesh | undefined {
  let mesh: TriangleMesh = { positions: source.positions, indices: source.indices.slice() };
  const fits = (): boolean => mesh.indices.length <= 3 * mostTriangles;
  const cut = (lengths: Float64Array, limit: number): boolean => {
    const finer = fits() && bisect(mesh, lengths, limit);
    if (!finer) return false;
    mesh = finer;
    if (fits()) flipEdges(mesh, improvesAngles(mesh.positions));
    return true;
  };
  flipEdges(mesh, improvesAngles(mesh.positions));
  const goal = LONGEST_EDGE * edgeLength;
  // Halfway between the lengths that bisection gives a square, which then becomes an even grid.
  let limit = 2 ** 0.25 * edgeLengths(mesh).reduce((most, length) => Math.max(most, length), 0);
  // Long edges go first, and the fixed ones a little ahead, so that slivers are flipped away before they are cut small.
  while (fits()) {
    limit = Math.max(goal, limit / Math.SQRT2);
    const fixedLimit = Math.max(goal, limit / HEAD_START);
    const hasCutFixed = cut(fixedEdgeLengths(mesh, fixedLimit), fixedLimit);
    const hasCutAny = cut(edgeLengths(mesh), limit);
    if (!hasCutFixed && !hasCutAny && limit === goal) return weldMesh(mesh);
  }
  return undefined;
}
