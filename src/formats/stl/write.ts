import { flatNormals } from '../../geometry/normals.js';
import type { Mesh } from '../../model/mesh.js';
import type { Diagnostics } from '../../support/diagnostics.js';
import type { OutputFile } from '../format.js';
import { COUNT_OFFSET, HEADER_SIZE, NORMAL_SIZE, RECORD_SIZE } from './binary.js';

/** Readers take a file that starts with "solid" for text. */
const HEADER = 'binary STL';

/** Writes a binary STL file, which holds triangles and nothing else. */
export function writeStl(mesh: Mesh, path: string, diagnostics: Diagnostics): OutputFile[] {
  const { positions, indices } = mesh;
  if (mesh.parts.length > 0 || mesh.colors) {
    const message = `the materials and colours of mesh "${mesh.name}" were left out: STL holds only triangles`;
    diagnostics.warn('not-representable', message, undefined, 'Write OBJ or GLB to keep them.');
  }
  const count = indices.length / 3;
  const bytes = Buffer.alloc(HEADER_SIZE + RECORD_SIZE * count);
  bytes.write(HEADER.padEnd(COUNT_OFFSET));
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  view.setUint32(COUNT_OFFSET, count, true);
  const normals = flatNormals(mesh);
  const put = (at: number, values: Float32Array, index: number): void => {
    for (let axis = 0; axis < 3; axis++) view.setFloat32(at + axis * 4, values[index * 3 + axis], true);
  };
  for (let first = 0, at = HEADER_SIZE; first < indices.length; first += 3, at += RECORD_SIZE) {
    put(at, normals.values, normals.indices[first]);
    for (let corner = 0; corner < 3; corner++) put(at + NORMAL_SIZE * (corner + 1), positions, indices[first + corner]);
  }
  return [{ path, bytes }];
}
