import { dirname } from 'node:path';
import { ASSET_READERS, findAssetReader, listExtensions } from '../formats/registry.js';
import type { Asset } from '../model/asset.js';
import { checkInertia } from '../model/check-inertia.js';
import type { ChangeOptions, ReadOptions } from '../schemas/options.js';
import { fail } from '../support/diagnostics.js';
import { standUpright } from '../transforms/stand-upright.js';
import type { Job } from './job.js';
import { Resources } from './resources.js';

/** Reads the file at an absolute path, and all that it refers to. */
export async function loadAsset(
  job: Job,
  path: string,
  options: ReadOptions & Pick<ChangeOptions, 'ignoreInertialDefinitions'>,
): Promise<Asset> {
  await job.checkpoint({ step: 'read', file: path });
  const source = job.files.read(path);
  const load = findAssetReader(source);
  if (!load) {
    const hint = `Give a file that ends in one of ${listExtensions(ASSET_READERS)}.`;
    fail('unsupported-format', 'this is not a kind of file that simkiln reads', { file: path }, hint);
  }
  const asset = await (await load())(source, new Resources(job, options, dirname(path)));
  job.diagnostics.throwIfErrors();
  if (options.ignoreClasses?.length && !asset.scene) {
    const message = `"${options.ignoreClasses[0]}" in option ignoreClasses matches nothing: only MJCF has classes`;
    fail('unmatched-pattern', message, { file: path }, 'To leave things out by name, use ignoreNames.');
  }
  if (!options.ignoreInertialDefinitions) for (const body of asset.bodies) checkInertia(body, job.diagnostics);
  if (asset.isProp) return asset;
  if (options.unit) {
    const message = 'option unit changes nothing: it is for a mesh that is read on its own';
    job.diagnostics.warn('option-unused', message, { file: path }, 'To resize a robot, use --scale.');
  }
  return options.upAxis && options.upAxis !== 'z' ? standUpright(asset, options.upAxis) : asset;
}
