import { extname } from 'node:path';
import type { WriteOptions } from '../schemas/options.js';
import { lookUp } from '../support/collections.js';
import type { Diagnostics } from '../support/diagnostics.js';
import { asBuffer, type SourceFile } from '../support/source-file.js';
import type { AssetReader, AssetWriter, MeshWriter, WriteContext } from './format.js';
import type { MeshReader } from './mesh-format.js';
import type { GridReader } from './terrain/grid.js';

const SNIFFED_BYTES = 16384;

type Loaders<T> = Map<string, () => Promise<T>>;

const xml = async (): Promise<AssetReader> => (await import('./xml-description.js')).readXmlDescription;
const mesh = async (): Promise<AssetReader> => (await import('./mesh-asset.js')).readMeshAsset;
const stage = async (): Promise<AssetReader> => (await import('./usd/read.js')).readUsd;
const gltf = async (): Promise<MeshReader> => (await import('./gltf/read.js')).readGltf;
const mjcf = async (): Promise<AssetWriter> => (await import('./mjcf/write.js')).writeMjcf;
const usd = async (): Promise<AssetWriter> => (await import('./usd/write.js')).writeUsd;
const posedMesh = async (): Promise<AssetWriter> => (await import('./posed-mesh.js')).writePosedMesh;

export const MESH_READERS: Loaders<MeshReader> = new Map([
  ['.stl', async () => (await import('./stl/read.js')).readStl],
  ['.obj', async () => (await import('./obj/read.js')).readObj],
  ['.dae', async () => (await import('./collada/read.js')).readCollada],
  ['.fbx', async () => (await import('./fbx/read.js')).readFbx],
  ['.gltf', gltf],
  ['.glb', gltf],
]);

export const ASSET_READERS: Loaders<AssetReader> = new Map([
  ['.urdf', xml],
  ['.xacro', xml],
  ['.xml', xml],
  ['.mjcf', xml],
  ['.kiln', async () => (await import('./kiln/read.js')).readKiln],
  ['.msh', async () => (await import('./cells/gmsh/read.js')).readMsh],
  ['.vtk', async () => (await import('./cells/vtk/read.js')).readVtk],
  ...['.usd', '.usda', '.usdc', '.usdz'].map((extension) => [extension, stage] as const),
  ...[...MESH_READERS.keys()].map((extension) => [extension, mesh] as const),
]);

const terrain = (loadGrid: () => Promise<GridReader>) => async (): Promise<AssetReader> => {
  const [{ readTerrain }, readGrid] = await Promise.all([import('./terrain/read.js'), loadGrid()]);
  return (source, context) => Promise.resolve(readTerrain(source, context, readGrid));
};
const table = terrain(async () => (await import('./terrain/csv.js')).readCsvGrid);

/** Most such files are textures or data, so they are assets only where they are named, and never by being in a folder. */
export const TERRAIN_READERS: Loaders<AssetReader> = new Map([
  ['.png', terrain(async () => (await import('./terrain/png.js')).readPngGrid)],
  ['.npy', terrain(async () => (await import('./terrain/npy.js')).readNpyGrid)],
  ['.csv', table],
  ['.tsv', table],
  ['.asc', terrain(async () => (await import('./terrain/esri.js')).readEsriGrid)],
]);

export const MESH_WRITERS: Loaders<MeshWriter> = new Map([
  ['.stl', async () => (await import('./stl/write.js')).writeStl],
  ['.obj', async () => (await import('./obj/write.js')).writeObj],
]);

export const ASSET_WRITERS: Loaders<AssetWriter> = new Map([
  ['.usda', usd],
  ['.usdc', usd],
  ['.usd', usd],
  ['.usdz', usd],
  ['.xml', mjcf],
  ['.mjcf', mjcf],
  ['.mjb', async () => (await import('./mjcf/write-mjb.js')).writeMjb],
  ['.kiln', async () => (await import('./kiln/write.js')).writeKiln],
  ['.urdf', async () => (await import('./urdf/write.js')).writeUrdf],
  ['.glb', async () => (await import('./gltf/write.js')).writeGlb],
  ['.msh', async () => (await import('./cells/gmsh/write.js')).writeMsh],
  ['.obj', posedMesh],
  ['.stl', posedMesh],
]);

/** Outputs that show an asset, and do not hold it. */
export const PICTURE_EXTENSIONS = ['.png', '.npy'];
export const OUTPUT_EXTENSIONS = [...ASSET_WRITERS.keys(), ...PICTURE_EXTENSIONS];

export function extensionOf(path: string): string {
  return extname(path).toLowerCase();
}

export function writeContext(fileName: string, options: WriteOptions, diagnostics: Diagnostics): WriteContext {
  return {
    fileName,
    options,
    diagnostics,
    encodeMesh: async (mesh, path) => (await lookUp(MESH_WRITERS, extensionOf(path))())(mesh, path, diagnostics),
  };
}

/** By its extension, or if that says nothing, by its content. */
export function findAssetReader({ path, bytes }: SourceFile): (() => Promise<AssetReader>) | undefined {
  const known = ASSET_READERS.get(extensionOf(path)) ?? TERRAIN_READERS.get(extensionOf(path));
  if (known) return known;
  const head = asBuffer(bytes).toString('latin1', 0, SNIFFED_BYTES);
  if (/^(\xef\xbb\xbf)?\s*ncols\s/i.test(head)) return TERRAIN_READERS.get('.asc');
  return /<(robot|mujoco)[\s>]/.test(head) ? xml : undefined;
}

export function listExtensions(...loaders: Loaders<unknown>[]): string {
  return loaders.flatMap((each) => [...each.keys()]).join(', ');
}
