import { dirname, join } from 'node:path';
import type { Asset } from '../../model/asset.js';
import type { Shape } from '../../model/shape.js';
import type { Config } from '../../schemas/options.js';
import type { Job } from '../job.js';
import { stampPath } from '../stamp.js';

/** Bakes what the options ask for, and bounding capsules, which USD has no token for. */
export async function bakeIfNeeded(
  job: Job,
  asset: Asset,
  { input, output }: { input: string; output: string },
  { bakeColliders: all, force }: Config,
): Promise<Asset> {
  const chosen = ({ geometry, collider }: Shape): boolean =>
    geometry.type === 'mesh' &&
    collider !== undefined &&
    (all === true || collider.approximation === 'boundingCapsule');
  if (!asset.shapes.some(chosen)) return asset;
  const [{ bakeColliders }, { FolderStore }] = await Promise.all([import('./bake-colliders.js'), import('./store.js')]);
  const store = new FolderStore(join(dirname(stampPath(output)), 'colliders'));
  return bakeColliders(job, asset, { chosen, store, force, input });
}
