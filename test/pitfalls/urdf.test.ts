// Mistakes that URDF converters are known for. More are in test/formats/urdf and test/conformance/test_urdf.py.
import { expect, it } from 'vitest';
import { rotate } from '../../src/geometry/pose.js';
import { mergeFixedJoints } from '../../src/index.js';
import { forwardKinematics } from '../../src/model/kinematics.js';
import { collision, expectClose, inertial, joint, LIMIT, link, readUrdf, robot } from '../helpers.js';

const pair = (type, content) => robot(link('a'), link('b'), joint('j', type, 'a', 'b', content));

it('turns about an oblique, negative axis, and leaves the link frame alone', async () => {
  const { asset } = await readUrdf(pair('continuous', '<axis xyz="-1 -1 -1"/>'));
  expectClose(asset.bodies[1].pose.rotation, [0, 0, 0, 1]);
  const { rotation } = forwardKinematics(asset, new Map([['j', (2 * Math.PI) / 3]])).get('b');
  expectClose(rotate(rotation, [1, 0, 0]), [0, 0, 1]);
});

it('ignores a misplaced element, and names it', async () => {
  const { asset, diagnostics } = await readUrdf(robot(link('a', `${inertial(1)}<mass value="9"/>`)));
  expect(asset.bodies[0].inertial.mass).toBe(1);
  expect(diagnostics).toMatchObject([{ code: 'ignored-element', message: '<mass> in <link> was not converted' }]);
});

it('reads a capsule of version 1.1', async () => {
  const text = robot(link('a', collision('<capsule radius="0.1" length="0.4"/>')));
  const { asset } = await readUrdf(text.replace('<robot', '<robot version="1.1"'));
  expect(asset.shapes[0].geometry).toEqual({ type: 'capsule', radius: 0.1, length: 0.4 });
});

it('keeps the true parents below an empty root', async () => {
  const joints = [joint('ab', 'fixed', 'a', 'b'), joint('bc', 'revolute', 'b', 'c'), joint('ad', 'revolute', 'a', 'd')];
  const { asset } = await readUrdf(robot(link('a', ''), link('b'), link('c'), link('d'), ...joints));
  expect(asset.joints.map(({ parent }) => parent)).toEqual(['a', 'b', 'a']);
});

it.each(['', inertial(0, '', [0, 0, 0])])('merges two links that hold %j into no mass, and no NaN', async (content) => {
  const { asset } = await readUrdf(
    robot(link('a', content), link('b', content), joint('j', 'fixed', 'a', 'b', '<origin xyz="1 0 0"/>')),
  );
  const { bodies, frames } = mergeFixedJoints(asset);
  expect(bodies.map(({ name, inertial }) => [name, inertial])).toEqual([['a', undefined]]);
  expect(frames).toMatchObject([{ name: 'b', body: 'a', pose: { position: [1, 0, 0] } }]);
});

it('opens a cycle of mimics once, and keeps the mimic that only leads into it', async () => {
  const follower = (name, leader) =>
    link(name) + joint(name, 'revolute', 'base', name, `${LIMIT}<mimic joint="${leader}"/>`);
  const { asset } = await readUrdf(robot(link('base'), follower('c', 'a'), follower('a', 'b'), follower('b', 'a')));
  const ofA = { leader: 'a', multiplier: 1, offset: 0 };
  expect(asset.joints.map(({ mimic }) => mimic)).toEqual([ofA, undefined, ofA]);
});
