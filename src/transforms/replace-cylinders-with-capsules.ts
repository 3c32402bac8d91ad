import type { Asset } from '../model/asset.js';
import type { Diagnostics } from '../support/diagnostics.js';
import { replaceColliders } from './replace-colliders.js';

/** As in Isaac Sim's URDF importer, the cylinder becomes the straight part, so each end reaches one radius farther. */
export function replaceCylindersWithCapsules(asset: Asset, diagnostics: Diagnostics): Asset {
  return replaceColliders(asset, ({ geometry, pose, collider, source }) => {
    if (geometry.type !== 'cylinder' || !collider) return undefined;
    const message = 'a cylinder collides as a capsule, which is longer by its radius at each end';
    diagnostics.info('collider-approximated', message, source);
    return [{ geometry: { ...geometry, type: 'capsule' }, pose, collider }];
  });
}
