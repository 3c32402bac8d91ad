import * as Args from '@oclif/core/args';
import * as Flags from '@oclif/core/flags';
import { describeDifference } from '../src/checks/diff/describe.js';
import { diff } from '../src/pipeline/diff.js';
import { DIFF_ASPECTS, type DiffAspect } from '../src/schemas/diff-options.js';
import { parseArguments, type Command } from './shared/command.js';
import { numberFlag, readFlags, readOptionsFrom, repeatable, reportFlags } from './shared/flags.js';
import { plural, printable } from './shared/terminal.js';

const args = {
  a: Args.string({ required: true, ignoreStdin: true, description: 'An asset in any format.' }),
  b: Args.string({ required: true, ignoreStdin: true, description: 'Another.' }),
};

const comparison = { helpGroup: 'comparison' };

const flags = {
  ...readFlags,
  ignore: Flags.string({
    ...comparison,
    ...repeatable,
    delimiter: ',',
    helpValue: 'ASPECT',
    summary: `Any of ${DIFF_ASPECTS.join(', ')}.`,
  }),
  'position-tolerance': numberFlag({ ...comparison, summary: 'In metres. Default 1e-5.' }),
  'angle-tolerance': numberFlag({ ...comparison, summary: 'In radians. Default 1e-5.' }),
  'relative-tolerance': numberFlag({ ...comparison, summary: 'For masses, limits and gains. Default 1e-4.' }),
  'shape-tolerance': numberFlag({ ...comparison, summary: 'In metres. Default 1e-4.' }),
  samples: numberFlag({ ...comparison, summary: 'How many joint positions to try. Default 20.' }),
  seed: numberFlag({ ...comparison, summary: 'Chooses those positions. Default 0.' }),
  ...reportFlags,
};

export const command: Command = {
  summary: 'Compare two assets of any formats by meaning, and fail if they differ.',
  examples: ['simkiln diff arm.urdf out/arm.usda', 'simkiln diff old.usda new.usda --ignore drives,visuals --json'],
  args,
  flags,
  jsonOnFailure: { equal: null, differences: [] },
  async run(argv, onProgress) {
    const { args: paths, flags: given } = await parseArguments(argv, { args, flags });
    const { diagnostics, equal, differences } = await diff(paths.a, paths.b, {
      ...readOptionsFrom(given),
      ignore: given.ignore as DiffAspect[] | undefined,
      tolerance: {
        position: given['position-tolerance'],
        angle: given['angle-tolerance'],
        relative: given['relative-tolerance'],
        shape: given['shape-tolerance'],
      },
      samples: given.samples,
      seed: given.seed,
      onProgress,
    });
    const lines = differences.map((difference) => printable(`${difference.aspect}: ${describeDifference(difference)}`));
    const verdict = equal ? 'No differences' : plural(differences.length, 'difference');
    return { json: { equal, differences }, text: [...lines, verdict].join('\n'), diagnostics, failed: !equal };
  },
};
