// Poses an asset without physics.
import { compose, identityPose, invert, type Pose, type Quat } from '../geometry/pose.js';
import { clamp } from '../geometry/vector.js';
import { byName, lookUp } from '../support/collections.js';
import type { Asset } from './asset.js';
import { fromFirstLeader, isAxisJoint, type Joint } from './joint.js';
import { childInParent } from './kinematics.js';
import type { Keyframe } from './mechanism.js';
import { poseAt } from './scene-state.js';
import { walkTree } from './tree.js';

/** As in a keyframe. */
export type Posture = Pick<Keyframe, 'positions' | 'poses'>;

type Skeleton = Pick<Asset, 'bodies' | 'joints'>;

/** A keyframe's, or else the modelled pose with each joint brought within its limits. */
export function postureOf({ joints }: Skeleton, keyframe?: Posture): Posture {
  const positions = new Map(keyframe?.positions);
  for (const { name, lower = -Infinity, upper = Infinity } of joints.filter(isAxisJoint))
    if (!positions.has(name)) positions.set(name, [keyframe ? 0 : clamp(0, lower, upper)]);
  return { positions, poses: new Map(keyframe?.poses) };
}

/** Puts each mimic where its leader says. */
export function followMimics({ joints }: Skeleton, { positions }: Posture): void {
  const named = byName(joints.filter(isAxisJoint));
  for (const { name, mimic } of named.values()) {
    if (!mimic) continue;
    const { leader, multiplier, offset } = fromFirstLeader(mimic, named);
    positions.set(name, [multiplier * (positions.get(leader)?.[0] ?? 0) + offset]);
  }
}

function placed(joint: Joint, parent: Pose, values?: readonly number[]): Pose {
  if (values && joint.type === 'free') return poseAt(values, 0);
  if (!values || joint.type !== 'ball') return compose(parent, childInParent(joint, values?.[0]));
  const turned = compose(joint.parentFrame, { position: [0, 0, 0], rotation: values as Quat });
  return compose(parent, compose(turned, invert(joint.childFrame)));
}

export function bodyPosesAt(asset: Skeleton, { positions, poses }: Posture): Map<string, Pose> {
  const found = new Map<string, Pose>();
  for (const { body, joint, parent } of walkTree(asset)) {
    const base = parent ? lookUp(found, parent.body.name) : identityPose();
    found.set(body.name, poses.get(body.name) ?? (joint ? placed(joint, base, positions.get(joint.name)) : body.pose));
  }
  return found;
}
