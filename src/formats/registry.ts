import { extname } from 'node:path';
import type { AssetReader, AssetWriter } from './format.js';
import type { MeshReader } from './mesh-format.js';

type Loaders<T> = Map<string, () => Promise<T>>;

const urdf = async (): Promise<AssetReader> => (await import('./urdf/read.js')).readUrdf;
const gltf = async (): Promise<MeshReader> => (await import('./gltf/read.js')).readGltf;
const usd = async (): Promise<AssetWriter> => (await import('./usd/write.js')).writeUsd;

export const ASSET_READERS: Loaders<AssetReader> = new Map([
  ['.urdf', urdf],
  ['.xml', urdf],
]);

export const MESH_READERS: Loaders<MeshReader> = new Map([
  ['.stl', async () => (await import('./stl/read.js')).readStl],
  ['.obj', async () => (await import('./obj/read.js')).readObj],
  ['.dae', async () => (await import('./collada/read.js')).readCollada],
  ['.gltf', gltf],
  ['.glb', gltf],
]);

export const ASSET_WRITERS: Loaders<AssetWriter> = new Map([
  ['.usda', usd],
  ['.usdc', usd],
  ['.usd', usd],
]);

export function extensionOf(path: string): string {
  return extname(path).toLowerCase();
}

export function listExtensions(loaders: Loaders<unknown>): string {
  return [...loaders.keys()].join(', ');
}
