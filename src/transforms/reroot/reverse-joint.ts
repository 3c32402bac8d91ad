import { compose, conjugate, multiplyQuats, rotate, type Pose, type Quat } from '../../geometry/pose.js';
import { subtract, type Vec3 } from '../../geometry/vector.js';
import type { Dof, Joint } from '../../model/joint.js';
import type { Actuator, Keyframe } from '../../model/mechanism.js';
import { mapValues, withoutUndefined } from '../../support/collections.js';
import { scaleFields } from '../scale/settings.js';

const opposite = (vector: Vec3): Vec3 => subtract([0, 0, 0], vector);

function mirrored(dof: Dof): Dof {
  return withoutUndefined({
    ...scaleFields({ ...dof, lower: dof.upper, upper: dof.lower }, ['lower', 'upper'], -1),
    spring: dof.spring && scaleFields(dof.spring, ['restPosition'], -1),
    drive: dof.drive && scaleFields(dof.drive, ['targetPosition', 'targetVelocity'], -1),
  });
}

/** The same joint from its child to `parent`. An axis is turned round, so that a position means what it did. */
export function reverseJoint(joint: Joint, parent: string): Joint {
  const ends = { parent: joint.child, child: parent, parentFrame: joint.childFrame, childFrame: joint.parentFrame };
  if ('axis' in joint) return { ...joint, ...ends, axis: opposite(joint.axis) };
  if (joint.type === 'd6') {
    const axes = Object.entries(joint.axes).map(([axis, dof]) => [axis, mirrored(dof)] as const);
    return { ...joint, ...ends, axes: Object.fromEntries(axes) };
  }
  if (joint.type !== 'ball') return { ...joint, ...ends };
  // MuJoCo counts a ball's turn about the axes of its child.
  const turn: Pose = { position: [0, 0, 0], rotation: conjugate(joint.parentFrame.rotation) };
  const childFrame: Pose = { position: joint.parentFrame.position, rotation: [0, 0, 0, 1] };
  return { ...joint, ...ends, parentFrame: compose(joint.childFrame, turn), childFrame };
}

/** By name, the rotation in its old parent of each ball joint that is reversed. */
export type BallFrames = ReadonlyMap<string, Quat>;

export function reverseBallStates(key: Keyframe, balls: BallFrames): Keyframe {
  return {
    ...key,
    positions: mapValues(key.positions, (values, name) => {
      const frame = balls.get(name);
      return frame ? multiplyQuats(multiplyQuats(frame, conjugate(values as Quat)), conjugate(frame)) : values;
    }),
    velocities: mapValues(key.velocities, (values, name) => {
      const frame = balls.get(name);
      const turn = (key.positions.get(name) ?? [0, 0, 0, 1]) as Quat;
      return frame ? opposite(rotate(multiplyQuats(frame, turn), values as Vec3)) : values;
    }),
  };
}

/** The axis of a ball's actuator stays on the same link, which has changed from child to parent or back. */
export function reverseBallActuator(actuator: Actuator, balls: BallFrames): Actuator {
  const frame = actuator.target.type === 'joint' ? balls.get(actuator.target.name) : undefined;
  if (!frame || actuator.mujoco?.gaintype === 'so3') return actuator;
  const { jointinparent, gear = [1, 0, 0], ...others } = actuator.mujoco ?? {};
  const axis = opposite(rotate(frame, (gear as number[]).slice(0, 3) as Vec3));
  return {
    ...actuator,
    mujoco: { ...others, gear: [...axis, 0, 0, 0], ...(!jointinparent && { jointinparent: true }) },
  };
}
