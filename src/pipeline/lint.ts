import type { Asset } from '../model/asset.js';
import type { Config } from '../schemas/options.js';
import { addFindings } from './findings.js';
import type { Job } from './job.js';

/** Runs the rules on a converted asset, and fails the job if one finds an error. */
export function lintAsset({ diagnostics }: Job, asset: Asset, config: Config): void {
  addFindings(diagnostics, asset, config);
  diagnostics.throwIfErrors();
}
