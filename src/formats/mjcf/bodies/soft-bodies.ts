import type { Material } from '../../../model/appearance.js';
import type { SoftBody } from '../../../model/deformable.js';
import { joinMeshes, withMaterial } from '../../../model/join-meshes.js';
import type { Mesh } from '../../../model/mesh.js';
import { withoutUndefined } from '../../../support/collections.js';
import { asMujoco } from '../mechanism/settings.js';
import type { Flex, Spec } from '../spec.js';
import type { BodyScope } from './scope.js';

function materialOf({ library, diagnostics }: BodyScope, look: Spec, mesh: Mesh): Material | undefined {
  const material = diagnostics.attempt(() => library.appearance(look, { type: 'mesh', mesh, scale: [1, 1, 1] }));
  // MuJoCo lays no texture on a flex or a skin that has no coordinates for it.
  return material && !mesh.uvs
    ? withoutUndefined({ ...material, textures: undefined, projection: undefined })
    : material;
}

function readLooks(scope: BodyScope, { look, skins, soft }: Flex): Pick<SoftBody, 'visual' | 'appearance'> {
  const { name, nodes, visual } = soft;
  if (skins.length === 0) {
    return {
      visual,
      appearance: materialOf(scope, look, visual ?? { name, positions: nodes, indices: new Uint32Array(), parts: [] }),
    };
  }
  const materials = skins.map((skin) => materialOf(scope, skin.look, skin.mesh));
  if (skins.length === 1) return { visual: skins[0].mesh, appearance: materials[0] };
  const meshes = skins.map(({ mesh }, index) => withMaterial(mesh, name, materials[index]));
  return { visual: joinMeshes(name, meshes) };
}

/** The document's flexes, on their bodies and with their materials. */
export function readSoftBodies(scope: BodyScope): SoftBody[] {
  return scope.document.flexes.map((flex) => {
    const { mujoco, ...soft } = flex.soft;
    const body = flex.host === scope.document.world ? null : flex.host.name;
    return withoutUndefined({ ...soft, body, ...readLooks(scope, flex), ...asMujoco(mujoco) });
  });
}
