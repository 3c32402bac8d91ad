import type { Asset } from '../model/asset.js';
import { valuesByName } from '../schemas/patterns.js';
import type { PhysicsOptions } from '../schemas/run-options.js';
import type { Diagnostics } from '../support/diagnostics.js';
import type { Blueprint } from './blueprint.js';
import { makeBlueprint } from './make-blueprint.js';
import { freedomNames } from './rig.js';
import { Stage, type StageSettings } from './stage.js';

export interface OpenOptions extends PhysicsOptions {
  timeStep?: number;
  instances?: number;
}

/** For a command, which should show a robot at its best: in its keyframe `home`, and on a floor. */
export function withUsualStart<T extends PhysicsOptions>({ keyframes, shapes }: Asset, options: T): T {
  const hasFloor = shapes.some(
    ({ collider, geometry }) => collider && ['plane', 'heightfield'].includes(geometry.type),
  );
  const home = keyframes.find(({ name }) => name === 'home')?.name;
  return { ...options, keyframe: options.keyframe ?? home, ground: options.ground ?? (hasFloor ? undefined : true) };
}

export async function planStage(
  asset: Asset,
  options: OpenOptions,
  diagnostics: Diagnostics,
): Promise<{ blueprint: Blueprint; settings: StageSettings }> {
  const { instances, timeStep, gravity, integrator, keyframe, ground, groundHeight } = options;
  const blueprint = await makeBlueprint(asset, ground ?? groundHeight !== undefined, diagnostics);
  const names = blueprint.mechanisms.flatMap(({ joints }) => joints.flatMap(freedomNames));
  const jointPositions = valuesByName(options.jointPositions, { option: 'jointPositions', kind: 'joint', names });
  return { blueprint, settings: { instances, timeStep, gravity, integrator, keyframe, groundHeight, jointPositions } };
}

export async function openStage(asset: Asset, options: OpenOptions, diagnostics: Diagnostics): Promise<Stage> {
  const { blueprint, settings } = await planStage(asset, options, diagnostics);
  return Stage.open(blueprint, settings, diagnostics);
}
