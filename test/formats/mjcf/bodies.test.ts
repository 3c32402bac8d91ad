import { expect, test } from 'vitest';
import { rotate } from '../../../src/geometry/pose.js';
import { codes, expectClose } from '../../helpers.js';
import { BALL, named, readWorld, worldErrors } from './world.js';

test('nested frames and bodies compose into world poses', async () => {
  const { bodies, frames, shapes } = await readWorld(`
    <frame pos="1 0 0" euler="0 0 90"><frame name="shelf" pos="1 0 0">
      <body name="a" pos="1 0 0">
        <frame name="a" pos="0 0 2"><geom size="1" pos="0 0 1"/><body name="b" pos="0 1 0">${BALL}</body></frame>
      </body>
    </frame></frame>`);
  expectClose(named(bodies, 'a').pose.position, [1, 2, 0]);
  expectClose(named(bodies, 'b').pose.position, [0, 2, 2]);
  expectClose(shapes[0].pose.position, [0, 0, 3]);
  expect(frames).toMatchObject([{ name: 'shelf', body: null }]);
  expectClose(frames[0].pose.position, [1, 1, 0]);
});

test('a jointless body is welded to its parent by a joint whose name is free', async () => {
  const { joints } = await readWorld(
    `<body name="a">${BALL}<body name="b">${BALL}<body name="c"><joint name="b_fixed"/>${BALL}</body></body></body>`,
  );
  expect(joints).toMatchObject([
    { name: 'a_fixed', type: 'fixed', parent: null, child: 'a' },
    { name: 'b_fixed_1', type: 'fixed', parent: 'a', child: 'b' },
    { name: 'b_fixed', type: 'revolute', parent: 'b', child: 'c' },
  ]);
});

test('a mocap body is kinematic, and no joint holds it', async () => {
  const { bodies, joints } = await readWorld(`<body name="hand" mocap="true" gravcomp="1" user="3 4">${BALL}</body>`);
  expect(bodies).toMatchObject([{ name: 'hand', kinematic: true, mujoco: { gravcomp: 1, user: [3, 4] } }]);
  expect(joints).toEqual([]);
});

test('massless scenery becomes frames of the world, unless it holds up a joint', async () => {
  const { bodies, frames, shapes, joints } = await readWorld(`
    <body name="room" pos="0 0 1"><geom type="plane" size="0 0 1" pos="1 0 0"/>
      <body name="table" pos="0 1 0">${BALL}</body>
    </body>
    <body name="mount"><body name="arm"><joint/>${BALL}</body></body>`);
  expect(bodies.map(({ name }) => name)).toEqual(['table', 'mount', 'arm']);
  expect(frames).toMatchObject([{ name: 'room', body: null }]);
  expect(shapes[0]).toMatchObject({ body: null, frame: 'room', pose: { position: [1, 0, 1] } });
  expect(joints[0]).toMatchObject({ parent: null, child: 'table', parentFrame: { position: [0, 1, 1] } });
});

test.each(['body1="hook" body2="bob" anchor="0 0 0"', 'body1="bob" body2="hook" anchor="0 0 1"'])(
  'a loop to massless scenery ends on the world: %s',
  async (ends) => {
    const { joints } = await readWorld(
      `<body name="hook" pos="0 0 3"/><body name="bob" pos="0 0 2"><freejoint/>${BALL}</body>`,
      `<equality><connect name="tie" ${ends}/></equality>`,
    );
    const tie = named(joints, 'tie');
    expect(tie).toMatchObject({ parent: null, child: 'bob' });
    expectClose([...tie.parentFrame.position, ...tie.childFrame.position], [0, 0, 3, 0, 0, 1]);
  },
);

test('fusestatic keeps the bodies, says so, and allows a free joint in a static body', async () => {
  const { bodies, joints, diagnostics } = await readWorld(
    `<body name="a" pos="1 0 0">${BALL}<body name="b" pos="1 0 0"><freejoint/>${BALL}</body></body>`,
    '<compiler fusestatic="true"/>',
  );
  expect(bodies).toHaveLength(2);
  expect(joints[1]).toMatchObject({ type: 'free', parent: null, parentFrame: { position: [2, 0, 0] } });
  expect(diagnostics).toMatchObject([{ severity: 'info', hint: expect.stringContaining('--merge-joints') }]);
});

test('cameras take their field from fovy in degrees, or from their sensor', async () => {
  const { cameras } = await readWorld(
    `<camera fovy="60" mode="targetbody" target="a"/>
     <camera projection="orthographic" fovy="3" mode="track" target="a"/>
     <camera resolution="640 480" sensorsize="0.04 0.03" focalpixel="240 240"/>
     <body name="a">${BALL}</body>`,
    '<compiler angle="radian"/>',
  );
  expectClose(
    cameras.map(({ verticalField }) => verticalField),
    [Math.PI / 3, 3, Math.PI / 2],
  );
  expect(cameras.map(({ target }) => target)).toEqual(['a', undefined, undefined]);
  expect(cameras[1]).toMatchObject({ projection: 'orthographic', mujoco: { mode: 'track' } });
  expect(cameras[2].resolution).toEqual([640, 480]);
});

test('lights shine along their direction, turned by their frame', async () => {
  const { lights } = await readWorld(
    '<frame euler="0 0 90"><light pos="1 0 0" dir="2 0 0" cutoff="30" active="false"/></frame><light directional="true"/>',
  );
  expectClose(rotate(lights[0].pose.rotation, [0, 0, -1]), [0, 1, 0]);
  expectClose([...lights[0].pose.position, lights[0].coneAngle], [0, 1, 0, Math.PI / 6]);
  expect(lights).toMatchObject([{ type: 'spot', disabled: true }, { type: 'directional' }]);
});

test('one run reports every fault, each on its line, and none twice', async () => {
  const errors = await worldErrors(
    `<body name="arm"><joint name="j" axis="0 0 0"/>
     <geom type="box" size="1 1"/>
     <camera mode="targetbody" target="amr"/>
     <body mocap="true"/></body>`,
    '<actuator><motor joint="j"/></actuator>',
  );
  errors.sort((a, b) => a.line - b.line);
  expect(errors.map(({ line }) => line)).toEqual([2, 3, 4, 5]);
  expect(codes(errors)).toEqual(['invalid-value', 'invalid-value', 'unknown-reference', 'invalid-tree']);
  expect(errors[2].hint).toContain('"arm"');
});
