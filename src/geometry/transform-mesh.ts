import { Matrix3 } from 'three/src/math/Matrix3.js';
import { Matrix4 } from 'three/src/math/Matrix4.js';
import { ATTRIBUTE_NAMES, type TriangleMesh } from './triangle-mesh.js';

function reverseWinding(indices: Uint32Array): Uint32Array {
  const reversed = indices.slice();
  for (let at = 0; at < indices.length; at += 3) {
    reversed[at + 1] = indices[at + 2];
    reversed[at + 2] = indices[at + 1];
  }
  return reversed;
}

export function transformPositions(values: Float32Array, m: readonly number[]): Float32Array {
  const result = new Float32Array(values.length);
  for (let at = 0; at < values.length; at += 3) {
    const x = values[at];
    const y = values[at + 1];
    const z = values[at + 2];
    result[at] = m[0] * x + m[4] * y + m[8] * z + m[12];
    result[at + 1] = m[1] * x + m[5] * y + m[9] * z + m[13];
    result[at + 2] = m[2] * x + m[6] * y + m[10] * z + m[14];
  }
  return result;
}

function transformNormals(values: Float32Array, m: readonly number[]): Float32Array {
  const result = new Float32Array(values.length);
  for (let at = 0; at < values.length; at += 3) {
    const x = m[0] * values[at] + m[3] * values[at + 1] + m[6] * values[at + 2];
    const y = m[1] * values[at] + m[4] * values[at + 1] + m[7] * values[at + 2];
    const z = m[2] * values[at] + m[5] * values[at + 1] + m[8] * values[at + 2];
    const length = Math.sqrt(x * x + y * y + z * z) || 1;
    result[at] = x / length;
    result[at + 1] = y / length;
    result[at + 2] = z / length;
  }
  return result;
}

/** Bakes an affine transform into a mesh. A mirroring one reverses the winding, so that faces stay outward. */
export function transformMesh<T extends TriangleMesh>(mesh: T, matrix: Matrix4): T {
  if (matrix.equals(new Matrix4())) return mesh;
  const result: T = { ...mesh, positions: transformPositions(mesh.positions, matrix.elements) };
  const determinant = matrix.determinant();
  if (determinant === 0) {
    // A flattened mesh has no use for its old normals, and the matrix has no inverse to turn them with.
    delete result.normals;
  } else if (mesh.normals) {
    const values = transformNormals(mesh.normals.values, new Matrix3().getNormalMatrix(matrix).elements);
    result.normals = { ...mesh.normals, values };
  }
  if (determinant >= 0) return result;
  result.indices = reverseWinding(mesh.indices);
  for (const name of ATTRIBUTE_NAMES) {
    const attribute = result[name];
    if (attribute?.indices) result[name] = { values: attribute.values, indices: reverseWinding(attribute.indices) };
  }
  return result;
}
