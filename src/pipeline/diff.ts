import { BEYOND_CELLS, BEYOND_MESHES, isCellFile, isMeshFile } from '../checks/diff/format-aspects.js';
import type { Difference } from '../checks/diff/report.js';
import type { Asset } from '../model/asset.js';
import { checkStructure } from '../model/check-structure.js';
import { DIFF_FIELDS, type DiffOptions } from '../schemas/diff-options.js';
import { READ_FIELDS, type ReadOptions } from '../schemas/options.js';
import type { Diagnostic } from '../support/diagnostics.js';
import { runJob, type RunOptions } from './job.js';
import { loadAsset } from './load.js';
import { resolveInput } from './output-path.js';

export interface DiffAssetOptions extends DiffOptions, ReadOptions, RunOptions {}

export interface DiffResult {
  equal: boolean;
  differences: Difference[];
  /** Of reading the two. */
  diagnostics: Diagnostic[];
}

/**
 * Compares two assets by meaning, whatever their formats. Each is a path or an `Asset`.
 *
 * @example
 * const { equal, differences } = await diff('arm.urdf', 'out/arm.usda', { ignore: ['drives'] });
 */
export function diff(a: string | Asset, b: string | Asset, options: DiffAssetOptions = {}): Promise<DiffResult> {
  return runJob<DiffOptions & ReadOptions, DiffResult>(
    { ...READ_FIELDS, ...DIFF_FIELDS },
    options,
    async (job, checked) => {
      const load = async (side: string | Asset): Promise<Asset> => {
        if (typeof side === 'string') return loadAsset(job, resolveInput(side), checked);
        checkStructure(side, job.diagnostics);
        job.diagnostics.throwIfErrors();
        return side;
      };
      const { asDrawn, diffAssets } = await import('../checks/diff/diff-assets.js');
      const ignore = [...(checked.ignore ?? [])];
      const mesh = [a, b].find((side) => typeof side === 'string' && isMeshFile(side));
      if (typeof mesh === 'string') {
        ignore.push(...BEYOND_MESHES);
        job.diagnostics.info('not-compared', 'a mesh has no physics, so only the visuals are compared', {
          file: resolveInput(mesh),
        });
      }
      const cells = [a, b].find((side) => typeof side === 'string' && isCellFile(side));
      if (typeof cells === 'string' && !mesh) {
        ignore.push(...BEYOND_CELLS);
        const message = 'a file of elements has no material, so only nodes, elements, pins and muscles are compared';
        job.diagnostics.info('not-compared', message, { file: resolveInput(cells) });
      }
      const [first, second] = [await load(a), await load(b)].map((asset) => (mesh ? asDrawn(asset) : asset));
      const differences = diffAssets(first, second, { ...checked, ignore });
      return { equal: differences.length === 0, differences, diagnostics: job.diagnostics.list };
    },
  );
}
