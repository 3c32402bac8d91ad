import * as Args from '@oclif/core/args';
import * as Flags from '@oclif/core/flags';
import { simulate } from '../src/pipeline/simulate.js';
import { SCENARIOS } from '../src/schemas/run-options.js';
import type { ScenarioReport } from '../src/sim/scenarios/report.js';
import { Diagnostics } from '../src/support/diagnostics.js';
import { parseArguments, type Command } from './shared/command.js';
import { numberFlag, repeatable, reportFlags } from './shared/flags.js';
import { assetConfigFrom, assetFlags, physicsFlags, physicsOptionsFrom } from './shared/run-flags.js';
import { printable, shortPath } from './shared/terminal.js';

const args = {
  asset: Args.string({ required: true, ignoreStdin: true, description: 'An asset in any format.' }),
};

const group = { helpGroup: 'scenario' };

const flags = {
  scenario: Flags.option({ options: SCENARIOS, ...repeatable })({ ...group, summary: 'Default: all three.' }),
  duration: numberFlag({ ...group, helpValue: 'SECONDS', summary: 'Of hold and of drop. Default 2.' }),
  'drop-height': numberFlag({ ...group, summary: 'In metres. Default 0.1.' }),
  'angle-tolerance': numberFlag({ ...group, summary: 'From a target or beyond a limit, in radians. Default 0.1.' }),
  'distance-tolerance': numberFlag({ ...group, summary: 'For slides and contacts, in metres. Default 0.01.' }),
  record: Flags.string({ ...group, helpValue: 'FILE', summary: 'Write the motion as USD, .glb or .csv.' }),
  'frame-rate': numberFlag({ ...group, summary: 'Of the recording. Default 50.' }),
  ...physicsFlags,
  ...assetFlags,
  ...reportFlags,
};

const jsonOnFailure = { passed: false, scenarios: [], files: [] };

function lineOf({ name, passed, seconds, penetration, joints }: ScenarioReport): string {
  const worst = joints.toSorted((a, b) => (b.error ?? -1) - (a.error ?? -1)).at(0);
  const facts = [
    `${Number(seconds.toFixed(2))} s`,
    typeof worst?.error === 'number' && `largest error ${worst.error.toFixed(4)} at ${printable(worst.name)}`,
    penetration > 0 && `deepest contact ${(1000 * penetration).toFixed(1)} mm`,
  ];
  return `  ${name.padEnd(6)}${passed ? 'passed' : 'failed'}  ${facts.filter(Boolean).join(', ')}`;
}

export const command: Command = {
  summary: 'Run an asset in MuJoCo: hold its pose, drop it, and sweep each joint.',
  examples: [
    'simkiln simulate arm.urdf --fix-base --joint-stiffness 400 --joint-damping 40',
    'simkiln simulate dog.xml --scenario drop --record drop.glb',
  ],
  args,
  flags,
  jsonOnFailure,
  async run(argv, onProgress) {
    const {
      args: { asset },
      flags: given,
    } = await parseArguments(argv, { args, flags });
    const notes = new Diagnostics();
    const result = await notes.attemptAsync(async () =>
      simulate(asset, {
        ...(await assetConfigFrom(given, notes)),
        ...physicsOptionsFrom(given),
        scenarios: given.scenario,
        duration: given.duration,
        dropHeight: given['drop-height'],
        angleTolerance: given['angle-tolerance'],
        distanceTolerance: given['distance-tolerance'],
        record: given.record,
        frameRate: given['frame-rate'],
        onProgress,
      }),
    );
    if (!result) return { json: jsonOnFailure, text: '', diagnostics: notes.list };
    const { diagnostics, ...json } = result;
    const lines = [
      `${printable(shortPath(asset))}: ${json.passed ? 'passed' : 'failed'}`,
      ...json.scenarios.map(lineOf),
      ...json.files.slice(0, 1).map((file) => `Wrote ${printable(shortPath(file))}`),
    ];
    return { json, text: lines.join('\n'), diagnostics: [...notes.list, ...diagnostics], failed: !json.passed };
  },
};
