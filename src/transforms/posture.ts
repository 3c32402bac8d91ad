import type { Asset } from '../model/asset.js';
import { isAxisJoint } from '../model/joint.js';
import { followMimics, postureOf, type Posture } from '../model/posing.js';
import { valuesByName } from '../schemas/patterns.js';
import type { PoseOptions } from '../schemas/run-options.js';
import { byName, lookUp } from '../support/collections.js';
import { findKeyframe } from '../support/keyframes.js';

/** The keyframe that a command starts in, unless it is given another. */
export const usualKeyframe = ({ keyframes }: Asset): string | undefined =>
  keyframes.find(({ name }) => name === 'home')?.name;

/** Positions are counted as the source counts them. */
export function postureFor(asset: Asset, { keyframe = usualKeyframe(asset), jointPositions }: PoseOptions): Posture {
  const posture = postureOf(asset, keyframe === undefined ? undefined : findKeyframe(asset.keyframes, keyframe));
  const joints = byName(asset.joints.filter(isAxisJoint));
  const given = valuesByName(jointPositions, { option: 'jointPositions', kind: 'joint', names: [...joints.keys()] });
  for (const [name, value] of given) posture.positions.set(name, [value - (lookUp(joints, name).reference ?? 0)]);
  if (keyframe === undefined || given.size > 0) followMimics(asset, posture);
  return posture;
}
