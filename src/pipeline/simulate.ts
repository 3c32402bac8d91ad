import { resolve } from 'node:path';
import { extensionOf } from '../formats/registry.js';
import type { Asset } from '../model/asset.js';
import type { FieldsOf } from '../schemas/field.js';
import { CONFIG_FIELDS, type Config } from '../schemas/options.js';
import { SCENARIO_FIELDS, type ScenarioOptions } from '../schemas/run-options.js';
import type { ScenarioReport } from '../sim/scenarios/report.js';
import { fail, type Diagnostic } from '../support/diagnostics.js';
import { runJob, type RunOptions } from './job.js';
import { resolveInput } from './output-path.js';

interface Settings extends Config, ScenarioOptions {
  /** A file to write the motion to: USD, `.glb` or `.csv`. */
  record?: string;
  /** Of the recording, in frames a second. Default 50. */
  frameRate?: number;
}

export interface SimulateOptions extends Settings, RunOptions {}

export interface SimulateResult {
  /** False if there is an error or, under `strict`, a warning. */
  passed: boolean;
  scenarios: ScenarioReport[];
  /** The absolute paths of the recording, its main file first. */
  files: string[];
  /** Of reading the asset, of its start pose, and of every scenario. */
  diagnostics: Diagnostic[];
}

const RECORDINGS = ['.usda', '.usdc', '.usd', '.usdz', '.glb', '.csv'];

const FIELDS: FieldsOf<Settings> = {
  ...CONFIG_FIELDS,
  ...SCENARIO_FIELDS,
  record: { type: 'string' },
  frameRate: { type: 'number', above: 0, max: 1e6 },
};

/**
 * Runs an asset in MuJoCo, as `convert` would make it with the same options, and reports what goes wrong. It throws
 * only if the asset cannot be run.
 *
 * @example
 * const { passed, scenarios } = await simulate('arm.urdf', { fixBase: true, scenarios: ['hold'] });
 */
export function simulate(input: string | Asset, options: SimulateOptions = {}): Promise<SimulateResult> {
  return runJob<Settings, SimulateResult>(FIELDS, options, async (job, { record, frameRate = 50, ...settings }) => {
    if (record !== undefined && !RECORDINGS.includes(extensionOf(record)))
      fail('usage', `simkiln cannot record to "${record}"`, undefined, `End it in one of ${RECORDINGS.join(', ')}.`);
    const [{ prepareAsset }, { runTrials, scenarioOptionsOf }, { Recorder, writeRecording }] = await Promise.all([
      import('./prepare.js'),
      import('./trials.js'),
      import('./recording.js'),
    ]);
    const path = typeof input === 'string' ? resolveInput(input) : input.name;
    const asset = await prepareAsset(job, input, settings);
    const chosen = { ...scenarioOptionsOf(settings), ...settings };
    let write: (() => Promise<string[]>) | undefined;
    const scenarios = await runTrials(job, asset, path, settings, chosen, (stage) => {
      if (record === undefined) return undefined;
      const recorder = new Recorder(stage, frameRate, extensionOf(record) === '.csv');
      write = () => writeRecording(job, asset, recorder, resolve(record));
      return (scenario) => recorder.sample(scenario);
    });
    const files = (await write?.()) ?? [];
    const failing = settings.strict ? ['error', 'warning'] : ['error'];
    const { list } = job.diagnostics;
    return { passed: !list.some(({ severity }) => failing.includes(severity)), scenarios, files, diagnostics: list };
  });
}
