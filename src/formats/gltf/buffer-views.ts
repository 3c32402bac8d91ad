import type { GLTF } from '@gltf-transform/core';
import { bytesOf, type Container } from './container.js';
import { extensionOf, invalid } from './json.js';

export const MESHOPT_EXTENSIONS = ['EXT_meshopt_compression', 'KHR_meshopt_compression'];

/** Beyond what the format can reach, even on constant data. */
const MOST_MESHOPT_EXPANSION = 2048;

interface MeshoptView {
  buffer: number;
  byteOffset?: number;
  byteLength: number;
  byteStride: number;
  count: number;
  mode: string;
  filter?: string;
}

async function decompress(container: Container, view: MeshoptView): Promise<Uint8Array> {
  const { count, byteStride, mode, filter } = view;
  const compressed = bytesOf(container, view);
  const damaged = (): never => invalid('the meshopt-compressed data is damaged', container.at);
  if (!(count * byteStride <= compressed.length * MOST_MESHOPT_EXPANSION)) damaged();
  const { MeshoptDecoder } = await import('meshoptimizer/decoder');
  await MeshoptDecoder.ready;
  try {
    const bytes = new Uint8Array(count * byteStride);
    MeshoptDecoder.decodeGltfBuffer(bytes, count, byteStride, compressed, mode, filter);
    return bytes;
  } catch {
    return damaged();
  }
}

async function readView(container: Container, view: GLTF.IBufferView): Promise<Uint8Array> {
  const meshopt = MESHOPT_EXTENSIONS.map((name) => extensionOf(view, name)).find(Boolean);
  return meshopt ? decompress(container, meshopt as MeshoptView) : bytesOf(container, view);
}

/** The bytes of each buffer view, decompressed if need be. */
export function readBufferViews(container: Container): Promise<Uint8Array[]> {
  return Promise.all((container.json.bufferViews ?? []).map((view) => readView(container, view)));
}
