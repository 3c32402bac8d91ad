import { compose, identityPose, relativeTo, rotate, type Pose } from '../../geometry/pose.js';
import { between } from '../../geometry/rotation.js';
import type { Vec3 } from '../../geometry/vector.js';
import type { Asset } from '../../model/asset.js';
import { fromFirstLeader, isAxisJoint, type Dof, type Joint } from '../../model/joint.js';
import type { TreeNode } from '../../model/tree.js';
import { byName, lookUp } from '../../support/collections.js';
import { columnsOf, flatPose, type BodyIndex } from './bodies.js';
import { startsOf, tensor, type Tensors } from './safetensors.js';

const JOINT_TYPES = { prismatic: 0, revolute: 1, ball: 2, fixed: 3, free: 4, distance: 5, d6: 6, planar: 6 };
const TARGET_MODES = { none: 0, position: 1, velocity: 2, both: 3 };
/** A limit beyond single precision, such as the largest double, stands for none. */
const bounded = (limit: number | undefined, none: number): number =>
  limit !== undefined && Number.isFinite(Math.fround(limit)) ? limit : none;

// What Newton puts where there is no limit.
const NO_POSITION_LIMIT = 1e10;
const NO_RATE_LIMIT = 1e6;
const AXES: Record<'X' | 'Y' | 'Z', Vec3> = { X: [1, 0, 0], Y: [0, 1, 0], Z: [0, 0, 1] };

type Axis = Dof & { axis: Vec3 };

interface Row {
  joint: Joint;
  articulation: number;
  linear: Axis[];
  angular: Axis[];
  /** The coordinates of a joint that has a quaternion. The others have one for each axis, which starts at 0. */
  start?: number[];
}

const threeAxes = (dof: Dof = {}): Axis[] => Object.values(AXES).map((axis) => ({ ...dof, axis }));

function freedomsOf(joint: Joint, offset: Pose): Pick<Row, 'linear' | 'angular' | 'start'> {
  switch (joint.type) {
    case 'fixed':
      return { linear: [], angular: [] };
    case 'prismatic':
      return { linear: [joint], angular: [] };
    case 'revolute':
      return { linear: [], angular: [joint] };
    case 'ball':
      return { linear: [], angular: threeAxes({ ...joint, lower: undefined, upper: undefined }), start: [0, 0, 0, 1] };
    case 'free':
      return { linear: threeAxes(), angular: threeAxes(), start: flatPose(offset) };
    case 'distance': {
      // Newton takes a negative bound for none.
      const range = { axis: AXES.X, lower: joint.lower ?? -1, upper: joint.upper ?? -1 };
      return { linear: threeAxes().with(0, range), angular: threeAxes(), start: flatPose(offset) };
    }
    case 'planar': {
      const inPlane = [AXES.X, AXES.Y].map((axis) => ({ axis: rotate(between(AXES.Z, joint.axis), axis) }));
      return { linear: inPlane, angular: [{ axis: joint.axis }] };
    }
    case 'd6': {
      const free = (kind: 'trans' | 'rot'): Axis[] =>
        (['X', 'Y', 'Z'] as const).flatMap((letter) => {
          const dof = joint.axes[`${kind}${letter}`];
          return dof ? { ...dof, axis: AXES[letter] } : [];
        });
      return { linear: free('trans'), angular: free('rot') };
    }
  }
}

/** Each body's joint, in the order of the bodies, and then those that close loops. A free body gets one to the world. */
export function orderJoints(asset: Asset, articulations: readonly TreeNode[][]): Joint[] {
  const jointOf = ({ body, joint }: TreeNode): Joint => {
    if (joint && joint.type !== 'free') return joint;
    const frames = { parentFrame: identityPose(), childFrame: identityPose() };
    return { type: 'free', name: joint?.name ?? `${body.name}_free`, parent: null, child: body.name, ...frames };
  };
  return [...articulations.flat().map(jointOf), ...asset.joints.filter(({ closesLoop }) => closesLoop)];
}

function targetMode({ drive }: Dof): number {
  if (drive?.stiffness) return TARGET_MODES[drive.targetVelocity ? 'both' : 'position'];
  return TARGET_MODES[drive?.damping ? 'velocity' : 'none'];
}

