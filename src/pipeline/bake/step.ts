import { dirname, join } from 'node:path';
import type { Asset } from '../../model/asset.js';
import type { Shape } from '../../model/shape.js';
import type { Config } from '../../schemas/options.js';
import type { Job } from '../job.js';
import type { Target } from '../recipe.js';
import { stampPath } from '../stamp.js';

export interface BakeControls {
  /** The most threads that baking may start. */
  threads?: number;
  /** Keeps no result. */
  readOnly?: boolean;
}

/** Bakes what the options ask for, and bounding capsules, which USD has no token for. */
export async function bakeIfNeeded(
  job: Job,
  asset: Asset,
  { input, output }: Target,
  { bakeColliders: all, force, cacheDir }: Config,
  { threads, readOnly }: BakeControls = {},
): Promise<Asset> {
  const chosen = ({ geometry, collider }: Shape): boolean =>
    geometry.type === 'mesh' &&
    collider !== undefined &&
    (all === true || collider.approximation === 'boundingCapsule');
  if (!asset.shapes.some(chosen)) return asset;
  const [{ bakeColliders }, { FolderStore, withoutWriting }, { colliderFolder }] = await Promise.all([
    import('./bake-colliders.js'),
    import('./store.js'),
    import('../shared-cache/layout.js'),
  ]);
  // The shared cache is pruned by its owner.
  const store = cacheDir
    ? new FolderStore(colliderFolder(cacheDir), Infinity)
    : new FolderStore(join(dirname(stampPath(output)), 'colliders'));
  return bakeColliders(job, asset, { chosen, store: readOnly ? withoutWriting(store) : store, force, input, threads });
}
