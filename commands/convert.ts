import * as Args from '@oclif/core/args';
import * as Flags from '@oclif/core/flags';
import { convert } from '../src/pipeline/convert.js';
import { parseArguments, type Command } from './shared/command.js';
import { configFlags, gatherConfig } from './shared/config.js';
import { numberFlag, readFlags, readOptionsFrom, repeatable, reportFlags } from './shared/flags.js';
import { plural, printable, shortPath } from './shared/terminal.js';

const args = {
  input: Args.string({ required: true, ignoreStdin: true, description: 'A URDF, xacro or MJCF file.' }),
  output: Args.string({
    ignoreStdin: true,
    description: 'A .usda, .usdc or .usd file, or a folder. Default out/<stem>/<stem>.usda.',
  }),
};

const robot = { helpGroup: 'robot' };
const output = { helpGroup: 'output' };

const flags = {
  ...readFlags,
  'fix-base': Flags.boolean({ ...robot, allowNo: true, summary: 'Fix the base to the world, or free it.' }),
  'merge-joints': Flags.boolean({ ...robot, allowNo: true, summary: 'Merge links joined by fixed joints.' }),
  'keep-link': Flags.string({ ...robot, ...repeatable, helpValue: 'PATTERN', summary: 'A link that stays a body.' }),
  'self-collision': Flags.boolean({ ...robot, allowNo: true, summary: 'Let its links collide with each other.' }),
  'link-density': numberFlag({ ...robot, summary: 'In kg/m³, for moving links without mass. Default 1000.' }),
  'joint-stiffness': numberFlag({ ...robot, summary: 'For every drive, in N·m/rad or N/m.' }),
  'joint-damping': numberFlag({ ...robot, summary: 'For every drive, in N·m·s/rad or N·s/m.' }),
  'joint-target-type': Flags.option({ options: ['position', 'velocity', 'none'] as const })({
    ...robot,
    summary: 'What the drives track.',
  }),
  hierarchy: Flags.option({ options: ['flat', 'nested'] as const })({
    ...output,
    summary: 'Bodies as siblings (default) or nested.',
  }),
  'single-file': Flags.boolean({ ...output, allowNo: true, summary: 'Put the meshes in the main layer.' }),
  'import-physics-scene': Flags.boolean({
    ...output,
    allowNo: true,
    summary: 'Write gravity, time step and solver settings.',
  }),
  force: Flags.boolean({ ...output, char: 'f', summary: 'Convert even if the output is up to date.' }),
  strict: Flags.boolean({ allowNo: true, summary: 'Fail, and write nothing, if there is a warning.' }),
  ...configFlags,
  ...reportFlags,
};

export const command: Command = {
  summary: 'Convert a robot to USD, unless the output is up to date.',
  examples: [
    'simkiln convert arm.urdf',
    'simkiln convert arm.urdf out/arm.usda --fix-base --merge-joints --joint-stiffness 400 --joint-damping 40',
    'simkiln convert arm.urdf -p arm_description=../arm -c arm.yaml',
  ],
  args,
  flags,
  jsonOnFailure: { output: null, files: [], cached: false },
  async run(argv, onProgress) {
    const { args: paths, flags: given } = await parseArguments(argv, { args, flags });
    const config = await gatherConfig(given, {
      ...readOptionsFrom(given),
      fixBase: given['fix-base'],
      mergeFixedJoints: given['merge-joints'],
      keepLinks: given['keep-link'],
      selfCollision: given['self-collision'],
      linkDensity: given['link-density'],
      jointDrive: {
        targetType: given['joint-target-type'],
        gains: { stiffness: given['joint-stiffness'], damping: given['joint-damping'] },
      },
      hierarchy: given.hierarchy,
      singleFile: given['single-file'],
      importPhysicsScene: given['import-physics-scene'],
      force: given.force,
      strict: given.strict,
    });
    const { diagnostics, ...result } = await convert(paths.input, paths.output, { ...config, onProgress });
    const path = printable(shortPath(result.output));
    const text = result.cached ? `${path} is up to date` : `Wrote ${path} (${plural(result.files.length, 'file')})`;
    return { json: result, text, diagnostics };
  },
};
