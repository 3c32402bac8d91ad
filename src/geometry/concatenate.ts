import { flatNormals } from './normals.js';
import {
  ATTRIBUTE_NAMES,
  ATTRIBUTE_WIDTHS,
  type AttributeName,
  type MeshAttribute,
  type TriangleMesh,
} from './triangle-mesh.js';

type Indexed = Required<MeshAttribute>;

function copyShifted(from: Uint32Array, shift: number, to: Uint32Array): void {
  for (let at = 0; at < from.length; at++) to[at] = from[at] + shift;
}

function join(pieces: Indexed[], width: number): Indexed {
  const values = new Float32Array(pieces.reduce((sum, piece) => sum + piece.values.length, 0));
  const indices = new Uint32Array(pieces.reduce((sum, piece) => sum + piece.indices.length, 0));
  let valueCount = 0;
  let indexCount = 0;
  for (const piece of pieces) {
    values.set(piece.values, valueCount);
    copyShifted(piece.indices, valueCount / width, indices.subarray(indexCount));
    indexCount += piece.indices.length;
    valueCount += piece.values.length;
  }
  return { values, indices };
}

/** The attribute, or for a mesh without it, values that look the same as having none. */
function attributeOrNeutral(mesh: TriangleMesh, name: AttributeName): Indexed {
  const attribute = mesh[name];
  if (attribute) return { values: attribute.values, indices: attribute.indices ?? mesh.indices };
  if (name === 'normals') return flatNormals(mesh);
  const values = name === 'uvs' ? Float32Array.of(0, 0) : Float32Array.of(1, 1, 1);
  return { values, indices: new Uint32Array(mesh.indices.length) };
}

/** One mesh with the triangles of all, in order. It is not welded. */
export function concatenateMeshes(meshes: readonly TriangleMesh[]): TriangleMesh {
  if (meshes.length === 1) return meshes[0];
  const pieces = meshes.map(({ positions, indices }) => ({ values: positions, indices }));
  const { values: positions, indices } = join(pieces, 3);
  const result: TriangleMesh = { positions, indices };
  for (const name of ATTRIBUTE_NAMES) {
    if (!meshes.some((mesh) => mesh[name])) continue;
    const attributes = meshes.map((mesh) => attributeOrNeutral(mesh, name));
    result[name] = join(attributes, ATTRIBUTE_WIDTHS[name]);
  }
  return result;
}
