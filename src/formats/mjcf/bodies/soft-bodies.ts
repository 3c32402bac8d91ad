import type { SoftBody } from '../../../model/deformable.js';
import { withoutUndefined } from '../../../support/collections.js';
import { asMujoco } from '../mechanism/settings.js';
import type { BodyScope } from './scope.js';

/** The document's flexes, on their bodies and with their materials. */
export function readSoftBodies({ document, library, diagnostics }: BodyScope): SoftBody[] {
  return document.flexes.map(({ spec, host, soft: { mujoco, ...soft } }) => {
    const mesh = soft.visual ?? { name: soft.name, positions: soft.nodes, indices: new Uint32Array(), parts: [] };
    const material = diagnostics.attempt(() => library.appearance(spec, { type: 'mesh', mesh, scale: [1, 1, 1] }));
    // MuJoCo lays no texture on a flex that has no coordinates for it.
    const appearance =
      material && !mesh.uvs ? withoutUndefined({ ...material, textures: undefined, projection: undefined }) : material;
    return withoutUndefined({
      ...soft,
      body: host === document.world ? null : host.name,
      appearance,
      ...asMujoco(mujoco),
    });
  });
}
