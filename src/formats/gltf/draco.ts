import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { GLTF } from '@gltf-transform/core';
import draco, { type DataType, type DecoderModule } from 'draco3dgltf';
import { SimkilnError } from '../../support/diagnostics.js';
import { layoutOf } from './accessors.js';
import { DRACO_EXTENSION, type Components, type GltfFile } from './file.js';
import { extensionOf, invalid, isCount, itemAt } from './json.js';

const PAGE_SIZE = 65536;
const DATA_TYPES: Record<number, DataType> = {
  5120: 'DT_INT8',
  5121: 'DT_UINT8',
  5122: 'DT_INT16',
  5123: 'DT_UINT16',
  5125: 'DT_UINT32',
  5126: 'DT_FLOAT32',
};
/** The decoder needs tables beside what it unpacks. */
const WORKING_FACTOR = 2;

interface Memory {
  buffer: ArrayBuffer;
  grow(pages: number): number;
}

declare const WebAssembly: {
  Module: new (code: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: Record<string, unknown> };
  Memory: new () => Memory;
};

/** Draco allocates whatever a stream declares, so its memory grows only as far as `ceiling`. */
interface Bounded {
  module: DecoderModule;
  limit: { ceiling: number; reached: boolean };
}

let code: object | undefined;
let idle: Bounded | undefined;

async function startDecoder(): Promise<Bounded> {
  const limit = { ceiling: Infinity, reached: false };
  const instantiateWasm = (imports: object, receive: (instance: object) => void): object => {
    code ??= new WebAssembly.Module(
      readFileSync(createRequire(import.meta.url).resolve('draco3dgltf/draco_decoder_gltf.wasm')),
    );
    const instance = new WebAssembly.Instance(code, imports);
    const memory = Object.values(instance.exports).find((item) => item instanceof WebAssembly.Memory) as Memory;
    const grow = memory.grow.bind(memory);
    memory.grow = (pages) => {
      limit.reached = memory.buffer.byteLength + pages * PAGE_SIZE > limit.ceiling;
      if (limit.reached) throw new RangeError('no more memory');
      return grow(pages);
    };
    receive(instance);
    return instance.exports;
  };
  return { module: await draco.createDecoderModule({ instantiateWasm, printErr: () => undefined }), limit };
}

function unpack(file: GltfFile, module: DecoderModule, primitive: GLTF.IMeshPrimitive): void {
  const { json, views, budget, unpacked, at } = file;
  const { bufferView, attributes } = extensionOf(primitive, DRACO_EXTENSION) as {
    bufferView: number;
    attributes: Record<string, number>;
  };
  const accessors = [primitive.indices, ...Object.keys(attributes).map((name) => primitive.attributes[name])];
  if (accessors.every((index) => index === undefined || unpacked.has(index))) return;

  const bytes = itemAt(views, bufferView, 'buffer view', at);
  const [decoder, mesh] = [new module.Decoder(), new module.Mesh()];
  if (!decoder.DecodeArrayToMesh(bytes, bytes.length, mesh).ok()) throw new RangeError('not decoded');
  budget.spend(mesh.num_faces() * 12);
  const copyOut = (target: Components, write: (size: number, pointer: number) => boolean): Components => {
    const pointer = module._malloc(target.byteLength);
    if (pointer === 0 || !write(target.byteLength, pointer)) throw new RangeError('not copied');
    new Uint8Array(target.buffer).set(module.HEAPU8.subarray(pointer, pointer + target.byteLength));
    module._free(pointer);
    return target;
  };
  if (primitive.indices !== undefined) {
    const corners = new Uint32Array(mesh.num_faces() * 3);
    unpacked.set(
      primitive.indices,
      copyOut(corners, (...into) => decoder.GetTrianglesUInt32Array(mesh, ...into)),
    );
  }
  for (const [name, id] of Object.entries(attributes)) {
    if (!Object.hasOwn(primitive.attributes, name)) continue;
    const index = primitive.attributes[name];
    const { Type, width } = layoutOf(file, index);
    const type = module[DATA_TYPES[itemAt(json.accessors, index, 'accessor', at).componentType]];
    const attribute = decoder.GetAttributeByUniqueId(mesh, id);
    if (!isCount(id) || attribute.ptr === 0 || attribute.num_components() !== width)
      throw new RangeError('no such attribute');
    budget.spend(mesh.num_points() * width * Type.BYTES_PER_ELEMENT);
    const values = new Type(mesh.num_points() * width);
    unpacked.set(
      index,
      copyOut(values, (...into) => decoder.GetAttributeDataArrayForAllPoints(mesh, attribute, type, ...into)),
    );
  }
  module.destroy(mesh);
  module.destroy(decoder);
}

/** Fills `file.unpacked` with the accessors of these primitives. */
export async function unpackDraco(file: GltfFile, primitives: readonly GLTF.IMeshPrimitive[]): Promise<void> {
  const decoder = idle ?? (await startDecoder());
  // One that fails is left in an unknown state, and is not used again.
  idle = undefined;
  Object.assign(decoder.limit, { ceiling: file.budget.remaining * WORKING_FACTOR, reached: false });
  try {
    for (const primitive of primitives) unpack(file, decoder.module, primitive);
  } catch (error) {
    if (error instanceof SimkilnError) throw error;
    if (decoder.limit.reached) file.budget.refuse();
    invalid('the Draco-compressed data is damaged', file.at);
  }
  idle = decoder;
}
