import { withHullPoints } from '../../../geometry/hull-points.js';
import { countZeroNormals, normalizeVectors } from '../../../geometry/normals.js';
import type { TriangleMesh } from '../../../geometry/triangle-mesh.js';
import { weldMesh, weldValues } from '../../../geometry/weld.js';
import { fail } from '../../../support/diagnostics.js';
import { asBuffer, type SourceFile } from '../../../support/source-file.js';
import type { Spec } from '../spec.js';
import { hullLimit, hullOf } from './hull.js';
import { reject } from './references.js';

/** A mesh as MuJoCo lists it. All but `vertex` may be empty. Texture coordinates start at the top of the image. */
export type VertexLists = Record<'vertex' | 'normal' | 'texcoord' | 'face', ArrayLike<number>>;

const MSH_HEADER = 16;

/** MuJoCo's legacy binary format: four counts, then the four lists. */
export function readMsh({ path, bytes }: SourceFile): VertexLists {
  const counts = [0, 4, 8, 12].map((at) => (bytes.length < MSH_HEADER ? 0 : asBuffer(bytes).readUInt32LE(at)));
  const ends = [MSH_HEADER];
  [12, 12, 8, 12].forEach((size, list) => ends.push(ends[list] + size * counts[list]));
  if (ends[4] !== bytes.length) {
    const message = `the MSH file has ${bytes.length} bytes, but its header calls for ${ends[4]}`;
    fail('mesh-invalid', message, { file: path }, "Check that it is in MuJoCo's format, which is not that of Gmsh.");
  }
  const list = (index: number): ArrayBuffer => new Uint8Array(bytes.subarray(ends[index], ends[index + 1])).buffer;
  const [vertex, normal, texcoord] = [0, 1, 2].map((index) => new Float32Array(list(index)));
  return { vertex, normal, texcoord, face: new Int32Array(list(3)) };
}

/** The faces of the hull, as indices into `positions`. */
function hullFaces(spec: Spec, positions: Float32Array): Uint32Array {
  const hull = hullOf(spec, positions);
  if (!hull) reject(spec, 'has no faces, and its vertices lie in one plane', 'List its faces, or use a thin box.');
  const { indices: ids } = weldValues(Float32Array.from([...positions, ...hull.positions]), 3);
  const count = positions.length / 3;
  const vertexOf = new Uint32Array(count);
  for (let vertex = count - 1; vertex >= 0; vertex--) vertexOf[ids[vertex]] = vertex;
  return hull.indices.map((corner) => vertexOf[ids[count + corner]]);
}

function checkedFaces(spec: Spec, face: ArrayLike<number>, count: number): Uint32Array {
  if (face.length % 3 !== 0) reject(spec, `has ${face.length} face indices`, 'Give three for each triangle.');
  return Uint32Array.from(face, (index) => {
    if (Number.isInteger(index) && index >= 0 && index < count) return index;
    reject(spec, `has a face with vertex ${index}`, `Its vertices count from 0 to ${count - 1}.`);
  });
}

/** Without faces, the mesh is the convex hull of its vertices. */
export function meshFromLists(spec: Spec, { vertex, normal, texcoord, face }: VertexLists): TriangleMesh {
  const positions = Float32Array.from(vertex);
  const count = positions.length / 3;
  if (!Number.isInteger(count) || count < 4) {
    reject(spec, `has ${positions.length} vertex coordinates`, 'Give x, y and z for at least four vertices.');
  }
  if (!positions.every(Number.isFinite)) reject(spec, 'has a vertex that is not finite', 'Repair the mesh.');
  if (texcoord.length > 0 && texcoord.length !== count * 2) {
    reject(spec, `has ${texcoord.length} texture coordinates for ${count} vertices`, 'Give two for each vertex.');
  }
  if (normal.length % positions.length !== 0) {
    reject(spec, `has ${normal.length} normal coordinates for ${count} vertices`, 'Give three for each vertex.');
  }
  const indices = face.length > 0 ? checkedFaces(spec, face, count) : hullFaces(spec, positions);
  const mesh: TriangleMesh = { positions, indices };
  if (texcoord.length > 0)
    mesh.uvs = { values: Float32Array.from(texcoord, (value, at) => (at % 2 ? 1 - value : value)) };
  if (normal.length > 0) {
    // Touch sensors list a whole frame for each vertex, with the normal first.
    const stride = normal.length / positions.length;
    mesh.normals = { values: Float32Array.from(normal), indices: indices.map((index) => index * stride) };
    normalizeVectors(mesh.normals.values);
    if (countZeroNormals(mesh) > 0) delete mesh.normals;
  }
  return face.length > 0 || hullLimit(spec) ? withHullPoints(weldMesh(mesh), positions) : weldMesh(mesh);
}
