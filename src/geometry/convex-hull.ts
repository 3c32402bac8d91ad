// Quickhull (Barber, Dobkin and Huhdanpaa, 1996), with the orientation test made exact so that it cannot fail on the
// coplanar and repeated points that CAD meshes are full of.
import { orient3d } from 'robust-predicates';
import { boundsOf } from './bounds.js';
import type { TriangleMesh } from './triangle-mesh.js';
import { subtract } from './vector.js';
import { weldValues } from './weld.js';

export interface Face {
  vertices: [number, number, number];
  /** The face across the edge that starts at each vertex. */
  neighbours: Face[];
  /** Points above this face that no other face has claimed. */
  outside: number[];
  farthest: number;
  height: number;
  removed: boolean;
}

/** Positive when `d` is above the counter-clockwise triangle a, b, c. The sign is exact. */
export function heightAbove(p: Float32Array, a: number, b: number, c: number, d: number): number {
  const i = a * 3;
  const j = b * 3;
  const k = c * 3;
  const l = d * 3;
  // prettier-ignore
  return -orient3d(p[i], p[i + 1], p[i + 2], p[j], p[j + 1], p[j + 2], p[k], p[k + 1], p[k + 2], p[l], p[l + 1], p[l + 2]);
}

export function maximise(count: number, score: (point: number) => number): number {
  let best = 0;
  let most = -Infinity;
  for (let point = 0; point < count; point++) {
    const value = score(point);
    if (value > most) {
      best = point;
      most = value;
    }
  }
  return best;
}

/** Four points far apart, the last below the first three. Undefined if all points lie in a plane. */
function firstTetrahedron(p: Float32Array): number[] | undefined {
  const count = p.length / 3;
  if (count < 4) return undefined;
  const a = maximise(count, (point) => p[point * 3]);
  const offset = (point: number, axis: number): number => p[point * 3 + axis] - p[a * 3 + axis];
  const b = maximise(count, (point) => Math.hypot(offset(point, 0), offset(point, 1), offset(point, 2)));
  const area = (point: number, u: number, v: number): number =>
    offset(b, u) * offset(point, v) - offset(b, v) * offset(point, u);
  const c = maximise(count, (point) => Math.hypot(area(point, 1, 2), area(point, 2, 0), area(point, 0, 1)));
  const d = maximise(count, (point) => Math.abs(heightAbove(p, a, b, c, point)));
  const height = heightAbove(p, a, b, c, d);
  if (height === 0) return undefined;
  return height < 0 ? [a, b, c, d] : [a, c, b, d];
}

function createFace(a: number, b: number, c: number): Face {
  return { vertices: [a, b, c], neighbours: [], outside: [], farthest: -1, height: 0, removed: false };
}

/** The last corner must be below the first three. */
export function tetrahedronFaces([a, b, c, d]: readonly number[]): Face[] {
  const faces = [createFace(a, b, c), createFace(b, a, d), createFace(c, b, d), createFace(a, c, d)];
  for (const face of faces) {
    face.neighbours = face.vertices.map((_, edge) => {
      const opposite = face.vertices[(edge + 2) % 3];
      return faces.find((other) => !other.vertices.includes(opposite)) as Face;
    });
  }
  return faces;
}

function claim(p: Float32Array, faces: readonly Face[], point: number): void {
  for (const face of faces) {
    const height = heightAbove(p, face.vertices[0], face.vertices[1], face.vertices[2], point);
    if (height <= 0) continue;
    face.outside.push(point);
    if (height > face.height) {
      face.height = height;
      face.farthest = point;
    }
    return;
  }
}

/** Replaces the faces that `start`'s farthest point sees with a cone from that point. */
export function raiseCone(p: Float32Array, start: Face): { cone: Face[]; seen: Face[] } {
  const apex = start.farthest;
  const seen = [start];
  const coneFrom = new Map<number, Face>();
  start.removed = true;
  for (const face of seen) {
    for (let edge = 0; edge < 3; edge++) {
      const other = face.neighbours[edge];
      if (other.removed) continue;
      if (heightAbove(p, other.vertices[0], other.vertices[1], other.vertices[2], apex) > 0) {
        other.removed = true;
        seen.push(other);
        continue;
      }
      const added = createFace(face.vertices[edge], face.vertices[(edge + 1) % 3], apex);
      added.neighbours[0] = other;
      other.neighbours[other.vertices.indexOf(added.vertices[1])] = added;
      coneFrom.set(added.vertices[0], added);
    }
  }
  const cone = [...coneFrom.values()];
  for (const face of cone) {
    const next = coneFrom.get(face.vertices[1]) as Face;
    face.neighbours[1] = next;
    next.neighbours[2] = face;
  }
  return { cone, seen };
}

function expand(p: Float32Array, start: Face): Face[] {
  const apex = start.farthest;
  const { cone, seen } = raiseCone(p, start);
  for (const face of seen) {
    for (const point of face.outside) if (point !== apex) claim(p, cone, point);
    face.outside = [];
  }
  return cone;
}

/** The smallest convex mesh around the points. Undefined if they lie in one plane. */
export function convexHull(points: Float32Array): TriangleMesh | undefined {
  const tetrahedron = firstTetrahedron(points);
  if (!tetrahedron) return undefined;
  const faces = tetrahedronFaces(tetrahedron);
  for (let point = 0; point < points.length / 3; point++) claim(points, faces, point);

  for (const face of faces) {
    if (!face.removed && face.farthest !== -1) for (const added of expand(points, face)) faces.push(added);
  }
  const corners = Uint32Array.from(faces.filter((face) => !face.removed).flatMap((face) => face.vertices));
  const { values, indices } = weldValues(points, 3, corners);
  return { positions: values, indices };
}

/** Whether the points reach out of one plane by more than rounding explains. */
export function hasVolume(points: Float32Array): boolean {
  const tetrahedron = firstTetrahedron(points);
  if (!tetrahedron) return false;
  const [a, b, c, d] = tetrahedron;
  const { min, max } = boundsOf(points);
  const [, middle, longest] = subtract(max, min).sort((x, y) => x - y);
  return -heightAbove(points, a, b, c, d) > 1e-5 * middle * middle * longest;
}
