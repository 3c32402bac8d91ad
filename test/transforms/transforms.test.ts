import { describe, expect, it } from 'vitest';
import { combineMasses, transformMass } from '../../src/geometry/inertia.js';
import { fixBase, mergeFixedJoints, readAsset } from '../../src/index.js';
import { forwardKinematics } from '../../src/model/kinematics.js';
import { changeAsset } from '../../src/pipeline/change.js';
import { Diagnostics } from '../../src/support/diagnostics.js';
import { settleMass } from '../../src/transforms/settle-mass.js';
import {
  ARM,
  codes,
  collision,
  errorsOf,
  expectClose,
  inertial,
  joint,
  LIMIT,
  link,
  readUrdf,
  robot,
  visual,
} from '../helpers.js';

const CUBE = '<box size="0.1 0.1 0.1"/>';
const names = (items) => items.map(({ name }) => name);
const assetOf = async (...parts) => (await readUrdf(robot(...parts))).asset;

function wholeMass({ bodies }) {
  const whole = combineMasses(bodies.flatMap((body) => (body.inertial ? transformMass(body.inertial, body.pose) : [])));
  return [whole.mass, ...whole.centerOfMass, ...whole.inertia];
}

function prepared(asset, options = {}) {
  const diagnostics = new Diagnostics();
  const result = settleMass(changeAsset(asset, options, diagnostics), diagnostics);
  const masses = Object.fromEntries(result.bodies.map((body) => [body.name, body.inertial.mass]));
  return { asset: result, masses, codes: codes(diagnostics.list) };
}

describe('mergeFixedJoints', () => {
  it('shifts and turns inertia to the common centre', async () => {
    const weld = joint('j', 'fixed', 'a', 'b', `<origin xyz="2 0 0" rpy="0 0 ${Math.PI / 2}"/>`);
    const merged = mergeFixedJoints(await assetOf(link('a'), link('b'), weld));
    expectClose(wholeMass(merged), [2, 1, 0, 0, 0.3, 2.3, 2.5, 0, 0, 0]);
    expect(merged).toMatchObject({ bodies: [{ name: 'a' }], joints: [], frames: [{ name: 'b', body: 'a' }] });
  });

  it('moves nothing, and leaves its input as it was', async () => {
    const { asset } = await readAsset(ARM);
    const before = structuredClone(asset);
    const merged = mergeFixedJoints(asset);
    const positions = new Map(asset.joints.map(({ name }, index) => [name, 0.1 * index]));
    const [fingerBefore, fingerAfter] = [asset, merged].map((item) =>
      forwardKinematics(item, positions).get('left_finger_link'),
    );
    expectClose(
      [...fingerAfter.position, ...fingerAfter.rotation],
      [...fingerBefore.position, ...fingerBefore.rotation],
    );
    expectClose(wholeMass(merged), wholeMass(asset));
    expect(names(merged.frames)).toEqual(['flange', 'tool0', 'gripper_link']);
    expect(asset).toEqual(before);
  });

  it('keeps the links that are named, or marked dont_collapse', async () => {
    const marked = joint('k', 'fixed', 'a', 'c').replace('<joint', '<joint dont_collapse="true"');
    const links = ['a', 'b', 'c', 'bb'].map((name) => link(name));
    const asset = await assetOf(...links, joint('j', 'fixed', 'a', 'b'), marked, joint('l', 'fixed', 'a', 'bb'));
    expect(names(mergeFixedJoints(asset, { keepLinks: ['b'] }).bodies)).toEqual(['a', 'b', 'c']);
    expect(codes(await errorsOf(() => mergeFixedJoints(asset, { keepLinks: ['d'] })))).toEqual(['unmatched-pattern']);
  });
});

describe('fixBase', () => {
  it('adds one joint to the world, and can take it away', async () => {
    const asset = await assetOf(link('a'), link('b'), joint('root_joint', 'revolute', 'a', 'b'));
    const fixed = fixBase(fixBase(asset));
    expect(fixed.joints).toMatchObject([{ name: 'root_joint_1', type: 'fixed', parent: null, child: 'a' }, {}]);
    expect(fixBase(fixed, false)).toEqual(asset);
  });

  it('replaces a floating joint to the world', async () => {
    const asset = await assetOf(
      link('odom', ''),
      link('a'),
      joint('j', 'floating', 'odom', 'a', '<origin xyz="0 0 1"/>'),
    );
    expect(fixBase(asset).joints).toMatchObject([
      { type: 'fixed', parent: null, parentFrame: { position: [0, 0, 1] } },
    ]);
  });
});

