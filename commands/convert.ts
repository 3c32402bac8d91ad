import * as Args from '@oclif/core/args';
import * as Flags from '@oclif/core/flags';
import { convert } from '../src/pipeline/convert.js';
import { Diagnostics } from '../src/support/diagnostics.js';
import { changeFlags, changeOptionsFrom } from './shared/change-flags.js';
import { parseArguments, type Command } from './shared/command.js';
import { configFlags, gatherConfig } from './shared/config.js';
import { readFlags, readOptionsFrom, reportFlags } from './shared/flags.js';
import { fromIsaacLabArgv } from './shared/isaac-lab-argv.js';
import { plural, printable, shortPath } from './shared/terminal.js';

const args = {
  input: Args.string({
    required: true,
    ignoreStdin: true,
    description: 'A URDF, xacro, MJCF, USD, .kiln or mesh file.',
  }),
  output: Args.string({
    ignoreStdin: true,
    description:
      'A folder, or a .usda, .usdc, .usd, .usdz, .kiln, .xml, .mjb, .urdf, .glb, .obj or .stl file. Default out/<stem>/<stem>.usda.',
  }),
};

const output = { helpGroup: 'output' };
const toggle = { ...output, allowNo: true };

const flags = {
  ...readFlags,
  ...changeFlags,
  hierarchy: Flags.option({ options: ['flat', 'nested'] as const })({
    ...output,
    summary: 'Bodies as siblings (default) or nested.',
  }),
  'single-file': Flags.boolean({ ...toggle, summary: 'Put the meshes in the main layer.' }),
  'make-instanceable': Flags.boolean({ ...toggle, summary: 'Make the meshes instances, as by default.' }),
  'import-physics-scene': Flags.boolean({ ...toggle, summary: 'Write gravity, time step and solver settings.' }),
  force: Flags.boolean({ ...output, char: 'f', summary: 'Convert even if the output is up to date.' }),
  verify: Flags.boolean({ ...toggle, summary: 'Read the output back, and fail if it differs.' }),
  strict: Flags.boolean({ allowNo: true, summary: 'Fail, and write nothing, if there is a warning.' }),
  ...configFlags,
  ...reportFlags,
};

export const command: Command = {
  summary: 'Convert a robot or a mesh to any format, unless the output is up to date.',
  examples: [
    'simkiln convert arm.urdf',
    'simkiln convert arm.urdf out/arm.usda --fix-base --merge-joints --joint-stiffness 400 --joint-damping 40',
    'simkiln convert arm.urdf.xacro -p arm_description=../arm --arg gripper=true -c arm.yaml',
    'simkiln convert mug.stl --unit mm --mass 0.3 --bake-colliders',
  ],
  args,
  flags,
  jsonOnFailure: { output: null, files: [], cached: false },
  async run(argv, onProgress) {
    const notes = new Diagnostics();
    const { args: paths, flags: given } = await parseArguments(fromIsaacLabArgv(argv, notes), { args, flags });
    const config = await gatherConfig(given, notes, {
      ...readOptionsFrom(given),
      ...changeOptionsFrom(given),
      hierarchy: given.hierarchy,
      singleFile: given['single-file'],
      makeInstanceable: given['make-instanceable'],
      importPhysicsScene: given['import-physics-scene'],
      force: given.force,
      strict: given.strict,
      verify: given.verify,
    });
    const { diagnostics, ...result } = await convert(paths.input, paths.output, { ...config, onProgress });
    const path = printable(shortPath(result.output));
    const text = result.cached ? `${path} is up to date` : `Wrote ${path} (${plural(result.files.length, 'file')})`;
    return { json: result, text, diagnostics: [...notes.list, ...diagnostics] };
  },
};
