import * as Args from '@oclif/core/args';
import { convert } from '../src/pipeline/convert.js';
import { Diagnostics } from '../src/support/diagnostics.js';
import { parseArguments, type Command } from './shared/command.js';
import { conversionConfigFrom, conversionFlags } from './shared/conversion-flags.js';
import { reportFlags } from './shared/flags.js';
import { fromIsaacLabArgv } from './shared/isaac-lab-argv.js';
import { withParticlePreset } from './shared/particle-flags.js';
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

const flags = { ...conversionFlags, ...reportFlags };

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
    const words = withParticlePreset(fromIsaacLabArgv(argv, notes));
    const { args: paths, flags: given } = await parseArguments(words, { args, flags });
    const config = await conversionConfigFrom(given, notes);
    const { diagnostics, ...result } = await convert(paths.input, paths.output, { ...config, onProgress });
    const path = printable(shortPath(result.output));
    const text = result.cached ? `${path} is up to date` : `Wrote ${path} (${plural(result.files.length, 'file')})`;
    return { json: result, text, diagnostics: [...notes.list, ...diagnostics] };
  },
};
