import { readGltf } from '../../../src/formats/gltf/read.js';
import { tetrahedron } from '../../geometry/surface.js';
import { meshReaderError, runMeshReader } from '../mesh-context.js';

const COMPONENT_TYPES = {
  Int8Array: 5120,
  Uint8Array: 5121,
  Int16Array: 5122,
  Uint16Array: 5123,
  Uint32Array: 5125,
  Float32Array: 5126,
};

/** A glTF file of one tetrahedron, for a test to change. */
export class Sample {
  data = Buffer.alloc(0);
  json = {
    asset: { version: '2.0' },
    scenes: [{ nodes: [0] }],
    nodes: [{ mesh: 0 }],
    meshes: [],
    accessors: [],
    bufferViews: [],
  };
  primitive;

  constructor() {
    const { positions, indices } = tetrahedron();
    this.primitive = {
      attributes: { POSITION: this.accessor(positions, 3) },
      indices: this.accessor(Uint8Array.from(indices), 1),
    };
    this.json.meshes.push({ primitives: [this.primitive] });
  }

  view(array, extra = {}) {
    const byteOffset = this.data.length;
    const bytes = new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
    this.data = Buffer.concat([this.data, bytes, Buffer.alloc(-bytes.length & 3)]);
    return this.json.bufferViews.push({ buffer: 0, byteOffset, byteLength: bytes.length, ...extra }) - 1;
  }

  accessor(array, width, extra = {}) {
    const type = { 1: 'SCALAR', 16: 'MAT4' }[width] ?? `VEC${width}`;
    const componentType = COMPONENT_TYPES[array.constructor.name];
    return (
      this.json.accessors.push({
        bufferView: this.view(array),
        componentType,
        type,
        count: array.length / width,
        ...extra,
      }) - 1
    );
  }

  text(uri = `data:application/octet-stream;base64,${this.data.toString('base64')}`) {
    return JSON.stringify({ ...this.json, buffers: [{ uri, byteLength: this.data.length }] }, null, 1);
  }

  glb() {
    const text = JSON.stringify({ ...this.json, buffers: [{ byteLength: this.data.length }] });
    const word = (value) => Buffer.from(Uint32Array.of(value).buffer);
    const chunk = (type, bytes) => [word(bytes.length), Buffer.from(type), bytes];
    const body = Buffer.concat([
      ...chunk('JSON', Buffer.from(text + ' '.repeat(-text.length & 3))),
      ...chunk('BIN\0', this.data),
    ]);
    return Buffer.concat([Buffer.from('glTF'), word(2), word(12 + body.length), body]);
  }

  read(companions = {}) {
    return read(this.glb(), companions);
  }
}

export const read = (content, companions = {}) => runMeshReader(readGltf, 'part.glb', content, companions);
export const refusal = (content) => meshReaderError(readGltf, 'part.glb', content);
