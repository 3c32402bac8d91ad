import type { Asset } from '../model/asset.js';
import type { FieldsOf } from '../schemas/field.js';
import { CONFIG_FIELDS, type Config } from '../schemas/options.js';
import { PHYSICS_FIELDS, type PhysicsOptions } from '../schemas/run-options.js';
import { openStage } from '../sim/open.js';
import { Simulation } from '../sim/simulation.js';
import { enforceStrict, runJob, type RunOptions } from './job.js';
import { prepareAsset } from './prepare.js';

interface Settings extends Config, PhysicsOptions {
  /** How many independent copies. Default 1. */
  instances?: number;
}

export interface SimulationOptions extends Settings, RunOptions {}

const FIELDS: FieldsOf<Settings> = {
  ...CONFIG_FIELDS,
  ...PHYSICS_FIELDS,
  instances: { type: 'number', integer: true, min: 1, max: 1e6 },
};

/**
 * Loads a file in any format, or an `Asset`, into MuJoCo, as `convert` would make it with the same options.
 *
 * @example
 * const sim = await createSimulation('arm.urdf', { fixBase: true, instances: 4 });
 * const arm = sim.articulation();
 * arm.setJointStiffness(400);
 * sim.step(500);
 * console.log(arm.data.jointPos);
 * sim.dispose();
 */
export function createSimulation(input: string | Asset, options: SimulationOptions = {}): Promise<Simulation> {
  return runJob<Settings, Simulation>(FIELDS, options, async (job, settings) => {
    const asset = await prepareAsset(job, input, settings);
    const stage = await openStage(asset, settings, job.diagnostics);
    job.signal?.throwIfAborted();
    enforceStrict(job, settings);
    return new Simulation(stage, asset, job.diagnostics.list);
  });
}
