import { expect, it } from 'vitest';
import { expectClose } from '../../helpers.js';
import { linkageErrors, readLinkage } from './linkage.js';
import { named } from './world.js';

const read = (equalities, head = '') => readLinkage(`${head}<equality>${equalities}</equality>`);
const loop = async (...parts) => (await read(...parts)).joints.find(({ closesLoop }) => closesLoop);
const FOLLOW = 'joint1="hinge" joint2="slide"';

it('anchors a connect in its first body, and finds it in the second from the modelled pose', async () => {
  const joint = await loop('<connect body1="hand" body2="arm" anchor="0.1 0.2 0.3"/>');
  expect(joint).toMatchObject({ name: 'equality_0', type: 'ball', parent: 'hand', child: 'arm', collide: true });
  expectClose([...joint.parentFrame.position, ...joint.childFrame.position], [0.1, 0.2, 0.3, 0.3, -1.3, 0.2]);
});

it('makes the world the parent', async () => {
  const joint = await loop('<connect name="hinge" body1="hand" anchor="0.1 0.2 0.3" active="false"/>');
  expect(joint).toMatchObject({ name: 'hinge_1', parent: null, child: 'hand', disabled: true });
  expectClose(joint.parentFrame.position, [1.3, 0.3, 1.2]);
});

it('anchors a weld in its second body', async () => {
  const joint = await loop('<weld body1="hand" body2="arm" anchor="0.1 0.2 0.3" torquescale="3"/>');
  expect(joint).toMatchObject({ type: 'fixed', mujoco: { torquescale: 3 } });
  expectClose([...joint.childFrame.position, ...joint.parentFrame.position], [0.1, 0.2, 0.3, -0.1, 0.3, -1.2]);
  expectClose(joint.parentFrame.rotation, [-Math.SQRT1_2, 0, 0, Math.SQRT1_2]);
});

it('takes a weld’s relpose only if it has a rotation', async () => {
  const frame = async (relpose) => (await loop(`<weld body1="arm" body2="hand" relpose="${relpose}"/>`)).parentFrame;
  expect(await frame('1 2 3 0 2 0 0')).toEqual({ position: [1, 2, 3], rotation: [1, 0, 0, 0] });
  expectClose((await frame('1 2 3 0 0 0 0')).position, [0.2, -1, 0]);
});

it.each(['connect', 'weld'])('joins the sites of a %s though they are apart', async (tag) => {
  const joint = await loop(`<${tag} site1="side" site2="tip"/>`);
  expectClose([...joint.parentFrame.position, ...joint.childFrame.position], [1, 0, 0, 0, 0.3, 0.2]);
});

it('makes a linear joint equality a mimic, counted from the reference values', async () => {
  const { joints, equalities } = await read(`<joint ${FOLLOW} polycoef="0.1 -2" solref="0.01"/>`);
  expect(named(joints, 'hinge').mimic).toEqual({
    leader: 'slide',
    multiplier: -2,
    offset: 0.1,
    mujoco: { solref: [0.01, 1] },
  });
  expect(equalities).toEqual([]);
});

it.each([
  [`<joint ${FOLLOW} polycoef="0 1 3"/>`, { coefficients: [0, 1, 3, 0, 0] }],
  [`<joint ${FOLLOW} active="false"/>`, { disabled: true }],
  ['<joint joint1="hinge" polycoef="2"/>', { first: 'hinge', coefficients: [2, 1, 0, 0, 0] }],
  [`<joint ${FOLLOW}/><joint ${FOLLOW}/>`, { name: 'equality_1' }],
  [`<joint ${FOLLOW}/><joint joint1="slide" joint2="hinge"/>`, { first: 'slide', second: 'hinge' }],
  ['<tendon tendon1="sum"/>', { type: 'tendon', first: 'sum' }],
])('keeps %s as an equality', async (equalities, expected) => {
  const tendon = '<tendon><fixed name="sum"><joint joint="hinge" coef="1"/></fixed></tendon>';
  expect((await read(equalities, tendon)).equalities).toMatchObject([expected]);
});

it('disables them all with the equality flag', async () => {
  expect((await loop('<weld body1="hand"/>', '<option><flag equality="disable"/></option>')).disabled).toBe(true);
});

it.each([
  ['<joint joint1="ball"/>', 'the ball joint'],
  ['<weld body1="arm" body2="arm"/>', 'to itself'],
  ['<connect body1="arm"/>', 'no anchor'],
  ['<connect site1="tip" site2="hook" body1="arm"/>', 'both sites and body1'],
])('refuses %s', async (equality, fault) => {
  expect(await linkageErrors(`<equality>${equality}</equality>`)).toMatchObject([
    { message: expect.stringContaining(fault) },
  ]);
});
