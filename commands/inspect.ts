import * as Args from '@oclif/core/args';
import { readAsset } from '../src/pipeline/read-asset.js';
import { summarize } from '../src/pipeline/summary.js';
import { parseArguments, type Command } from './shared/command.js';
import { readFlags, readOptionsFrom, reportFlags } from './shared/flags.js';
import { formatSummary } from './shared/summary-table.js';

const args = {
  asset: Args.string({ required: true, ignoreStdin: true, description: 'An asset in any format.' }),
};
const flags = { ...readFlags, ...reportFlags };

export const command: Command = {
  summary: 'Show the tree, masses, limits and triangle counts that a robot declares.',
  examples: ['simkiln inspect arm.urdf', 'simkiln inspect arm.urdf --json'],
  args,
  flags,
  async run(argv, onProgress) {
    const parsed = await parseArguments(argv, { args, flags });
    const { asset, diagnostics } = await readAsset(parsed.args.asset, { ...readOptionsFrom(parsed.flags), onProgress });
    const summary = summarize(asset);
    return { json: summary, text: formatSummary(summary), diagnostics };
  },
};