describe('mass', () => {
  it('adds none to a welded link, even one with a collider', async () => {
    const result = prepared(await assetOf(link('a'), link('foot', collision(CUBE)), joint('j', 'fixed', 'a', 'foot')));
    expect(result.masses).toEqual({ a: 1 });
    expect(result.asset.shapes).toMatchObject([{ body: 'a', frame: 'foot' }]);
  });

  it('lends a sliver to a massless link that stays a body, and changes no total', async () => {
    const asset = await assetOf(
      link('base', visual(CUBE)),
      link('heavy', inertial(5, 'xyz="0 1 0" rpy="1 2 3"')),
      link('tool', ''),
      joint('j', 'fixed', 'base', 'heavy', '<origin xyz="1 0 0" rpy="0.3 0 1"/>'),
      joint('k', 'fixed', 'heavy', 'tool', '<origin xyz="0 0 2"/>'),
    );
    const result = prepared(asset, { keepLinks: ['tool'] });
    expectClose(Object.values(result.masses), [5e-4, 4.999, 5e-4]);
    expectClose(wholeMass(result.asset), wholeMass(asset));
  });

  it('weighs a moving link by its colliders, or else its visuals', async () => {
    const asset = await assetOf(
      link('a', collision(CUBE) + visual('<sphere radius="9"/>')),
      link('b', visual(CUBE) + visual(CUBE)),
      joint('j', 'revolute', 'a', 'b'),
    );
    const result = prepared(asset, { linkDensity: 500 });
    expectClose(Object.values(result.masses), [0.5, 1]);
    expect(result.codes).toEqual(['mass-from-shapes', 'mass-from-shapes']);
  });

  it('keeps the total when an empty link sits between two joints', async () => {
    const chain = [joint('j', 'revolute', 'a', 'gap'), joint('k', 'revolute', 'gap', 'b')];
    const { masses } = prepared(await assetOf(link('a'), link('gap', ''), link('b', inertial(2)), ...chain));
    expectClose([masses.a, masses.gap, masses.b], [1, 2e-6, 2 - 2e-6], 12);
  });

  it('does not weigh a base that never moves', async () => {
    const asset = await assetOf(link('table', collision(CUBE)), link('b'), joint('j', 'revolute', 'table', 'b'));
    expect(wholeMass(prepared(asset, { fixBase: true }).asset)[0]).toBeCloseTo(1, 12);
  });

  it('gives a point mass a tiny inertia, and an empty robot a gram', async () => {
    const point = prepared(await assetOf(link('a', inertial(2, '', [0, 0, 0]))));
    expectClose(point.asset.bodies[0].inertial.inertia, [2e-8, 2e-8, 2e-8, 0, 0, 0], 15);
    expect(point.codes).toEqual(['inertia-invented']);
    expect(prepared(await assetOf(link('a', '')))).toMatchObject({ masses: { a: 0.001 }, codes: ['mass-invented'] });
  });
});

describe('drives', () => {
  const drivesOf = async (jointDrive) => {
    const asset = await assetOf(
      ...['a', 'b', 'c', 'd'].map((name) => link(name)),
      joint('joint1', 'revolute', 'a', 'b'),
      joint('joint10', 'prismatic', 'a', 'c'),
      joint('follower', 'revolute', 'a', 'd', `${LIMIT}<mimic joint="joint1"/>`),
    );
    return prepared(asset, { jointDrive }).asset.joints.map(({ drive }) => drive && [drive.stiffness, drive.damping]);
  };

  it.each([
    [undefined, [undefined, undefined, undefined]],
    [{ gains: { stiffness: 400, damping: 40 } }, [[400, 40], [400, 40], undefined]],
    [{ gains: { stiffness: { 'joint.*': 1, joint1: 2 } } }, [[2, 0], [1, 0], undefined]],
    [{ gains: { stiffness: { '10': 3 } } }, [undefined, [3, 0], undefined]],
    [{ targetType: 'velocity', gains: { damping: 40 } }, [[0, 40], [0, 40], undefined]],
    [{ targetType: { joint1: 'velocity', joint10: 'none' }, gains: { stiffness: 7 } }, [[0, 7], [0, 0], undefined]],
  ])('applies %j', async (jointDrive, expected) => expect(await drivesOf(jointDrive)).toEqual(expected));

  it('refuses a pattern that matches nothing, and suggests a name', async () => {
    const [error] = await errorsOf(drivesOf({ gains: { stiffness: { folower: 1 } } }));
    expect(error.hint).toContain('"follower"');
  });
});
