// The chain of joints. At rest the upper arm stands upright, and the forearm and the gripper point along X.
import {
  base,
  disc,
  finger,
  forearm,
  FOREARM_LENGTH,
  gripperBody,
  shoulder,
  SHOULDER_HEIGHT,
  SHOULDER_OFFSET,
  UPPER_ARM_LENGTH,
  upperArm,
  WRIST_LENGTH,
  wristFork,
  wristKnuckle,
} from './links.js';
import { text } from './lists.js';
import { PAINTS } from './paints.js';
import { joint, RPY_FROM_Z_TO } from './urdf.js';
import { tag } from './xml.js';

const [X, Y, Z] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

const motor = (reach, effort, velocity, damping, friction) => ({
  limit: { lower: -reach, upper: reach, effort, velocity },
  dynamics: { damping, friction },
});

// The fingers are open at rest, and touch at the end of their stroke.
const STROKE = 0.026;
const slide = {
  axis: [0, -1, 0],
  limit: { lower: 0, upper: STROKE, effort: 70, velocity: 0.1 },
  dynamics: { damping: 5, friction: 0.5 },
};

export const robot = tag(
  'robot',
  { name: 'arm' },
  ['aluminium', 'porcelain', 'rubber'].map((name) =>
    tag('material', { name }, tag('color', { rgba: text([...PAINTS[name].color, 1]) })),
  ),
  base(),
  joint('shoulder_pan', 'revolute', 'base_link', 'shoulder_link', {
    xyz: [0, 0, 0.11],
    axis: Z,
    ...motor(3.05, 120, 2.6, 4, 2.5),
  }),
  shoulder(),
  joint('shoulder_lift', 'revolute', 'shoulder_link', 'upper_arm_link', {
    xyz: [0, SHOULDER_OFFSET, SHOULDER_HEIGHT],
    axis: Y,
    ...motor(1.9, 120, 2.6, 4, 2.5),
  }),
  upperArm(),
  joint('elbow', 'revolute', 'upper_arm_link', 'forearm_link', {
    xyz: [0, 0, UPPER_ARM_LENGTH],
    axis: Y,
    limit: { lower: -3.05, upper: 1.05, effort: 60, velocity: 3.1 },
    dynamics: { damping: 2, friction: 1.5 },
  }),
  forearm(),
  joint('wrist_1', 'revolute', 'forearm_link', 'wrist_1_link', {
    xyz: [FOREARM_LENGTH, -SHOULDER_OFFSET, 0],
    axis: X,
    ...motor(3.05, 20, 3.9, 0.6, 0.4),
  }),
  wristFork(),
  joint('wrist_2', 'revolute', 'wrist_1_link', 'wrist_2_link', {
    xyz: [WRIST_LENGTH, 0, 0],
    axis: Y,
    ...motor(1.65, 20, 3.9, 0.6, 0.4),
  }),
  wristKnuckle(),
  joint('wrist_3', 'revolute', 'wrist_2_link', 'wrist_3_link', {
    xyz: [0.059, 0, 0],
    axis: X,
    ...motor(6.28, 10, 5.2, 0.3, 0.2),
  }),
  disc('wrist_3_link', 0.2, 'porcelain', 0.033, 0.018),
  joint('flange_mount', 'fixed', 'wrist_3_link', 'flange', { xyz: [0.018, 0, 0] }),
  disc('flange', 0.065, 'aluminium', 0.0315, 0.008),
  joint('tool0_mount', 'fixed', 'flange', 'tool0', { xyz: [0.008, 0, 0], rpy: RPY_FROM_Z_TO.x }),
  tag('link', { name: 'tool0' }),
  joint('gripper_mount', 'fixed', 'flange', 'gripper_link', { xyz: [0.008, 0, 0], rpy: RPY_FROM_Z_TO.x }),
  gripperBody(),
  joint('left_finger', 'prismatic', 'gripper_link', 'left_finger_link', { xyz: [0, STROKE, 0.0685], ...slide }),
  finger('left_finger_link'),
  joint('right_finger', 'prismatic', 'gripper_link', 'right_finger_link', {
    xyz: [0, -STROKE, 0.0685],
    rpy: [0, 0, Math.PI],
    ...slide,
    mimic: { joint: 'left_finger', multiplier: 1, offset: 0 },
  }),
  finger('right_finger_link'),
);
