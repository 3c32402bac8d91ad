// The shapes and masses of the links.
import { collada } from './collada.js';
import { glb } from './glb.js';
import { range } from './lists.js';
import { obj } from './obj.js';
import { drum, lathe, prism } from './shapes.js';
import { asciiStl, binaryStl } from './stl.js';
import { box, cylinder, link, mesh, sphere } from './urdf.js';

export const SHOULDER_HEIGHT = 0.095;
export const SHOULDER_OFFSET = 0.068;
export const UPPER_ARM_LENGTH = 0.36;
export const FOREARM_LENGTH = 0.25;
export const WRIST_LENGTH = 0.115;

/** A motor housing that starts at its joint face and ends in a coloured cover. */
const housing = (radius, [from, to], options) => [
  drum('porcelain', radius, [from, to], [0.002, radius * 0.22], options),
  drum('ember', radius * 0.74, [to - 0.002, to + 0.006], [0, 0.006], options),
];

export function base() {
  const bolts = range(4).map((index) => {
    const at = [index % 2 ? 0.077 : -0.077, index < 2 ? 0.077 : -0.077, 0];
    return drum('aluminium', 0.008, [0.012, 0.019], [0, 0], { at, segments: 8 });
  });
  const plate = drum('aluminium', 0.022, [0, 0.014], [0, 0.002], { segments: 16, spread: [0.075, 0.075] });
  const foot = lathe('graphite', [
    [0.088, 0.014],
    [0.088, 0.03, 0.008],
    [0.066, 0.066, 0.02],
    [0.066, 0.104, 0.002],
  ]);
  const light = drum('ember', 0.064, [0.104, 0.11], [0, 0]);
  const hull = lathe(
    'graphite',
    [
      [0.09, 0.014],
      [0.09, 0.03],
      [0.067, 0.11],
    ],
    { segments: 12 },
  );
  return link('base_link', {
    mass: 4.2,
    visuals: [mesh('visual/base_plate.stl', binaryStl, [plate, ...bolts]), mesh('visual/base.glb', glb, [foot, light])],
    colliders: [box([0.194, 0.194, 0.014], [0, 0, 0.007]), mesh('collision/base.stl', binaryStl, [hull])],
  });
}

export function shoulder() {
  const at = [0, 0, SHOULDER_HEIGHT];
  const column = lathe('porcelain', [
    [0.066, 0, 0.002],
    [0.066, 0.022, 0.012],
    [0.057, 0.06, 0.02],
    [0.057, SHOULDER_HEIGHT],
  ]);
  const parts = [column, ...housing(0.064, [-0.065, 0.078], { axis: '-y', at })];
  return link('shoulder_link', {
    mass: 3.6,
    onPrincipalAxes: true,
    visuals: [mesh('visual/shoulder.dae', collada, parts)],
    colliders: [cylinder(0.066, [0, 0.06]), cylinder(0.064, [-0.084, 0.065], { axis: 'y', at })],
  });
}

export function upperArm() {
  const [middle, elbow] = [
    [0, 0.054, 0],
    [0, 0, UPPER_ARM_LENGTH],
  ];
  const tube = lathe(
    'porcelain',
    [
      [0.048, 0],
      [0.048, 0.08, 0.03],
      [0.037, 0.22, 0.08],
      [0.042, UPPER_ARM_LENGTH],
    ],
    { at: middle },
  );
  const parts = [
    tube,
    drum('graphite', 0.061, [-0.004, 0.004], [0, 0], { axis: 'y' }),
    ...housing(0.064, [0.003, 0.116], { axis: 'y' }),
    ...housing(0.054, [0.003, 0.108], { axis: 'y', at: elbow }),
    drum('graphite', 0.051, [-0.004, 0.004], [0, 0], { axis: 'y', at: elbow }),
  ];
  return link('upper_arm_link', {
    mass: 4.8,
    onPrincipalAxes: true,
    visuals: [mesh('visual/upper_arm.glb', glb, parts)],
    colliders: [
      cylinder(0.064, [0.003, 0.122], { axis: 'y' }),
      cylinder(0.045, [0.05, 0.32], { at: middle }),
      cylinder(0.054, [0.003, 0.114], { axis: 'y', at: elbow }),
    ],
  });
}

