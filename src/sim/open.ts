import type { Asset } from '../model/asset.js';
import { isGround, type Shape } from '../model/shape.js';
import { walkTree, type TreeNode } from '../model/tree.js';
import { valuesByName } from '../schemas/patterns.js';
import type { PhysicsOptions } from '../schemas/run-options.js';
import type { Diagnostics } from '../support/diagnostics.js';
import { usualKeyframe } from '../transforms/posture.js';
import type { Blueprint } from './blueprint.js';
import { makeBlueprint } from './make-blueprint.js';
import { freedomNames } from './rig.js';
import { Stage, type StageSettings } from './stage.js';

export interface OpenOptions extends PhysicsOptions {
  timeStep?: number;
  instances?: number;
}

function needsFloor(asset: Asset): boolean {
  const isFloor = (shape: Shape): boolean => shape.collider !== undefined && isGround(shape);
  const isLoose = ({ body, joint }: TreeNode): boolean => (!joint || joint.type === 'free') && !body.kinematic;
  const canFall = walkTree(asset).some(isLoose) || asset.softBodies.some(({ pinned }) => pinned.length === 0);
  return canFall && !asset.shapes.some(isFloor);
}

/** For a command, which should show a robot at its best: in its keyframe `home`, and on a floor if it can fall. */
export function withUsualStart<T extends PhysicsOptions>(asset: Asset, options: T): T {
  const home = usualKeyframe(asset);
  return { ...options, keyframe: options.keyframe ?? home, ground: options.ground ?? (needsFloor(asset) || undefined) };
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
