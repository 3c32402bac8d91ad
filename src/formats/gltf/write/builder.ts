import type { GLTF } from '@gltf-transform/core';
import { fail } from '../../../support/diagnostics.js';

type ListName =
  | 'accessors'
  | 'animations'
  | 'bufferViews'
  | 'cameras'
  | 'images'
  | 'materials'
  | 'meshes'
  | 'nodes'
  | 'samplers'
  | 'scenes'
  | 'textures';

const LIGHTS_EXTENSION = 'KHR_lights_punctual';
const TARGETS = { vertices: 34962, indices: 34963 };
const COMPONENTS = { float: 5126, short: 5123, integer: 5125 } as const;
const VECTOR_TYPES = { 1: 'SCALAR', 2: 'VEC2', 3: 'VEC3', 4: 'VEC4' } as const;
/** The largest 16-bit index means "restart" to a GPU, and so may not be used. */
const MOST_SHORT_VERTICES = 0xffff;

const paddingOf = (length: number): number => -length & 3;

function checkFits(name: string, value: unknown): unknown {
  if (typeof value !== 'number' || Number.isFinite(Math.fround(value))) return value;
  const message = `GLB holds numbers in single precision, and ${name} of ${value} does not fit`;
  fail('not-representable', message, undefined, 'Correct the size, position or colour that is so large.');
}

function words(...values: number[]): Buffer {
  const bytes = Buffer.alloc(4 * values.length);
  values.forEach((value, index) => bytes.writeUInt32LE(value, 4 * index));
  return bytes;
}

/** A GLB file under construction. glTF-Transform's writer is not used, since it drops transforms below 1e-5. */
export class GlbBuilder {
  private readonly json: GLTF.IGLTF = { asset: { version: '2.0', generator: 'simkiln' }, scene: 0 };
  private readonly lights: object[] = [];
  private readonly binary: Uint8Array[] = [];
  private binaryLength = 0;

  /** Returns the item's index. */
  add<K extends ListName>(list: K, item: NonNullable<GLTF.IGLTF[K]>[number]): number {
    const items: unknown[] = (this.json[list] ??= []);
    return items.push(item) - 1;
  }

  /** The `extensions` of an object that uses one. */
  extension(name: string, content: object): Record<string, unknown> {
    const used = (this.json.extensionsUsed ??= []);
    if (!used.includes(name)) used.push(name);
    return { [name]: content };
  }

  /** Returns the `extensions` of the node that has the light. */
  addLight(light: object): Record<string, unknown> {
    this.json.extensions = this.extension(LIGHTS_EXTENSION, { lights: this.lights });
    return { [LIGHTS_EXTENSION]: { light: this.lights.push(light) - 1 } };
  }

  addView({ buffer, byteOffset, byteLength }: ArrayBufferView, target?: number): number {
    const view = this.add('bufferViews', { buffer: 0, byteOffset: this.binaryLength, byteLength, target });
    this.binary.push(new Uint8Array(buffer, byteOffset, byteLength), new Uint8Array(paddingOf(byteLength)));
    this.binaryLength += byteLength + paddingOf(byteLength);
    return view;
  }

  addVectors(values: Float32Array, width: 2 | 3 | 4, bounds?: { min: number[]; max: number[] }): number {
    for (let at = 0; at < values.length; at++)
      if (!Number.isFinite(values[at])) checkFits('a vertex value', values[at]);
    return this.add('accessors', {
      bufferView: this.addView(values, TARGETS.vertices),
      componentType: COMPONENTS.float,
      count: values.length / width,
      type: VECTOR_TYPES[width],
      ...bounds,
    });
  }

  /** The times or the values of an animation. */
  addKeys(values: Float32Array, width: 1 | 3 | 4, bounds?: { min: number[]; max: number[] }): number {
    const layout = { componentType: COMPONENTS.float, count: values.length / width, type: VECTOR_TYPES[width] };
    return this.add('accessors', { bufferView: this.addView(values), ...layout, ...bounds });
  }

  addIndices(indices: Uint32Array, vertexCount: number): number {
    const isShort = vertexCount <= MOST_SHORT_VERTICES;
    return this.add('accessors', {
      bufferView: this.addView(isShort ? new Uint16Array(indices) : indices, TARGETS.indices),
      componentType: isShort ? COMPONENTS.short : COMPONENTS.integer,
      count: indices.length,
      type: 'SCALAR',
    });
  }

  finish(): Uint8Array {
    const { binary, binaryLength } = this;
    const buffers = binaryLength > 0 ? [{ byteLength: binaryLength }] : undefined;
    const text = Buffer.from(JSON.stringify({ ...this.json, buffers }, (_, value) => checkFits('a number', value)));
    const spaces = Buffer.alloc(paddingOf(text.length), ' ');
    const chunks: Uint8Array[] = [words(text.length + spaces.length), Buffer.from('JSON'), text, spaces];
    const all = buffers ? chunks.concat(words(binaryLength), Buffer.from('BIN\0'), binary) : chunks;
    const length = all.reduce((sum, chunk) => sum + chunk.length, 12);
    return Buffer.concat([Buffer.from('glTF'), words(2, length), ...all]);
  }
}
