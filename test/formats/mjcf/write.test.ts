import { basename } from 'node:path';
import { expect, test } from 'vitest';
import { convert, writeAsset } from '../../../src/index.js';
import { emptyAsset } from '../../../src/model/asset.js';
import { ARM, errorsOf, folder, snapshot } from '../../helpers.js';
import { at, body, joint, shape, written } from './write-helpers.js';

test('leaves out what is the default', async () => {
  const { xml } = await written({
    bodies: [body('arm')],
    joints: [joint('j', 'revolute', null, 'arm')],
    shapes: [shape('', 'arm')],
    scene: { gravity: [0, 0, -9.81], timeStep: 0.002 },
  });
  expect(xml).toBe(`<?xml version="1.0" encoding="utf-8"?>
<mujoco model="bot">
  <compiler angle="radian"/>
  <worldbody>
    <body name="arm">
      <inertial pos="0 0 0" mass="1" diaginertia="0.1 0.1 0.1"/>
      <joint name="j"/>
      <geom size="0.1"/>
    </body>
  </worldbody>
</mujoco>
`);
});

test('a frame is a site, or a body if a sensor reads it as one', async () => {
  const { xml } = await written({
    bodies: [body('arm')],
    frames: ['tip', 'imu'].map((name) => ({ name, body: 'arm', pose: at(1) })),
    sensors: [{ name: 'where', type: 'framepos', targets: { objname: { type: 'body', name: 'imu' } } }],
  });
  expect(xml).toContain('<site name="tip" pos="1 0 0" group="3"/>\n      <body name="imu" pos="1 0 0"/>');
});

test('names each element that loses something', async () => {
  const { warnings } = await written({
    bodies: [body('arm', { props: { linearDamping: 1 } })],
    joints: [joint('elbow', 'revolute', null, 'arm', { velocityLimit: 2 })],
    shapes: [
      shape('pad', 'arm', undefined, {
        collider: { material: { name: 'rubber', staticFriction: 1, dynamicFriction: 1, restitution: 0.5 } },
      }),
    ],
    actuators: [{ name: 'idle', target: { type: 'site', name: 'nowhere' } }],
    sensors: [{ name: 'sonar', type: 'sonar', targets: {} }],
    particles: [{ name: 'sand' }],
  });
  expect(warnings.map((message) => /"(.*?)"/.exec(message)[1]).sort()).toEqual([
    'arm',
    'elbow',
    'idle',
    'rubber',
    'sand',
    'sonar',
  ]);
});

test('the bytes depend on nothing but the input, and outputs share a folder', async () => {
  const [alone, shared] = [folder(), folder()];
  await convert(ARM, alone('arm.xml'));
  await convert(ARM, shared('arm.xml'));
  await convert(ARM, shared('small.mjcf'), { scale: 0.5 });
  expect(snapshot(shared())).toMatchObject(snapshot(alone()));
});

test('an .mjb file stands alone', async () => {
  const { files } = await convert(ARM, folder()('arm.mjb'));
  expect(files.map((path) => basename(path))).toEqual(['arm.mjb']);
});

test('a model that MuJoCo refuses gives its reason, and the next one compiles', async () => {
  const asset = { ...emptyAsset('bot'), shapes: [shape('s', null, undefined, { mujoco: { condim: 2 } })] };
  const path = folder();
  expect(await errorsOf(writeAsset(asset, path('a.mjb')))).toMatchObject([
    { message: expect.stringContaining('condim') },
  ]);
  expect((await writeAsset({ ...asset, shapes: [] }, path('a.mjb'))).diagnostics).toEqual([]);
});
