import type { GLTF } from '@gltf-transform/core';
import { countZeroNormals, flatNormals, normalizeVectors, replaceZeroNormals } from '../../geometry/normals.js';
import type { TriangleMesh } from '../../geometry/triangle-mesh.js';
import { layoutOf, readFloats, readIntegers } from './accessors.js';
import { reportDropped, type GltfFile } from './file.js';
import { invalid } from './json.js';

const POINTS = 0;
const TRIANGLES = 4;
const TRIANGLE_STRIP = 5;
const TRIANGLE_FAN = 6;

type Attributes = Partial<Record<string, number>>;

/** Unrolls a strip or a fan. Triangles that repeat a vertex only stitch strips together. */
function unroll(vertices: Uint32Array, mode: number): Uint32Array {
  const indices = new Uint32Array(Math.max(vertices.length - 2, 0) * 3);
  let length = 0;
  for (let first = 0; first + 2 < vertices.length; first++) {
    const odd = mode === TRIANGLE_STRIP ? first % 2 : 0;
    const a = vertices[mode === TRIANGLE_STRIP ? first : 0];
    const b = vertices[first + 1 + odd];
    const c = vertices[first + 2 - odd];
    if (a === b || b === c || a === c) continue;
    indices[length++] = a;
    indices[length++] = b;
    indices[length++] = c;
  }
  return indices.subarray(0, length);
}

function readIndices(
  file: GltfFile,
  { indices, mode = TRIANGLES }: GLTF.IMeshPrimitive,
  vertexCount: number,
): Uint32Array {
  const vertices =
    indices === undefined ? new Uint32Array(vertexCount).map((_, vertex) => vertex) : readIntegers(file, indices);
  for (let at = 0; at < vertices.length; at++) {
    if (vertices[at] >= vertexCount)
      invalid(`a triangle uses vertex ${vertices[at]}, but its mesh has only ${vertexCount}`, file.at);
  }
  if (mode !== TRIANGLES) {
    file.budget.spend(vertices.byteLength * 3);
    return unroll(vertices, mode);
  }
  if (vertices.length % 3 !== 0)
    invalid(`a triangle list has ${vertices.length} corners, which is no multiple of 3`, file.at);
  return vertices;
}

function zeroNonFinite(file: GltfFile, values: Float32Array, noun: string): void {
  let repaired = false;
  for (let at = 0; at < values.length; at++) {
    if (Number.isFinite(values[at])) continue;
    values[at] = 0;
    repaired = true;
  }
  if (repaired) file.context.diagnostics.warn('mesh-repaired', `${noun} that are not finite were set to 0`, file.at);
}

function addNormals({ context, at }: GltfFile, mesh: TriangleMesh, values: Float32Array): void {
  normalizeVectors(values);
  mesh.normals = { values };
  const missing = countZeroNormals(mesh);
  if (missing === 0) return;
  mesh.normals = missing < mesh.indices.length ? replaceZeroNormals(mesh, flatNormals(mesh)) : undefined;
  context.diagnostics.info(
    'mesh-repaired',
    'normals that are zero or not finite were replaced with those of the faces',
    at,
  );
}

function addUvs(file: GltfFile, mesh: TriangleMesh, values: Float32Array): void {
  zeroNonFinite(file, values, 'texture coordinates');
  for (let at = 1; at < values.length; at += 2) values[at] = 1 - values[at];
  mesh.uvs = { values };
}

function hasVertexAlpha(file: GltfFile, colors: number): boolean {
  return (
    layoutOf(file, colors).width === 4 && readFloats(file, colors, 4).some((value, at) => at % 4 === 3 && value < 1)
  );
}

/** The triangles of a primitive, not welded, with texture coordinate set `uvSet`. */
export function readPrimitive(
  file: GltfFile,
  primitive: GLTF.IMeshPrimitive,
  uvSet: () => number,
): TriangleMesh | undefined {
  const attributes: Attributes = primitive.attributes;
  const { mode = TRIANGLES, material } = primitive;
  if (attributes.POSITION === undefined) return undefined;
  if (![TRIANGLES, TRIANGLE_STRIP, TRIANGLE_FAN].includes(mode)) {
    reportDropped(
      file,
      `${mode === POINTS ? 'points' : 'lines'} were dropped`,
      'Convert them to triangles before exporting if they matter.',
    );
    return undefined;
  }
  const positions = readFloats(file, attributes.POSITION, 3);
  const vertexCount = positions.length / 3;
  const mesh: TriangleMesh = { positions, indices: readIndices(file, primitive, vertexCount) };
  if (mesh.indices.length === 0) return undefined;

  const read = (name: string, width: number): Float32Array | undefined => {
    const index = attributes[name];
    const values = index === undefined ? undefined : readFloats(file, index, width);
    if (values && values.length < vertexCount * width)
      invalid(`a mesh has fewer ${name} values than positions`, file.at);
    return values?.subarray(0, vertexCount * width);
  };
  const normals = read('NORMAL', 3);
  if (normals) addNormals(file, mesh, normals);
  const uvs = read(`TEXCOORD_${uvSet()}`, 2);
  if (uvs) addUvs(file, mesh, uvs);
  const colors = read('COLOR_0', 3);
  if (colors) zeroNonFinite(file, colors, 'vertex colours');
  if (colors?.some((channel) => channel !== 1)) mesh.colors = { values: colors };

  const alphaMode = material === undefined ? undefined : file.json.materials?.[material]?.alphaMode;
  if (
    alphaMode &&
    alphaMode !== 'OPAQUE' &&
    attributes.COLOR_0 !== undefined &&
    hasVertexAlpha(file, attributes.COLOR_0)
  ) {
    reportDropped(file, 'the opacity in vertex colours was dropped');
  }
  if (primitive.targets?.length) reportDropped(file, 'morph targets were dropped; meshes have their base shape');
  return mesh;
}
