import { CONFIG_FIELDS, type Config } from '../schemas/options.js';
import type { Diagnostic } from '../support/diagnostics.js';
import { cacheKey, findUpToDate } from './cache.js';
import { enforceStrict, runJob, type RunOptions } from './job.js';
import { resolveInput, resolveOutput, stemOf } from './output-path.js';
import { publish } from './publish.js';

export interface ConvertOptions extends Config, RunOptions {}

export interface ConvertResult {
  /** The absolute path of the main file. */
  output: string;
  /** The absolute paths of all the files of the output, the main one first. */
  files: string[];
  /** Whether the output was up to date, and so was left as it was. */
  cached: boolean;
  /** On a cache hit, those of the run that made the output. */
  diagnostics: Diagnostic[];
}

/**
 * Converts a robot description, unless the output is up to date. `output` is a file, whose extension picks the format,
 * or a folder. The default is `out/<stem>/<stem>.usda`.
 *
 * @example
 * const { output, cached, diagnostics } = await convert('arm.urdf', 'out/arm.usda', { fixBase: true });
 */
export function convert(input: string, output?: string, options: ConvertOptions = {}): Promise<ConvertResult> {
  return runJob<Config, ConvertResult>(CONFIG_FIELDS, options, async (job, config) => {
    const { diagnostics, files: tracked } = job;
    const source = resolveInput(input);
    const target = resolveOutput(output, stemOf(input));
    const key = cacheKey(source, target, config);

    const stamp = config.force ? undefined : findUpToDate(target, key);
    if (stamp) {
      for (const diagnostic of stamp.diagnostics) diagnostics.add(diagnostic);
      enforceStrict(job, config);
      return {
        output: target,
        files: stamp.outputs.map(({ path }) => path),
        cached: true,
        diagnostics: diagnostics.list,
      };
    }

    // Loaded only now, so that a cache hit starts fast.
    const { loadAsset, changeAsset, bakeIfNeeded, encodeAsset } = await import('./steps.js');
    const changed = changeAsset(await loadAsset(job, source, config), config, diagnostics);
    const asset = await bakeIfNeeded(job, changed, { input: source, output: target }, config);
    const encoded = await encodeAsset(job, asset, target, config);
    if (config.verify) await (await import('./verify.js')).verifyOutput(job, asset, encoded, target);
    enforceStrict(job, config);
    const files = publish(target, encoded, {
      key: job.remote.wereUsed ? '' : key,
      inputs: [...tracked.records.values()],
      lookups: [...tracked.lookups.values()],
      diagnostics: diagnostics.list,
    });
    return { output: target, files, cached: false, diagnostics: diagnostics.list };
  });
}
