import { Matrix4 } from 'three/src/math/Matrix4.js';
import { Quaternion } from 'three/src/math/Quaternion.js';
import { Vector3 } from 'three/src/math/Vector3.js';
import { identityPose } from '../geometry/pose.js';
import { transformMesh } from '../geometry/transform-mesh.js';
import type { Material } from '../model/appearance.js';
import type { Asset } from '../model/asset.js';
import { joinMeshes } from '../model/join-meshes.js';
import type { Mesh, MeshPart } from '../model/mesh.js';
import { asTexturedMesh } from '../model/shape-mesh.js';
import type { Shape } from '../model/shape.js';
import { groupBy, withoutUndefined } from '../support/collections.js';
import { measuredShapes } from './replace-colliders.js';

/** The parts, with `material` on the triangles between them. Its projection is already in the UVs. */
function filledParts({ parts, indices }: Mesh, { projection, ...material }: Material): MeshPart[] {
  const filled: MeshPart[] = [];
  let next = 0;
  const fillTo = (end: number): void => {
    if (end > next) filled.push({ firstTriangle: next, triangleCount: end - next, material });
  };
  for (const part of parts) {
    fillTo(part.firstTriangle);
    filled.push(part);
    next = part.firstTriangle + part.triangleCount;
  }
  fillTo(indices.length / 3);
  return filled;
}

function inBodyFrame({ geometry, material, pose }: Shape): Mesh {
  const { mesh, scale } = asTexturedMesh(geometry, material);
  const turn = new Quaternion(...pose.rotation);
  const moved = transformMesh(mesh, new Matrix4().compose(new Vector3(...pose.position), turn, new Vector3(...scale)));
  return material ? { ...moved, parts: filledParts(mesh, material) } : moved;
}

function merge(shapes: readonly Shape[], assetName: string): Shape {
  const [{ body, source, mujoco }] = shapes;
  const mesh = joinMeshes(`${body ?? assetName}_merged`, shapes.map(inBodyFrame));
  const group = shapes.every((shape) => shape.mujoco?.group === mujoco?.group) ? mujoco?.group : undefined;
  const notes = shapes.flatMap((shape) => Object.entries(shape.notes ?? {}));
  return withoutUndefined<Shape>({
    name: '',
    body,
    source,
    pose: identityPose(),
    geometry: { type: 'mesh', mesh, scale: [1, 1, 1] },
    visible: true,
    mujoco: group === undefined ? undefined : { group },
    notes: notes.length > 0 ? Object.fromEntries(notes) : undefined,
  });
}

/** Makes one mesh of the visible meshes of each body. Colliders stay apart, since merging would change their hulls. */
export function mergeMeshes(asset: Asset): Asset {
  const measured = measuredShapes(asset);
  const seen = asset.shapes.filter(({ visible, geometry }) => visible && geometry.type === 'mesh');
  const onBody = groupBy(seen, ({ body }) => body);
  const shapes = asset.shapes.flatMap((shape) => {
    const group = onBody.get(shape.body) ?? [];
    if (group.length < 2 || !group.includes(shape)) return [shape];
    const hidden = shape.collider || measured.has(shape.name) ? [{ ...shape, visible: false }] : [];
    return shape === group[0] ? [merge(group, asset.name), ...hidden] : hidden;
  });
  return { ...asset, shapes };
}
