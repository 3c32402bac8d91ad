import * as Flags from '@oclif/core/flags';
import type { InferredFlags } from '@oclif/core/interfaces';
import type { Vec3 } from '../../src/geometry/vector.js';
import type { Config } from '../../src/schemas/options.js';
import { INTEGRATORS, type PhysicsOptions, type PoseOptions } from '../../src/schemas/run-options.js';
import { withoutUndefined } from '../../src/support/collections.js';
import type { Diagnostics } from '../../src/support/diagnostics.js';
import { changeFlags, changeOptionsFrom } from './change-flags.js';
import { configFlags, gatherConfig } from './config.js';
import { numberFlag, numbersFlag, parsePairs, readFlags, readOptionsFrom, repeatable } from './flags.js';

const pose = { helpGroup: 'pose' };
const physics = { helpGroup: 'physics' };

/** The flags of every command that uses an asset as `convert` would make it, and writes none. */
export const assetFlags = {
  ...readFlags,
  ...changeFlags,
  strict: Flags.boolean({ allowNo: true, summary: 'Fail if there is a warning.' }),
  ...configFlags,
};

export const poseFlags = {
  keyframe: Flags.string({ ...pose, helpValue: 'NAME', summary: 'The keyframe to start in. Default home.' }),
  joint: Flags.string({ ...pose, ...repeatable, helpValue: 'PATTERN=POSITION', summary: 'In radians or metres.' }),
};

export const physicsFlags = {
  ...poseFlags,
  'time-step': numberFlag({ ...physics, summary: "In seconds. Default: the asset's own, or 0.002." }),
  gravity: numbersFlag({ ...physics, helpValue: 'X,Y,Z', summary: "In place of the asset's own." }),
  integrator: Flags.option({ options: INTEGRATORS })({ ...physics, summary: "MuJoCo's integrator." }),
  ground: Flags.boolean({ ...physics, allowNo: true, summary: 'Add a floor, as by default if the asset has none.' }),
  'ground-height': numberFlag({ ...physics, summary: 'Default: that of the lowest collider.' }),
};

export function assetConfigFrom(
  given: InferredFlags<typeof assetFlags> & { 'time-step'?: number },
  notes: Diagnostics,
): Promise<Config> {
  const named = { ...readOptionsFrom(given), ...changeOptionsFrom(given) };
  return gatherConfig(given, notes, { ...named, strict: given.strict, timeStep: given['time-step'] });
}

/** The library reads the text of a position as a number. */
export function poseOptionsFrom(given: InferredFlags<typeof poseFlags>): PoseOptions {
  const jointPositions = parsePairs('joint', given.joint) as PoseOptions['jointPositions'];
  return withoutUndefined({ keyframe: given.keyframe, jointPositions });
}

export function physicsOptionsFrom(given: InferredFlags<typeof physicsFlags>): PhysicsOptions {
  const { gravity, integrator, ground, 'ground-height': groundHeight } = given;
  return withoutUndefined({ ...poseOptionsFrom(given), gravity: gravity as Vec3, integrator, ground, groundHeight });
}
