import { Matrix4 } from 'three/src/math/Matrix4.js';
import { Quaternion } from 'three/src/math/Quaternion.js';
import { Vector3 } from 'three/src/math/Vector3.js';
import { concatenateMeshes } from '../geometry/concatenate.js';
import { compose } from '../geometry/pose.js';
import { transformMesh } from '../geometry/transform-mesh.js';
import type { Asset } from '../model/asset.js';
import { drawnShapes } from '../model/drawn-shapes.js';
import { joinMeshes } from '../model/join-meshes.js';
import type { Mesh } from '../model/mesh.js';
import { byName, lookUp } from '../support/collections.js';
import { fail } from '../support/diagnostics.js';
import type { OutputFile, WriteContext } from './format.js';
import { Losses } from './losses.js';
import { Surfaces } from './surfaces.js';

/** Writes a whole asset, as modelled, as one OBJ or STL mesh in metres with Z up. */
export function writePosedMesh(asset: Asset, context: WriteContext): Promise<OutputFile[]> {
  const { fileName, diagnostics } = context;
  const isStl = /\.stl$/i.test(fileName);
  const shapes = drawnShapes(asset);
  if (shapes.length === 0) {
    const hint =
      asset.particles.length > 0 ? 'Write particles as USD or .kiln.' : 'Write a format that holds links alone.';
    fail('mesh-empty', `"${asset.name}" has no shapes to write`, undefined, hint);
  }
  const losses = new Losses(isStl ? 'STL' : 'OBJ', diagnostics);
  losses.physics(asset);
  losses.shared('the frame of', asset.frames);
  losses.lists(asset, ['sites', 'cameras', 'lights']);

  const bodies = byName(asset.bodies);
  const surfaces = new Surfaces(diagnostics);
  const painted = shapes.map((shape) => surfaces.painted(shape));
  const meshes = painted.map(({ mesh, scale }, index): Mesh => {
    const { body, pose } = shapes[index];
    const { position, rotation } = body === null ? pose : compose(lookUp(bodies, body).pose, pose);
    const matrix = new Matrix4().compose(new Vector3(...position), new Quaternion(...rotation), new Vector3(...scale));
    return transformMesh(
      isStl ? { name: '', parts: [], positions: mesh.positions, indices: mesh.indices } : mesh,
      matrix,
    );
  });
  if (!isStl) return context.encodeMesh(joinMeshes(asset.name, meshes), fileName);

  losses.shared(
    'the materials and colours of',
    shapes
      .filter((_, index) => painted[index].mesh.parts.length > 0 || painted[index].mesh.colors)
      .map(({ frame, body, name, source }) => ({ name: frame ?? body ?? (name || 'world'), source })),
  );
  return context.encodeMesh({ ...concatenateMeshes(meshes), name: asset.name, parts: [] }, fileName);
}
