import type { Asset } from '../model/asset.js';
import { READ_FIELDS, type ReadOptions } from '../schemas/options.js';
import type { Diagnostic } from '../support/diagnostics.js';
import { runJob, type RunOptions } from './job.js';
import { loadAsset } from './load.js';
import { resolveInput } from './output-path.js';

export interface ReadAssetOptions extends ReadOptions, RunOptions {}

export interface ReadAssetResult {
  asset: Asset;
  diagnostics: Diagnostic[];
}

/**
 * Reads a robot description and its meshes, and changes nothing: a link without mass has none.
 *
 * @example
 * const { asset } = await readAsset('arm.urdf', { packages: { arm_description: '../arm' } });
 */
export function readAsset(input: string, options: ReadAssetOptions = {}): Promise<ReadAssetResult> {
  return runJob<ReadOptions, ReadAssetResult>(READ_FIELDS, options, async (job, checked) => ({
    asset: await loadAsset(job, resolveInput(input), checked),
    diagnostics: job.diagnostics.list,
  }));
}
