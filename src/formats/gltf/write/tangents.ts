// Lengyel, "Computing Tangent Space Basis Vectors for an Arbitrary Mesh", 2001.
import { cross, dot, norm, normalize, perpendicular, scale, subtract, vectorAt } from '../../../geometry/vector.js';
import type { Vertices } from './vertices.js';

/** For each vertex, the unit direction in which u grows, and the sign that takes normal × tangent to where v does. */
export function tangentsOf({ positions, indices }: Vertices, normals: Float32Array, uvs: Float32Array): Float32Array {
  const alongU = new Float64Array(positions.length);
  const alongV = new Float64Array(positions.length);
  for (let first = 0; first < indices.length; first += 3) {
    const [a, b, c] = [indices[first], indices[first + 1], indices[first + 2]];
    const [u1, v1] = [uvs[2 * b] - uvs[2 * a], uvs[2 * b + 1] - uvs[2 * a + 1]];
    const [u2, v2] = [uvs[2 * c] - uvs[2 * a], uvs[2 * c + 1] - uvs[2 * a + 1]];
    const sign = Math.sign(u1 * v2 - u2 * v1);
    for (let axis = 0; axis < 3; axis++) {
      const edge1 = positions[3 * b + axis] - positions[3 * a + axis];
      const edge2 = positions[3 * c + axis] - positions[3 * a + axis];
      for (let corner = first; corner < first + 3; corner++) {
        alongU[3 * indices[corner] + axis] += sign * (edge1 * v2 - edge2 * v1);
        alongV[3 * indices[corner] + axis] += sign * (edge2 * u1 - edge1 * u2);
      }
    }
  }
  const tangents = new Float32Array((positions.length / 3) * 4);
  for (let vertex = 0; vertex < positions.length / 3; vertex++) {
    const [normal, sum] = [vectorAt(normals, vertex), vectorAt(alongU, vertex)];
    const flat = subtract(sum, scale(normal, dot(normal, sum)));
    const tangent = norm(flat) > 0 ? normalize(flat) : perpendicular(normal);
    tangents.set(tangent, 4 * vertex);
    tangents[4 * vertex + 3] = dot(cross(normal, tangent), vectorAt(alongV, vertex)) < 0 ? -1 : 1;
  }
  return tangents;
}