function dofTensors(axes: readonly Axis[]): Tensors {
  const column = columnsOf(axes);
  return {
    joint_axis: column('F32', ({ axis }) => axis, 3),
    joint_limit_lower: column('F32', ({ lower }) => bounded(lower, -NO_POSITION_LIMIT)),
    joint_limit_upper: column('F32', ({ upper }) => bounded(upper, NO_POSITION_LIMIT)),
    joint_effort_limit: column('F32', ({ effortLimit }) => bounded(effortLimit, NO_RATE_LIMIT)),
    joint_velocity_limit: column('F32', ({ velocityLimit }) => bounded(velocityLimit, NO_RATE_LIMIT)),
    joint_armature: column('F32', ({ armature }) => armature ?? 0),
    joint_damping: column('F32', ({ damping }) => damping ?? 0),
    joint_friction: column('F32', ({ friction }) => friction ?? 0),
    joint_stiffness: column('F32', ({ spring }) => spring?.stiffness ?? 0),
    joint_target_mode: column('I32', targetMode),
    joint_target_ke: column('F32', ({ drive }) => drive?.stiffness ?? 0),
    joint_target_kd: column('F32', ({ drive }) => drive?.damping ?? 0),
    joint_target_qd: column('F32', ({ drive }) => drive?.targetVelocity ?? 0),
  };
}

function mimicTensors(joints: readonly Joint[]): Tensors {
  const axisJoints = byName(joints.filter(isAxisJoint));
  const rowOf = new Map(joints.map((joint, index) => [joint, index]));
  const mimics = joints.map((joint) =>
    isAxisJoint(joint) && joint.mimic ? fromFirstLeader(joint.mimic, axisJoints) : null,
  );
  const column = columnsOf(mimics);
  return {
    joint_mimic_joint: column('I32', (mimic) => (mimic ? lookUp(rowOf, lookUp(axisJoints, mimic.leader)) : -1)),
    joint_mimic_coeffs: column('F32', (mimic) => [mimic?.offset ?? 0, mimic?.multiplier ?? 1], 2),
  };
}

export function jointTensors(
  joints: readonly Joint[],
  articulations: readonly TreeNode[][],
  bodyIndex: BodyIndex,
): Tensors {
  const owners = articulations.flatMap((members, index) => members.map(() => index));
  const nodes = articulations.flat();
  const frameOf = (joint: Joint, end: 'parent' | 'child'): Pose =>
    compose(joint[end] === null ? identityPose() : nodes[bodyIndex(joint[end])].body.pose, joint[`${end}Frame`]);
  const rows = joints.map((joint, index): Row => ({
    joint,
    articulation: owners.at(index) ?? -1,
    ...freedomsOf(joint, relativeTo(frameOf(joint, 'parent'), frameOf(joint, 'child'))),
  }));
  const axesOf = ({ linear, angular }: Row): Axis[] => [...linear, ...angular];
  const column = columnsOf(rows);
  const coordinates = (read: (dof: Dof) => number | undefined): Tensors[string] =>
    column('F32', (row) => row.start ?? axesOf(row).map((axis) => read(axis) ?? 0));
  const ends = startsOf(articulations.map(({ length }) => length));
  return {
    joint_type: column('I32', ({ joint }) => JOINT_TYPES[joint.type]),
    joint_parent: column('I32', ({ joint }) => bodyIndex(joint.parent)),
    joint_child: column('I32', ({ joint }) => bodyIndex(joint.child)),
    // A body's row is also the row of its joint.
    joint_ancestor: column('I32', ({ joint }) => bodyIndex(joint.parent)),
    joint_articulation: column('I32', ({ articulation }) => articulation),
    joint_enabled: column('BOOL', ({ joint }) => Number(!joint.disabled)),
    joint_X_p: column('F32', ({ joint }) => flatPose(joint.parentFrame), 7),
    joint_X_c: column('F32', ({ joint }) => flatPose(joint.childFrame), 7),
    joint_dof_dim: column('I32', ({ linear, angular }) => [linear.length, angular.length], 2),
    joint_q_start: tensor('I32', startsOf(rows.map((row) => (row.start ?? axesOf(row)).length))),
    joint_qd_start: tensor('I32', startsOf(rows.map((row) => axesOf(row).length))),
    joint_q: coordinates(() => 0),
    joint_target_q: coordinates(({ drive }) => drive?.targetPosition),
    joint_rest_q: coordinates(({ spring }) => spring?.restPosition),
    ...dofTensors(rows.flatMap(axesOf)),
    ...mimicTensors(joints),
    articulation_start: tensor('I32', ends.with(-1, joints.length)),
    articulation_end: tensor('I32', ends.slice(1)),
  };
}
