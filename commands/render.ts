import * as Args from '@oclif/core/args';
import * as Flags from '@oclif/core/flags';
import { render, type RenderOptions } from '../src/pipeline/render.js';
import { CHANNEL_NAMES, VIEW_NAMES } from '../src/schemas/render-options.js';
import { Diagnostics } from '../src/support/diagnostics.js';
import { parseArguments, type Command } from './shared/command.js';
import { numberFlag, numbersFlag, oneOrAll, repeatable, reportFlags, splitNumbers } from './shared/flags.js';
import { assetConfigFrom, assetFlags, poseFlags, poseOptionsFrom } from './shared/run-flags.js';
import { printable, shortPath } from './shared/terminal.js';

const args = {
  asset: Args.string({ required: true, ignoreStdin: true, description: 'An asset in any format.' }),
  output: Args.string({ ignoreStdin: true, description: 'A .png or .npy file. Default out/<stem>/<stem>.png.' }),
};

const group = { helpGroup: 'picture' };

const flags = {
  size: Flags.string({ ...group, helpValue: 'SIDE|WxH', summary: 'Of each tile, in pixels. Default 512.' }),
  view: Flags.option({ options: VIEW_NAMES, ...repeatable })({ ...group, summary: 'A tile each. Default corner.' }),
  camera: Flags.string({ ...group, ...repeatable, helpValue: 'PATTERN', summary: "The asset's own, a tile each." }),
  colliders: Flags.boolean({ ...group, allowNo: true, summary: 'Draw the colliders in place of the visuals.' }),
  channel: Flags.option({ options: CHANNEL_NAMES })({ ...group, summary: 'What each pixel holds. Default color.' }),
  samples: numberFlag({ ...group, summary: 'Along each side of a pixel. Default 3.' }),
  background: numbersFlag({ ...group, helpValue: 'R,G,B', summary: 'From 0 to 1.' }),
  force: Flags.boolean({ ...group, char: 'f', summary: 'Draw even if the picture is up to date.' }),
  ...poseFlags,
  ...assetFlags,
  ...reportFlags,
};

const jsonOnFailure = { output: null, files: [], cached: false };

export const command: Command = {
  summary: 'Draw an asset on the CPU: a thumbnail, several views, or what its cameras see.',
  examples: [
    'simkiln render arm.urdf',
    'simkiln render arm.urdf views.png --view front --view left --view top --colliders --joint elbow=1.2',
    'simkiln render dog.xml depth.npy --camera head --channel depth --size 640x480',
  ],
  args,
  flags,
  jsonOnFailure,
  async run(argv, onProgress) {
    const { args: paths, flags: given } = await parseArguments(argv, { args, flags });
    const notes = new Diagnostics();
    const result = await notes.attemptAsync(async () =>
      render(paths.asset, paths.output, {
        ...(await assetConfigFrom(given, notes)),
        ...poseOptionsFrom(given),
        size: oneOrAll(
          given.size === undefined ? undefined : splitNumbers(given.size.replace(/x/i, ',')),
        ) as RenderOptions['size'],
        views: given.view,
        cameras: given.camera,
        colliders: given.colliders,
        channel: given.channel,
        samples: given.samples,
        background: given.background as RenderOptions['background'],
        force: given.force,
        onProgress,
      }),
    );
    if (!result) return { json: jsonOnFailure, text: '', diagnostics: notes.list };
    const { diagnostics, ...json } = result;
    const path = printable(shortPath(json.output));
    return {
      json,
      text: json.cached ? `${path} is up to date` : `Wrote ${path}`,
      diagnostics: [...notes.list, ...diagnostics],
    };
  },
};
