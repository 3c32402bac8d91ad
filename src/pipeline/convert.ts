import { dirname } from 'node:path';
import { CONFIG_FIELDS, type Config } from '../schemas/options.js';
import type { Diagnostic } from '../support/diagnostics.js';
import { runJob, type RunOptions } from './job.js';
import { resolveInput, resolveOutput, stemOf } from './output-path.js';
import { produce } from './produce.js';
import { removeLeftovers } from './publish.js';
import { withFoldersFrom } from './recipe.js';

export interface ConvertOptions extends Config, RunOptions {}

export interface ConvertResult {
  /** The absolute path of the main file. */
  output: string;
  /** The absolute paths of all the files of the output, the main one first. */
  files: string[];
  /** Whether nothing was converted: the output was up to date, or came from the shared cache. */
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
    const target = { input: resolveInput(input), output: resolveOutput(output, stemOf(input)) };
    const { stamp, leftovers, origin, diagnostics } = await produce(job, target, withFoldersFrom('.', config));
    removeLeftovers(dirname(target.output), leftovers);
    const files = stamp.outputs.map(({ path }) => path);
    return { output: target.output, files, cached: origin !== 'conversion', diagnostics };
  });
}
