import * as Args from '@oclif/core/args';
import * as Flags from '@oclif/core/flags';
import { apply } from '../src/pipeline/apply.js';
import { Diagnostics } from '../src/support/diagnostics.js';
import { parseArguments, type Command } from './shared/command.js';
import { configFlags, gatherConfig } from './shared/config.js';
import { parsePairs, readFlags, reportFlags } from './shared/flags.js';
import { plural, printable, shortPath } from './shared/terminal.js';

const args = {
  stage: Args.string({ required: true, ignoreStdin: true, description: 'A .usda, .usdc, .usd or .usdz file.' }),
  output: Args.string({ required: true, ignoreStdin: true, description: 'A .usda, .usdc or .usd file, or a folder.' }),
};

const flags = {
  ...configFlags,
  variant: readFlags.variant,
  root: readFlags.root,
  'allow-missing': readFlags['allow-missing'],
  'allow-remote': readFlags['allow-remote'],
  'make-instanceable': Flags.boolean({
    allowNo: true,
    summary: 'With no-, open the instances that hold something to change.',
  }),
  strict: Flags.boolean({ allowNo: true, summary: 'Fail, and write nothing, if there is a warning.' }),
  ...reportFlags,
};

export const command: Command = {
  summary: 'Set physics on a USD stage, in a small layer over the original.',
  examples: [
    'simkiln apply franka.usd tuned.usda -c cfg.yaml',
    'simkiln apply franka.usd tuned.usda --set collisionProps.contactOffset=0.005 --no-make-instanceable',
  ],
  args,
  flags,
  jsonOnFailure: { output: null, prims: [] },
  async run(argv, onProgress) {
    const notes = new Diagnostics();
    const { args: paths, flags: given } = await parseArguments(argv, { args, flags });
    const config = await gatherConfig(given, notes, {
      variants: parsePairs('variant', given.variant),
      root: given.root,
      allowRemote: given['allow-remote'],
      allowMissing: given['allow-missing'],
      makeInstanceable: given['make-instanceable'],
      strict: given.strict,
    });
    const { diagnostics, ...result } = await apply(paths.stage, paths.output, { ...config, onProgress });
    const text = `Wrote ${printable(shortPath(result.output))}, which changes ${plural(result.prims.length, 'prim')}`;
    return { json: result, text, diagnostics: [...notes.list, ...diagnostics] };
  },
};
