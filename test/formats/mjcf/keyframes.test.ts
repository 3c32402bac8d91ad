import { expect, it } from 'vitest';
import { expectClose } from '../../helpers.js';
import { linkageErrors, readLinkage } from './linkage.js';
import { BALL, readWorld } from './world.js';

const key = (attributes) => `<keyframe><key ${attributes}/></keyframe>`;

it('counts positions from the modelled pose, and puts a quaternion’s w last', async () => {
  const [frame] = (await readLinkage(key('time="2" qpos="1 0.5 0 2 0 0" qvel="1 2 3"'))).keyframes;
  expect(frame).toMatchObject({ name: 'key_0', time: 2 });
  expectClose([...frame.positions.values()].flat(), [1 - Math.PI / 18, 0.5, 1, 0, 0, 0]);
  expect(Object.fromEntries(frame.velocities)).toEqual({ hinge: [1], slide: [2], ball: [3, 0, 0] });
});

it('fills short vectors from the modelled pose', async () => {
  const world = `<body pos="1 2 3" quat="0 1 0 0"><freejoint name="root"/>${BALL}</body>
    <body name="goal" mocap="true" pos="4 5 6">${BALL}</body>`;
  const [frame] = (await readWorld(world, key('qpos="9" mquat="0 0 1 0"'))).keyframes;
  expect(frame.positions.get('root')).toEqual([9, 2, 3, 1, 0, 0, 0]);
  expect(frame.poses.get('goal')).toEqual({ position: [4, 5, 6], rotation: [0, 1, 0, 0] });
});

it('gives each actuator as many controls and activations as it has', async () => {
  const actuators =
    '<actuator><motor name="a" joint="hinge"/><pid name="b" joint="slide"/><intvelocity name="c" joint="hinge"/></actuator>';
  const [frame] = (await readLinkage(actuators + key('ctrl="1 2 3 4" act="5"'))).keyframes;
  expect(Object.fromEntries(frame.controls)).toEqual({ a: [1], b: [2, 3], c: [4] });
  expect(Object.fromEntries(frame.activations)).toEqual({ c: [5] });
});

it('refuses a vector that is too long', async () => {
  const message = expect.stringContaining('7 numbers in qpos, but the model has 6');
  expect(await linkageErrors(key('qpos="1 2 3 4 5 6 7"'))).toMatchObject([{ message }]);
});
