import type { GLTF } from '@gltf-transform/core';
import { bytesOf, type Container } from './container.js';
import { extensionOf, invalid, isCount } from './json.js';

export const MESHOPT_EXTENSIONS = ['EXT_meshopt_compression', 'KHR_meshopt_compression'];

/** Beyond what the format can reach, even on constant data. */
const MOST_MESHOPT_EXPANSION = 2048;

/** What the specification allows. The decoder does not check, and may overrun its memory. */
const isIndexSize = (stride: number): boolean => stride === 2 || stride === 4;
const MODES = new Map<string, (count: number, stride: number) => boolean>([
  ['ATTRIBUTES', (_, stride) => stride > 0 && stride <= 256 && stride % 4 === 0],
  ['TRIANGLES', (count, stride) => count % 3 === 0 && isIndexSize(stride)],
  ['INDICES', (_, stride) => isIndexSize(stride)],
]);
const FILTERS = new Map<string, (stride: number) => boolean>([
  ['NONE', () => true],
  ['OCTAHEDRAL', (stride) => stride === 4 || stride === 8],
  ['COLOR', (stride) => stride === 4 || stride === 8],
  ['QUATERNION', (stride) => stride === 8],
  ['EXPONENTIAL', (stride) => stride % 4 === 0],
]);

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
  if (!MODES.get(mode)?.(count, byteStride) || !FILTERS.get(filter ?? 'NONE')?.(byteStride)) damaged();
  if (!isCount(count) || !isCount(byteStride) || count * byteStride > compressed.length * MOST_MESHOPT_EXPANSION)
    damaged();
  container.budget.spend(count * byteStride);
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
export async function readBufferViews(container: Container): Promise<Uint8Array[]> {
  const views: Uint8Array[] = [];
  for (const view of container.json.bufferViews ?? []) views.push(await readView(container, view));
  return views;
}