export function forearm() {
  const along = { axis: 'x', at: [0, -SHOULDER_OFFSET, 0] };
  const tube = lathe(
    'label',
    [
      [0.047, 0],
      [0.047, 0.07, 0.03],
      [0.039, 0.2, 0.04],
      [0.039, FOREARM_LENGTH - 0.003, 0.002],
    ],
    along,
  );
  return link('forearm_link', {
    mass: 2.4,
    visuals: [mesh('visual/forearm.obj', obj, [tube, ...housing(0.054, [0.003, 0.13], { axis: '-y' })])],
    colliders: [
      cylinder(0.054, [-0.136, -0.003], { axis: 'y' }),
      cylinder(0.044, [0.04, FOREARM_LENGTH - 0.003], along),
    ],
  });
}

export function wristFork() {
  const cheeks = ['y', '-y'].flatMap((axis) => [
    drum('porcelain', 0.033, [0.028, 0.047], [0, 0.01], {
      axis,
      at: [WRIST_LENGTH - 0.025, 0, 0],
      spread: [0.025, 0],
      segments: 24,
    }),
    drum('ember', 0.02, [0.046, 0.05], [0, 0.003], { axis, at: [WRIST_LENGTH, 0, 0], segments: 24 }),
  ]);
  const neck = lathe(
    'porcelain',
    [
      [0.039, 0.003, 0.002],
      [0.039, 0.02, 0.01],
      [0.046, 0.052, 0.012],
      [0.04, 0.074, 0.008],
    ],
    { axis: 'x' },
  );
  const seal = drum('graphite', 0.037, [-0.004, 0.004], [0, 0], { axis: 'x' });
  return link('wrist_1_link', {
    mass: 1.1,
    visuals: [mesh('visual/wrist_1.glb', glb, [seal, neck, ...cheeks])],
    colliders: [
      cylinder(0.044, [0.003, 0.074], { axis: 'x' }),
      ...[1, -1].map((side) => box([0.074, 0.022, 0.066], [WRIST_LENGTH - 0.004, side * 0.039, 0])),
    ],
  });
}

export function wristKnuckle() {
  const hub = drum('graphite', 0.035, [-0.027, 0.027], [0.003, 0.003], { axis: 'y' });
  const nose = lathe(
    'graphite',
    [
      [0.025, 0],
      [0.025, 0.038, 0.006],
      [0.033, 0.05, 0.005],
      [0.033, 0.058],
    ],
    { axis: 'x', segments: 24 },
  );
  return link('wrist_2_link', {
    mass: 0.7,
    visuals: [mesh('visual/wrist_2.glb', glb, [hub, nose])],
    colliders: [sphere(0.027), cylinder(0.033, [0.035, 0.058], { axis: 'x' })],
  });
}

/** A link that is one disc along X. */
export function disc(name, mass, paint, radius, length) {
  const shape = cylinder(radius, [0, length], { axis: 'x', paint });
  return link(name, { mass, visuals: [shape], colliders: [shape] });
}

export function gripperBody() {
  const parts = [
    drum('graphite', 0.028, [0, 0.016], [0, 0], { segments: 24 }),
    drum('porcelain', 0.016, [0.014, 0.058], [0.009, 0], { segments: 16, spread: [0.01, 0.036] }),
    drum('graphite', 0.015, [0.058, 0.068], [0, 0.003], { segments: 16, spread: [0.01, 0.036] }),
  ];
  return link('gripper_link', {
    mass: 0.55,
    visuals: [mesh('visual/gripper.glb', glb, parts)],
    colliders: [cylinder(0.028, [0.001, 0.014]), box([0.052, 0.104, 0.054], [0, 0, 0.041])],
  });
}

export function finger(name) {
  const outline = [
    [0.003, 0],
    [0.021, 0],
    [0.021, 0.012],
    [0.014, 0.03],
    [0.009, 0.062],
    [0.007, 0.065],
    [0.003, 0.065],
  ];
  const blade = mesh('visual/finger.stl', asciiStl, [prism('aluminium', outline, 0.02)]);
  const pad = box([0.018, 0.003, 0.032], [0, 0.0015, 0.048], 'rubber');
  return link(name, { mass: 0.04, onPrincipalAxes: true, visuals: [blade, pad], colliders: [blade, pad] });
}
