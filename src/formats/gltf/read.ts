import { parse } from 'node:path';
import { transformMesh } from '../../geometry/transform-mesh.js';
import { weldMesh } from '../../geometry/weld.js';
import { joinMeshes, withMaterial } from '../../model/join-meshes.js';
import type { Mesh } from '../../model/mesh.js';
import type { SourceFile } from '../../support/source-file.js';
import type { MeshContext, MeshFile } from '../mesh-format.js';
import { readAccessors } from './accessors.js';
import { readBufferViews } from './buffer-views.js';
import { openContainer } from './container.js';
import { checkRequiredExtensions, reportOtherFeatures } from './features.js';
import type { GltfFile } from './file.js';
import { invalid, itemAt } from './json.js';
import { readMaterial, type GltfMaterial } from './material.js';
import { readPrimitive } from './primitive.js';
import { listPlacements, type Placement } from './scene.js';
import { TextureReader } from './texture.js';

function memoize<T>(compute: (index: number) => T): (index: number) => T {
  const results = new Map<number, T>();
  return (index) => {
    if (!results.has(index)) results.set(index, compute(index));
    return results.get(index) as T;
  };
}

function readMesh(file: GltfFile, index: number, materialAt: (index: number) => GltfMaterial): Mesh | undefined {
  const { name = '', primitives } = itemAt(file.json.meshes, index, 'mesh', file.at);
  const pieces = primitives.flatMap((primitive) => {
    // Deferred, so that the textures of dropped lines and points are not loaded.
    const look = (): GltfMaterial | undefined =>
      primitive.material === undefined ? undefined : materialAt(primitive.material);
    const triangles = readPrimitive(file, primitive, () => look()?.uvSet ?? 0);
    return triangles ? [withMaterial(triangles, name, look()?.material)] : [];
  });
  return pieces.length > 0 ? joinMeshes(name, pieces) : undefined;
}

function allFinite(values: Float32Array): boolean {
  for (let at = 0; at < values.length; at++) if (!Number.isFinite(values[at])) return false;
  return true;
}

function place({ at }: GltfFile, mesh: Mesh, placement: Placement): Mesh {
  const name = placement.name || mesh.name || parse(at.file).name;
  const moved = transformMesh(mesh, placement.matrix);
  if (!allFinite(moved.positions)) {
    invalid(`"${name}" has a coordinate that is not a finite number`, at, 'Repair the mesh and export it again.');
  }
  // Rounding can make positions equal that were not.
  return { ...(moved === mesh ? mesh : weldMesh(moved)), name, parts: mesh.parts };
}

async function readMeshes(source: SourceFile, context: MeshContext): Promise<Mesh[]> {
  const container = openContainer(source, context);
  const { json, at } = container;
  checkRequiredExtensions(json, at);
  const views = await readBufferViews(container);
  const file: GltfFile = { json, at, views, accessors: await readAccessors(container, views), context };
  reportOtherFeatures(file);

  const textures = new TextureReader(file);
  const materialAt = memoize((index) => readMaterial(file, index, textures));
  const meshAt = memoize((index) => readMesh(file, index, materialAt));
  return listPlacements(file).flatMap((placement) => {
    const mesh = meshAt(placement.mesh);
    return mesh ? [place(file, mesh, placement)] : [];
  });
}

/** Reads the default scene of a glTF or GLB file, as one mesh per placed node. */
export async function readGltf(source: SourceFile, context: MeshContext): Promise<MeshFile> {
  try {
    return { meshes: await readMeshes(source, context), upAxis: 'Y', inMetres: true };
  } catch (error) {
    // The JSON is not checked against the schema, so an absent or mistyped property shows up as a TypeError.
    if (!(error instanceof TypeError)) throw error;
    invalid(`the file does not have the structure of glTF (${error.message})`, { file: source.path });
  }
}
