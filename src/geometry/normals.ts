import type { MeshAttribute, TriangleMesh } from './triangle-mesh.js';
import { weldValues } from './weld.js';

/** One unit normal per triangle. A triangle without area gets +Z. */
export function flatNormals({ positions, indices }: TriangleMesh): Required<MeshAttribute> {
  const values = new Float32Array(indices.length);
  const corners = new Uint32Array(indices.length);
  for (let at = 0; at < indices.length; at += 3) {
    const a = indices[at] * 3;
    const b = indices[at + 1] * 3;
    const c = indices[at + 2] * 3;
    const ux = positions[b] - positions[a];
    const uy = positions[b + 1] - positions[a + 1];
    const uz = positions[b + 2] - positions[a + 2];
    const vx = positions[c] - positions[a];
    const vy = positions[c + 1] - positions[a + 1];
    const vz = positions[c + 2] - positions[a + 2];
    const x = uy * vz - uz * vy;
    const y = uz * vx - ux * vz;
    const z = ux * vy - uy * vx;
    const length = Math.sqrt(x * x + y * y + z * z);
    values[at] = length > 0 ? x / length : 0;
    values[at + 1] = length > 0 ? y / length : 0;
    values[at + 2] = length > 0 ? z / length : 1;
    corners[at] = corners[at + 1] = corners[at + 2] = at / 3;
  }
  return { values, indices: corners };
}

/** Scales each vector to unit length, in place. One that is not finite, or no longer than `least`, becomes zero. */
export function normalizeVectors(values: Float32Array, least = 0): void {
  for (let at = 0; at < values.length; at += 3) {
    const x = values[at];
    const y = values[at + 1];
    const z = values[at + 2];
    const length = Math.sqrt(x * x + y * y + z * z);
    const valid = length > least && length < Infinity;
    values[at] = valid ? x / length : 0;
    values[at + 1] = valid ? y / length : 0;
    values[at + 2] = valid ? z / length : 0;
  }
}

function isZero(values: Float32Array, index: number): boolean {
  return values[index * 3] === 0 && values[index * 3 + 1] === 0 && values[index * 3 + 2] === 0;
}

/** How many triangle corners have a zero normal. */
export function countZeroNormals(mesh: TriangleMesh): number {
  if (!mesh.normals) return 0;
  const { values, indices = mesh.indices } = mesh.normals;
  let count = 0;
  for (let corner = 0; corner < indices.length; corner++) if (isZero(values, indices[corner])) count++;
  return count;
}

/** One normal per corner: the given one, or where that is zero, the fallback's. */
export function replaceZeroNormals(mesh: TriangleMesh, fallback: Required<MeshAttribute>): Required<MeshAttribute> {
  if (!mesh.normals) return fallback;
  const given = mesh.normals.values;
  const givenIndices = mesh.normals.indices ?? mesh.indices;
  const values = new Float32Array(givenIndices.length * 3);
  const indices = new Uint32Array(givenIndices.length);
  for (let corner = 0; corner < indices.length; corner++) {
    const zero = isZero(given, givenIndices[corner]);
    const from = zero ? fallback.values : given;
    const at = (zero ? fallback.indices : givenIndices)[corner] * 3;
    for (let axis = 0; axis < 3; axis++) values[corner * 3 + axis] = from[at + axis];
    indices[corner] = corner;
  }
  return { values, indices };
}

function cornerAngle({ positions, indices }: TriangleMesh, corner: number): number {
  const first = corner - (corner % 3);
  const a = indices[corner] * 3;
  const b = indices[first + ((corner + 1) % 3)] * 3;
  const c = indices[first + ((corner + 2) % 3)] * 3;
  let dot = 0;
  let uu = 0;
  let vv = 0;
  for (let axis = 0; axis < 3; axis++) {
    const u = positions[b + axis] - positions[a + axis];
    const v = positions[c + axis] - positions[a + axis];
    dot += u * v;
    uu += u * u;
    vv += v * v;
  }
  // A triangle without area has no normal to contribute.
  const crossSquared = uu * vv - dot * dot;
  return crossSquared > 1e-14 * uu * vv ? Math.atan2(Math.sqrt(crossSquared), dot) : 0;
}

/**
 * Normals averaged, by angle (Thürmer and Wüthrich, 1998), over the triangles that share a vertex and a group.
 * `groups` has one number per triangle, and group 0 stays flat.
 */
export function smoothNormals(mesh: TriangleMesh, groups: Uint32Array): Required<MeshAttribute> {
  const cornerCount = mesh.indices.length;
  const flat = flatNormals(mesh);
  const pairs = new Uint32Array(cornerCount * 2);
  for (let corner = 0; corner < cornerCount; corner++) {
    pairs[corner * 2] = mesh.indices[corner];
    pairs[corner * 2 + 1] = groups[Math.floor(corner / 3)];
  }
  // Welding compares bits, so it numbers the distinct pairs of integers too.
  const { values: distinct, indices } = weldValues(new Float32Array(pairs.buffer), 2);
  const values = new Float32Array((distinct.length / 2) * 3);
  for (let corner = 0; corner < cornerCount; corner++) {
    if (pairs[corner * 2 + 1] === 0) continue;
    const angle = cornerAngle(mesh, corner);
    const face = flat.indices[corner] * 3;
    for (let axis = 0; axis < 3; axis++) values[indices[corner] * 3 + axis] += angle * flat.values[face + axis];
  }
  // Where faces cancel, as on the two sides of a sheet, only rounding error is left.
  normalizeVectors(values, 1e-5);
  return replaceZeroNormals({ ...mesh, normals: { values, indices } }, flat);
}
