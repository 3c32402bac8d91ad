import { expect, test } from 'vitest';
import { rotate } from '../../../src/geometry/pose.js';
import { expectClose } from '../../helpers.js';
import { BALL, readWorld, WEDGE, worldErrors } from './world.js';

const readGeom = async (attributes, head) => (await readWorld(`<geom ${attributes}/>`, head)).shapes[0];

test.each([
  ['', { type: 'sphere', radius: 1 }],
  ['type="box"', { type: 'box', size: [2, 4, 6] }],
  ['type="capsule"', { type: 'capsule', radius: 1, length: 4 }],
  ['type="cylinder"', { type: 'cylinder', radius: 1, length: 4 }],
  ['type="ellipsoid"', { type: 'ellipsoid', radii: [1, 2, 3] }],
  ['type="plane"', { type: 'plane', size: [2, 4] }],
])('sizes are half extents: %s', async (type, geometry) => {
  expect((await readGeom(`${type} size="1 2 3"`)).geometry).toEqual(geometry);
});

test('fromto centres geoms and sites, with Z from the second point to the first', async () => {
  const form = 'type="box" size="0.1 0.7" fromto="1 0 0 1 4 0"';
  const { shapes, sites } = await readWorld(`<geom ${form}/><site ${form}/>`);
  for (const { geometry, pose } of [shapes[0], sites[0]]) {
    expect(geometry.size).toEqual([0.2, 0.2, 4]);
    expectClose([...pose.position, ...rotate(pose.rotation, [0, 0, 1])], [1, 2, 0, 0, -1, 0]);
  }
});

test('a primitive that names a mesh is fitted to it', async () => {
  const { geometry, pose } = await readGeom('type="box" mesh="wedge" fitscale="2"', WEDGE);
  // geom_size and geom_pos in MuJoCo.
  expectClose(
    geometry.size.map((side) => side / 2),
    [0.5199886, 1.2793054, 2.095946],
    6,
  );
  expectClose(pose.position, [0.25, 0.5, 0.75], 6);
});

test.each([
  ['', true, true],
  ['group="3"', false, true],
  ['rgba="1 1 1 0"', false, true],
  ['contype="0"', true, true],
  ['contype="0" conaffinity="0" group="2"', true, false],
  ['contype="0" conaffinity="0" group="4"', false, false],
])('a geom with %s: seen %s, collides %s', async (attributes, visible, collides) => {
  const shape = await readGeom(`size="1" ${attributes}`);
  expect([shape.visible, 'collider' in shape]).toEqual([visible, collides]);
});

test('a collider carries friction, margins and masks, and the solver settings stay with MuJoCo', async () => {
  const { collider, mujoco } = await readGeom(
    'size="1" friction="0.6" margin="0.01" gap="0.02" contype="2" condim="4" solref="0.01"',
    '<default><geom friction="2 0.1"/></default>',
  );
  expect(collider).toEqual({
    material: {
      name: 'surface',
      staticFriction: 0.6,
      dynamicFriction: 0.6,
      torsionalFriction: 0.1,
      rollingFriction: 0.0001,
    },
    margin: 0.01,
    gap: 0.02,
    mask: { type: 2, affinity: 1 },
  });
  expect(mujoco).toEqual({ condim: 4, solref: [0.01, 1] });
});

test('discardvisual drops geoms that do not collide, but not their mass', async () => {
  const { shapes, bodies, diagnostics } = await readWorld(
    '<body><geom size="1" mass="1"/><geom size="1" mass="2" contype="0" conaffinity="0"/></body>',
    '<compiler discardvisual="true"/>',
  );
  expect([shapes.length, bodies[0].inertial.mass]).toEqual([1, 3]);
  expect(diagnostics).toMatchObject([{ message: expect.stringContaining('discardvisual') }]);
});

test('a signed distance field is a warning', async () => {
  const { shapes, diagnostics } = await readWorld('<geom name="gear" type="sdf" mesh="wedge"/>', WEDGE);
  expect(shapes[0].collider.approximation).toBe('sdf');
  expect(diagnostics).toMatchObject([{ severity: 'warning', message: expect.stringContaining('"gear"') }]);
});

test.each([
  ['<geom/>', 'radius is 0'],
  ['<geom type="capsule" size="1"/>', 'half length is 0'],
  ['<geom type="plane" size="1 1"/>', 'grid spacing'],
  ['<geom size="1" fromto="0 0 0 0 0 1"/>', 'of type sphere'],
  ['<geom type="capsule" size="1" pos="1 0 0" fromto="0 0 0 0 0 1"/>', 'also pos'],
  ['<geom type="capsule" size="1" fromto="0 0 1 0 0 1"/>', 'same point'],
  ['<geom type="mesh"/>', 'has no mesh'],
  ['<geom size="1" condim="2"/>', 'condim'],
  [`<body><joint/>${BALL}<geom type="plane" size="1 1 1"/></body>`, 'which moves'],
])('%s is refused', async (geom, words) => {
  expect(await worldErrors(geom)).toMatchObject([{ line: 2, message: expect.stringContaining(words) }]);
});

test('a camera looks at the centre of mass of its target, as in MuJoCo', async () => {
  const { cameras, bodies } = await readWorld(`
    <body euler="0 0 90" pos="1 0 0">${BALL}<camera pos="0 1 2" mode="targetbodycom" target="a"/></body>
    <body name="a" pos="0 2 0"><freejoint/>${BALL}<body pos="1 0 0">${BALL}</body></body>`);
  const inWorld = (axis) => rotate(bodies[0].pose.rotation, rotate(cameras[0].pose.rotation, axis));
  expectClose(inWorld([1, 0, 0]), [0.9701425, -0.24253563, 0], 7);
  expectClose(inWorld([0, 0, 1]), [-0.17407766, -0.69631062, 0.69631062], 7);
});
