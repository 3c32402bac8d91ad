import { boundsOf } from '../../geometry/bounds.js';
import { roundingWithin } from '../../geometry/solid/close.js';
import { planMends, type MeshMend } from '../../geometry/solid/mend.js';
import { norm, subtract, vectorAt } from '../../geometry/vector.js';
import type { Asset } from '../../model/asset.js';
import type { Mesh } from '../../model/mesh.js';
import type { MeshGeometry } from '../../model/shape-mesh.js';
import type { Shape } from '../../model/shape.js';
import { groupBy, remember } from '../../support/collections.js';
import type { Diagnostics, SourceLocation } from '../../support/diagnostics.js';
import { applyMend } from './apply-mend.js';
import { brief, reportRepair } from './report.js';

type MeshShape = Shape & { geometry: MeshGeometry };

// Where solids touch, mending one can show how to mend the next.
const MOST_PASSES = 4;
const HINT = 'To mend it for good, export the mesh as a closed solid with its faces outwards.';

function describeMend(mesh: Mesh, { positions, reversed }: MeshMend): string[] {
  const changes: string[] = [];
  let widest = 0;
  for (let vertex = 0; vertex < positions.length / 3; vertex++) {
    widest = Math.max(widest, norm(subtract(vectorAt(positions, vertex), vectorAt(mesh.positions, vertex))));
  }
  const count = reversed.reduce((sum, isReversed) => sum + isReversed, 0);
  // Rounding leaves such seams in many a sound mesh, and they alone are no reason to change it.
  if (count === 0 && widest <= roundingWithin(boundsOf(positions))) return [];
  if (widest > 0) changes.push(`had open seams up to ${brief(widest)} wide, before scaling; they are welded shut`);
  if (count === reversed.length) changes.push(`was inside out; its ${count} triangles now face the other way`);
  else if (count > 0)
    changes.push(`had ${count} of ${reversed.length} triangles wound the wrong way; they now face the other way`);
  return changes;
}

/** Mends the objects of one file, which may only be closed together. A sound one is returned as it is. */
export function mendMeshes(
  given: readonly Mesh[],
  facesOutwards: boolean,
  source: SourceLocation | undefined,
  diagnostics: Diagnostics,
): readonly Mesh[] {
  let meshes = given;
  for (let pass = 0; pass < MOST_PASSES; pass++) {
    const before = meshes;
    meshes = planMends(before, facesOutwards).map((mend, index) => {
      const mesh = before[index];
      const label = `mesh "${mesh.name}"${given.length > 1 ? ` (object ${index + 1} of ${given.length})` : ''}`;
      const changes = describeMend(mesh, mend);
      for (const change of changes) reportRepair({ label, source, diagnostics }, change, HINT);
      return changes.length > 0 ? applyMend(mesh, mend) : mesh;
    });
    if (meshes.every((mesh, index) => mesh === before[index])) break;
  }
  return meshes;
}

/** Scenery that collides with its very triangles may face inwards on purpose. */
const mayBeRoom = ({ body, collider }: Shape): boolean => body === null && collider?.approximation === 'none';

/** Welds the seams of collision meshes, and winds them outwards. A mesh that several shapes use is mended once. */
export function repairMeshes(asset: Asset, diagnostics: Diagnostics): Asset {
  // A mesh that is read on its own gets its collider later, if not here.
  const isBare = asset.isProp === true && !asset.shapes.some(({ collider }) => collider);
  const shapes = asset.shapes.filter(
    (shape): shape is MeshShape => shape.geometry.type === 'mesh' && (isBare || shape.collider !== undefined),
  );
  const files = groupBy(shapes, (shape) =>
    JSON.stringify([shape.body, shape.source, shape.pose, shape.geometry.scale, mayBeRoom(shape)]),
  );

  const ids = new Map<Mesh, number>();
  const known = new Map<string, readonly Mesh[]>();
  const changed = new Map<Shape, Shape>();
  for (const objects of files.values()) {
    const meshes = objects.map(({ geometry }) => geometry.mesh);
    const facesOutwards = !mayBeRoom(objects[0]);
    const key = [facesOutwards, ...meshes.map((mesh) => remember(ids, mesh, () => ids.size))].join();
    const mended = remember(known, key, () => mendMeshes(meshes, facesOutwards, objects[0].source, diagnostics));
    objects.forEach((shape, index) => {
      const mesh = mended[index];
      if (mesh !== meshes[index]) changed.set(shape, { ...shape, geometry: { ...shape.geometry, mesh } });
    });
  }
  return { ...asset, shapes: asset.shapes.map((shape) => changed.get(shape) ?? shape) };
}
