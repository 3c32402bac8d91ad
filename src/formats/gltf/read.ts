import { parse } from 'node:path';
import { transformMesh } from '../../geometry/transform-mesh.js';
import { weldMesh } from '../../geometry/weld.js';
import { joinMeshes, withMaterial } from '../../model/join-meshes.js';
import type { Mesh } from '../../model/mesh.js';
import type { SourceFile } from '../../support/source-file.js';
import { checkRepeats } from '../expansion.js';
import type { MeshContext, MeshFile } from '../mesh-format.js';
import { readBufferViews } from './buffer-views.js';
import { openContainer } from './container.js';
import { checkRequiredExtensions, reportOtherFeatures } from './features.js';
import { DRACO_EXTENSION, type GltfFile } from './file.js';
import { extensionOf, invalid, itemAt, nameOf } from './json.js';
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
  const source = itemAt(file.json.meshes, index, 'mesh', file.at);
  const name = nameOf(source, file.at);
  const pieces = source.primitives.flatMap((primitive) => {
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
  const { json, size, budget, at } = container;
  checkRequiredExtensions(json, at);
  const views = await readBufferViews(container);
  const file: GltfFile = { json, at, views, unpacked: new Map(), size, budget, context };
  const packed = (json.meshes ?? [])
    .flatMap((mesh) => mesh.primitives)
    .filter((one) => extensionOf(one, DRACO_EXTENSION));
  if (packed.length > 0) await (await import('./draco.js')).unpackDraco(file, packed);
  reportOtherFeatures(file);

  const textures = new TextureReader(file);
  const materialAt = memoize((index) => readMaterial(file, index, textures));
  const meshAt = memoize((index) => readMesh(file, index, materialAt));
  const placements = listPlacements(file);
  checkRepeats(
    placements.map(({ mesh }) => meshAt(mesh)?.indices),
    at,
  );
  return placements.flatMap((placement) => {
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
