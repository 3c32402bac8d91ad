import { compose, identityPose, invert, type Pose } from '../geometry/pose.js';
import { fromAxisAngle } from '../geometry/rotation.js';
import { scale } from '../geometry/vector.js';
import { lookUp } from '../support/collections.js';
import type { Asset } from './asset.js';
import { isAxisJoint, type Joint } from './joint.js';
import { walkTree } from './tree.js';

function jointMotion(joint: Joint, position: number): Pose {
  if (!isAxisJoint(joint)) return identityPose();
  return joint.type === 'revolute'
    ? { position: [0, 0, 0], rotation: fromAxisAngle(joint.axis, position) }
    : { position: scale(joint.axis, position), rotation: [0, 0, 0, 1] };
}

/** The pose of a joint's child in its parent's frame. */
export function childInParent(joint: Joint, position = 0): Pose {
  return compose(compose(joint.parentFrame, jointMotion(joint, position)), invert(joint.childFrame));
}

/** The pose of every body in the asset's frame. Joints that `positions` does not name are at zero. */
export function forwardKinematics(
  asset: Pick<Asset, 'bodies' | 'joints'>,
  positions: ReadonlyMap<string, number> = new Map(),
): Map<string, Pose> {
  const poses = new Map<string, Pose>();
  for (const { body, joint, parent } of walkTree(asset)) {
    const base = parent ? lookUp(poses, parent.body.name) : identityPose();
    poses.set(body.name, joint ? compose(base, childInParent(joint, positions.get(joint.name))) : body.pose);
  }
  return poses;
}
