import { compose, conjugate, invert, rotate, type Pose, type Quat } from '../../geometry/pose.js';
import { add, cross, scale, subtract, type Vec3 } from '../../geometry/vector.js';
import type { Body } from '../../model/asset.js';
import { isAxisJoint, type Joint } from '../../model/joint.js';
import { childInParent } from '../../model/kinematics.js';
import type { Keyframe } from '../../model/mechanism.js';

/** A body's pose and velocity, in the asset's frame. */
interface State {
  pose: Pose;
  linear: Vec3;
  angular: Vec3;
}

const ZERO: Vec3 = [0, 0, 0];

function poseAcross(joint: Joint, values: number[] | undefined): Pose {
  if (joint.type !== 'ball' || !values) return childInParent(joint, values?.[0]);
  return compose(compose(joint.parentFrame, { position: ZERO, rotation: values as Quat }), invert(joint.childFrame));
}

function stateAcross(above: State, joint: Joint, key: Keyframe): State {
  const pose = compose(above.pose, poseAcross(joint, key.positions.get(joint.name)));
  const frame = compose(pose, joint.childFrame);
  const speeds = (key.velocities.get(joint.name) ?? ZERO) as Vec3;
  const rate = rotate(frame.rotation, isAxisJoint(joint) ? scale(joint.axis, speeds[0]) : speeds);
  const carried = add(above.linear, cross(above.angular, subtract(pose.position, above.pose.position)));
  if (joint.type === 'prismatic') return { pose, linear: add(carried, rate), angular: above.angular };
  const swept = cross(rate, subtract(pose.position, frame.position));
  return { pose, linear: add(carried, swept), angular: add(above.angular, rate) };
}

/** What a keyframe says of the old base, said of the link at the end of `path`, so that nothing in it moves. */
export function moveBaseState(key: Keyframe, base: { body: Body; joint?: Joint }, path: readonly Joint[]): Keyframe {
  const root = path[path.length - 1].child;
  const reach = (start: State): State => path.reduce((state, joint) => stateAcross(state, joint, key), start);
  if (base.body.kinematic) {
    const { pose } = reach({ pose: key.poses.get(base.body.name) ?? base.body.pose, linear: ZERO, angular: ZERO });
    return { ...key, poses: new Map([...key.poses].filter(([name]) => name !== base.body.name)).set(root, pose) };
  }
  if (base.joint?.type !== 'free') return key;

  const { name } = base.joint;
  const [place, speeds] = [key.positions.get(name), key.velocities.get(name)];
  const start = place ? { position: place.slice(0, 3) as Vec3, rotation: place.slice(3) as Quat } : base.body.pose;
  const { pose, linear, angular } = reach({
    pose: start,
    linear: (speeds?.slice(0, 3) ?? ZERO) as Vec3,
    angular: rotate(start.rotation, (speeds?.slice(3) ?? ZERO) as Vec3),
  });
  const velocity = [...linear, ...rotate(conjugate(pose.rotation), angular)];
  const restate = (state: Map<string, number[]>, values: number[]): Map<string, number[]> =>
    state.has(name) || path.some((joint) => state.has(joint.name)) ? new Map(state).set(name, values) : state;
  return {
    ...key,
    positions: restate(key.positions, [...pose.position, ...pose.rotation]),
    velocities: restate(key.velocities, velocity),
  };
}
