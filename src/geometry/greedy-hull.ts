// Quickhull that always takes the point farthest out and stops at a vertex limit, so that it never builds the full hull.
import { convexHull, heightAbove, raiseCone, tetrahedronFaces, type Face } from './convex-hull.js';
import type { TriangleMesh } from './triangle-mesh.js';
import { add, cross, dot, norm, scale, subtract, vectorAt, type Vec3 } from './vector.js';
import { weldValues } from './weld.js';

// Points that stand out by less than this share of the size are rounding noise on a flat face.
const NOISE = 2e-7;
const SWEEPS = 3;
const MOST_CANDIDATES = 20_000;

/** Among points equally far out, favours a corner over the middle of an edge or face. */
export function cornerBias(points: Float32Array, centre: Vec3, size: number): Float32Array {
  const bias = new Float32Array(points.length / 3);
  const [cx, cy, cz] = centre;
  const weight = 0.01 / (size * size || 1);
  for (let point = 0, at = 0; point < bias.length; point++, at += 3) {
    bias[point] = 1 + weight * ((points[at] - cx) ** 2 + (points[at + 1] - cy) ** 2 + (points[at + 2] - cz) ** 2);
  }
  return bias;
}

/** Twice the area, along the normal. */
function areaVector(p: Float32Array, [a, b, c]: readonly number[]): Vec3 {
  const origin = vectorAt(p, a);
  return cross(subtract(vectorAt(p, b), origin), subtract(vectorAt(p, c), origin));
}

/** Gives each point to the face that it is farthest above. */
function distribute(p: Float32Array, bias: Float32Array, noise: number, faces: Face[], lists: number[][]): void {
  const planes = new Float64Array(faces.length * 4);
  faces.forEach(({ vertices }, face) => {
    const area = areaVector(p, vertices);
    const normal = scale(area, 1 / (norm(area) || 1));
    planes.set(normal, face * 4);
    planes[face * 4 + 3] = dot(normal, vectorAt(p, vertices[0]));
  });
  for (const list of lists) {
    for (const point of list) {
      const x = p[point * 3];
      const y = p[point * 3 + 1];
      const z = p[point * 3 + 2];
      let most = noise;
      let best = -1;
      for (let at = 0; at < planes.length; at += 4) {
        const distance = planes[at] * x + planes[at + 1] * y + planes[at + 2] * z - planes[at + 3];
        if (distance <= most) continue;
        most = distance;
        best = at;
      }
      if (best === -1) continue;
      const face = faces[best >> 2];
      face.outside.push(point);
      if (most * bias[point] <= face.height) continue;
      face.height = most * bias[point];
      face.farthest = point;
    }
  }
}

/** The volume is linear in each vertex, so each in turn moves to the candidate that adds most. */
function swell(hull: TriangleMesh, candidates: Float32Array, noise: number): TriangleMesh {
  const { indices } = hull;
  const positions = hull.positions.slice();
  const around = Array.from({ length: positions.length / 3 }, (): number[][] => []);
  for (let at = 0; at < indices.length; at += 3) {
    const triangle = [indices[at], indices[at + 1], indices[at + 2]];
    for (const vertex of triangle) around[vertex].push(triangle);
  }
  around.forEach((triangles, vertex) => {
    const slope = triangles.map((triangle) => areaVector(positions, triangle)).reduce(add);
    const [x, y, z] = slope;
    let most = dot(slope, vectorAt(positions, vertex)) + noise * norm(slope);
    let best = -1;
    for (let at = 0; at < candidates.length; at += 3) {
      const gain = x * candidates[at] + y * candidates[at + 1] + z * candidates[at + 2];
      if (gain <= most) continue;
      most = gain;
      best = at;
    }
    if (best !== -1) positions.set(candidates.subarray(best, best + 3), vertex * 3);
  });
  return convexHull(positions) ?? hull;
}

/** A convex mesh on at most `limit` of the points, grown from four of them, the last below the first three. */
export function greedyHull(p: Float32Array, start: number[], bias: Float32Array, limit: number): TriangleMesh {
  const noise = NOISE * norm(subtract(vectorAt(p, start[0]), vectorAt(p, start[1])));
  let faces = tetrahedronFaces(start);
  const all = new Array<number>(bias.length);
  for (let point = 0; point < all.length; point++) all[point] = point;
  distribute(p, bias, noise, faces, [all]);

  // A closed surface of F triangles has F / 2 + 2 vertices.
  while (faces.length / 2 + 2 < limit) {
    const next = faces.reduce((best, face) => (face.height > best.height ? face : best));
    if (next.height === 0) break;
    next.height = 0;
    // The plane of a sliver is too rough to trust.
    if (heightAbove(p, ...next.vertices, next.farthest) <= 0) continue;
    const { cone, seen } = raiseCone(p, next);
    const orphans = seen.map(({ outside }) => outside);
    distribute(p, bias, noise, cone, orphans);
    for (const face of seen) face.outside = [];
    faces = faces.filter(({ removed }) => !removed).concat(cone);
  }

  const { values, indices } = weldValues(p, 3, Uint32Array.from(faces.flatMap(({ vertices }) => vertices)));
  let hull: TriangleMesh = { positions: values, indices };
  const left = ([] as number[]).concat(...faces.map(({ outside }) => outside));
  if (left.length === 0) return hull;
  const stride = Math.ceil(left.length / MOST_CANDIDATES);
  const candidates = weldValues(p, 3, Uint32Array.from(left.filter((_, at) => at % stride === 0))).values;
  for (let sweep = 0; sweep < SWEEPS; sweep++) hull = swell(hull, candidates, noise);
  return hull;
}
