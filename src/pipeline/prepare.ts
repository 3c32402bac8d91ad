import type { Asset } from '../model/asset.js';
import { checkStructure } from '../model/check-structure.js';
import type { Config } from '../schemas/options.js';
import type { Job } from './job.js';
import { resolveInput, resolveOutput, stemOf } from './output-path.js';
import { withFoldersFrom } from './recipe.js';
import { bakeIfNeeded, changeAsset, loadAsset, loadLateSteps } from './steps.js';

/** The asset that `convert` would write with the same options, for a command that writes none. */
export async function prepareAsset(job: Job, input: string | Asset, given: Config): Promise<Asset> {
  const config = withFoldersFrom('.', given);
  if (typeof input !== 'string') checkStructure(input, job.diagnostics);
  job.diagnostics.throwIfErrors();
  const path = typeof input === 'string' ? resolveInput(input) : input.name;
  const source = typeof input === 'string' ? await loadAsset(job, path, config) : input;
  const asset = changeAsset(source, config, job.diagnostics, await loadLateSteps(source, config));
  // Colliders that `convert` has baked into its default folder are found there.
  const target = { input: path, output: resolveOutput(undefined, stemOf(path)) };
  return bakeIfNeeded(job, asset, target, config, { readOnly: !config.cacheDir });
}
