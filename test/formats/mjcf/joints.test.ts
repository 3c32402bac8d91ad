import { expect, test } from 'vitest';
import { forwardKinematics } from '../../../src/model/kinematics.js';
import { expectClose } from '../../helpers.js';
import { BALL, readWorld, worldErrors } from './world.js';

const holding = (joints) => `<body name="a">${joints}${BALL}</body>`;
const readJoint = async (attributes, head) => (await readWorld(holding(`<joint ${attributes}/>`), head)).joints[0];

test('a joint is an unlimited hinge about Z unless it says otherwise', async () => {
  const joint = await readJoint('');
  expect(joint).toMatchObject({ type: 'revolute', axis: [0, 0, 1], parent: null, child: 'a' });
  for (const field of ['lower', 'upper', 'spring', 'reference', 'mujoco']) expect(joint).not.toHaveProperty(field);
});

test('degrees cover range, ref and springref, and positions count from ref', async () => {
  const joint = await readJoint('range="-90 180" ref="90" springref="45" stiffness="3" damping="2" margin="5"');
  expectClose(
    [joint.lower, joint.upper, joint.reference, joint.spring.restPosition].map((angle) => angle / Math.PI),
    [-1, 0.5, 0.5, -0.25],
  );
  expect(joint).toMatchObject({ damping: 2, spring: { stiffness: 3 }, mujoco: { margin: 5 } });
});

test('a slide is never in degrees', async () => {
  expect(await readJoint('type="slide" range="-1 3" ref="1" springref="2" stiffness="4"')).toMatchObject({
    type: 'prismatic',
    lower: -2,
    upper: 2,
    spring: { stiffness: 4, restPosition: 1 },
  });
});

test('a ball has one limit, and takes no ref or force range from its class', async () => {
  const joint = await readJoint(
    'type="ball" range="0 60"',
    '<default><joint ref="9" actuatorfrcrange="-1 1"/></default>',
  );
  expect(joint.upper).toBeCloseTo(Math.PI / 3, 12);
  for (const field of ['lower', 'reference', 'effortLimit']) expect(joint).not.toHaveProperty(field);
});

test.each(['range="-1 1" limited="false"', 'range="1 -1"', 'range="0 0"'])('%s is no limit', async (attributes) => {
  expect(await readJoint(attributes)).not.toHaveProperty('upper');
});

test('what the Asset has no field for is kept for MuJoCo', async () => {
  const joint = await readJoint(
    'armature="0.1" frictionloss="0.2" actuatorfrcrange="-5 2" damping="1 2" solreflimit="0.1"',
  );
  expect(joint).toMatchObject({ armature: 0.1, friction: 0.2, effortLimit: 5, damping: 1 });
  expect(joint.mujoco).toEqual({ actuatorfrcrange: [-5, 2], damping: [1, 2, 0], solreflimit: [0.1, 1] });
});

test('several joints in one body compose in order, each about its own anchor', async () => {
  const asset = await readWorld(`<body name="a" pos="0 0 1">
    <joint name="turn" pos="1 0 0"/>
    <frame euler="0 0 90"><joint name="push" type="slide" axis="2 0 0"/></frame>
    <joint name="tilt" axis="1 0 0" pos="0 0 1"/>${BALL}</body>`);
  expect(asset.bodies.map(({ intermediate, inertial }) => [intermediate, Boolean(inertial)])).toEqual([
    [true, false],
    [true, false],
    [undefined, true],
  ]);
  const positions = new Map(Object.entries({ turn: Math.PI / 2, push: 2, tilt: Math.PI / 2 }));
  // The tilt takes the origin to (0, 1, 1), the push to (0, 3, 1), and the turn about x = 1 to (−2, −1, 1).
  expectClose(forwardKinematics(asset, positions).get('a').position, [-2, -1, 2]);
});

test('a freejoint takes no defaults, but a joint of type free does', async () => {
  const { joints } = await readWorld(
    `<body pos="1 2 3"><freejoint name="f"/>${BALL}</body><body><joint type="free"/>${BALL}</body>`,
    '<default><joint armature="2"/></default>',
  );
  expect(joints[0]).toMatchObject({ name: 'f', type: 'free', parent: null, parentFrame: { position: [1, 2, 3] } });
  expect(joints.map(({ mujoco }) => mujoco)).toEqual([undefined, { armature: 2 }]);
});

test.each([
  ['<joint range="-1 1"/>', 'has range but no limited', '<compiler autolimits="false"/>'],
  ['<joint limited="true" range="1 -1"/>', 'empty range'],
  ['<joint type="ball" range="-1 1"/>', 'starts at -1'],
  ['<joint springdamper="1 0"/>', 'springdamper'],
  ['<joint type="ball"/><joint/>', 'after a ball'],
  ['<freejoint/><joint/>', 'more than 6'],
  [`<body><freejoint/>${BALL}</body>`, 'inside another body'],
])('%s is refused', async (joints, words, head = '') => {
  expect(await worldErrors(holding(joints), head)).toMatchObject([
    { line: 2, message: expect.stringContaining(words) },
  ]);
});
