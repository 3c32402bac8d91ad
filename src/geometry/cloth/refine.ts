// Longest-edge bisection (Rivara, 1984), with Delaunay flips (Lawson, 1977) where the surface is flat.
import { Growable } from '../growable.js';
import { nextCorner } from '../solid/edges.js';
import type { TriangleMesh } from '../triangle-mesh.js';
import { cross, dot, norm, subtract, vectorAt } from '../vector.js';
import { weldMesh } from '../weld.js';
import { distanceBetween, edgeTable, longestEdgeOf } from './edges.js';
import { flipEdges, type FlipTest } from './flip.js';

/** In edge lengths. It lets a square cell keep its diagonal. */
const LONGEST_EDGE = 1.5;
/** Of the angle between two triangles that count as one plane: a quarter of a degree. */
const FLAT_COSINE = 1 - 1e-5;
/** Keeps the four corners of a rectangle from flipping back and forth. */
const FLIP_MARGIN = 1e-3;

function improvesAngles(p: Float32Array): FlipTest {
  const cosineAt = (apex: number, a: number, b: number, base: number): number => {
    const first = distanceBetween(p, apex, a);
    const second = distanceBetween(p, apex, b);
    return (first * first + second * second - base * base) / (2 * first * second);
  };
  return (a, b, c, d) => {
    const base = distanceBetween(p, a, b);
    if (cosineAt(c, a, b, base) + cosineAt(d, a, b, base) > -FLIP_MARGIN) return false;
    const [along, left, right] = [b, c, d].map((vertex) => subtract(vectorAt(p, vertex), vectorAt(p, a)));
    const [first, second] = [cross(along, left), cross(right, along)];
    return dot(first, second) > FLAT_COSINE * norm(first) * norm(second);
  };
}

/** Halves each edge that is above `limit`. Undefined if there is none. */
function bisect(mesh: TriangleMesh, limit: number): TriangleMesh | undefined {
  const { positions, indices } = mesh;
  const { ofCorner, ends } = edgeTable(mesh);
  const points = new Growable(Float32Array, 2 * positions.length);
  points.data.set(positions);
  points.length = positions.length;
  const middles = new Int32Array(ends.length / 2).map((_, edge) => {
    const a = ends[2 * edge];
    const b = ends[2 * edge + 1];
    if (distanceBetween(positions, a, b) <= limit) return -1;
    for (let axis = 0; axis < 3; axis++) points.push((positions[3 * a + axis] + positions[3 * b + axis]) / 2);
    return points.length / 3 - 1;
  });
  if (points.length === positions.length) return undefined;

  const corners = new Growable(Uint32Array, 2 * indices.length);
  const emit = (a: number, b: number, c: number, middle: number): void => {
    if (middle >= 0) emit(middle, b, c, -1);
    corners.push(a);
    corners.push(middle >= 0 ? middle : b);
    corners.push(c);
  };
  for (let triangle = 0; triangle < indices.length / 3; triangle++) {
    const first = longestEdgeOf(mesh, triangle);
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
  const { ends } = edgeTable(mesh);
  let longest = 0;
  for (let at = 0; at < ends.length; at += 2) {
    longest = Math.max(longest, distanceBetween(mesh.positions, ends[at], ends[at + 1]));
  }
  // Long edges go first, so that the slivers between them are flipped away before they are cut small.
  const goal = LONGEST_EDGE * edgeLength;
  for (let limit = Math.max(goal, longest / Math.SQRT2); ; limit = Math.max(goal, limit / Math.SQRT2)) {
    flipEdges(mesh, improvesAngles(mesh.positions));
    const finer = bisect(mesh, limit);
    if (!finer && limit === goal) return weldMesh(mesh);
    if (finer && finer.indices.length > 3 * mostTriangles) return undefined;
    mesh = finer ?? mesh;
  }
}
