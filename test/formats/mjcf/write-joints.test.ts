import { describe, expect, test } from 'vitest';
import { expectClose } from '../../helpers.js';
import { at, body, joint, QUARTER_ABOUT_X, weight, WEIGHTLESS, written } from './write-helpers.js';

const hinge = (more, others = {}) =>
  written({ bodies: [body('arm')], joints: [joint('j', 'revolute', null, 'arm', more)], scene: WEIGHTLESS, ...others });
const drive = (stiffness, damping, more = {}) => ({ type: 'force', stiffness, damping, ...more });

describe('joints', () => {
  test('intermediate bodies fold into one body with all their joints', async () => {
    const { xml, model } = await written({
      bodies: [body('carrier', { intermediate: true, inertial: undefined }), body('arm')],
      joints: [
        joint('yaw', 'revolute', null, 'carrier', { parentFrame: at(1, 0, 0) }),
        joint('lift', 'prismatic', 'carrier', 'arm', { parentFrame: at(0, 2, 0, QUARTER_ABOUT_X) }),
      ],
    });
    expect(Number(model.nbody)).toBe(2);
    expect(xml).toContain('<joint name="yaw" pos="0 0 2" axis="0 1 0"/>\n      <joint name="lift" type="slide"/>');
  });

  test('a hinge after a ball stays in a body of its own', async () => {
    const { model } = await written({
      bodies: [body('carrier', { intermediate: true, inertial: undefined }), body('arm')],
      joints: [joint('a', 'ball', null, 'carrier'), joint('b', 'revolute', 'carrier', 'arm')],
    });
    expectClose(model.body_mass, [0, 1e-6, 1 - 1e-6]);
  });

  test('a D6 joint is its open axes, and three free turns are a ball', async () => {
    const axes = { transY: { lower: -1, upper: 2 }, rotX: {}, rotY: {}, rotZ: {} };
    const { xml } = await written({ bodies: [body('arm')], joints: [joint('j', 'd6', null, 'arm', { axes })] });
    expect(xml).toContain('<joint name="j_transY" type="slide" axis="0 1 0" range="-1 2"/>');
    expect(xml).toContain('<joint name="j" type="ball"/>');
  });

  test('limits and springs are counted as the source counts them', async () => {
    const { xml } = await hinge({ reference: 0.5, lower: -1, spring: { stiffness: 3, restPosition: 0.25 } });
    expect(xml).toContain('range="-0.5 inf" ref="0.5" springref="0.75" stiffness="3"');
  });

  test('equal limits hold the joint', async () => {
    const { data, run } = await hinge({ lower: 0.3, upper: 0.3, damping: 1 });
    run(1);
    expect(data.qpos[0]).toBeCloseTo(0.3, 3);
  });

  test("a ball's keyframe is turned into the frame of its body", async () => {
    const empty = { velocities: new Map(), controls: new Map(), activations: new Map(), poses: new Map() };
    const { model } = await written({
      bodies: [body('arm')],
      joints: [joint('j', 'ball', null, 'arm', { childFrame: at(0, 0, 0, QUARTER_ABOUT_X) })],
      keyframes: [{ name: 'k', time: 0, positions: new Map([['j', [0, 0.6, 0, 0.8]]]), ...empty }],
    });
    expectClose(model.key_qpos, [0.8, 0, 0, 0.6]);
  });

  test('a link named world that is not the world gets another name', async () => {
    expect((await written({ bodies: [body('world')] })).xml).toContain('<body name="world_1">');
  });
});

describe('drives', () => {
  test('a drive reaches its target with no control', async () => {
    const { data, run } = await hinge({ reference: 1, drive: drive(1e6, 1e4, { targetPosition: 0.4 }) });
    run(0.5);
    expect(data.qpos[0]).toBeCloseTo(1.4, 6);
  });

  test('a velocity drive reaches its speed, within the effort limit', async () => {
    const { data, run } = await hinge({ effortLimit: 0.5, drive: drive(0, 10, { targetVelocity: 2 }) });
    expect(data.qacc[0]).toBeCloseTo(5);
    run(2);
    expect(data.qvel[0]).toBeCloseTo(2, 4);
  });

  test('an acceleration drive is scaled by the inertia', async () => {
    const { data, warnings } = await hinge({ drive: drive(7, 0, { type: 'acceleration', targetPosition: 1 }) });
    expect(data.qacc[0]).toBeCloseTo(7);
    expect(warnings).toEqual([expect.stringContaining('"j"')]);
  });

  const mujoco = { gear: [2], biastype: 'affine', gainprm: [5], biasprm: [0, -5, -1] };
  const actuators = [{ name: 'servo', target: { type: 'joint', name: 'j' }, mujoco }];

  test('a drive that its actuator stands for is not doubled', async () => {
    const { xml } = await hinge({ drive: drive(20, 4) }, { actuators });
    expect(xml).toContain('<actuator>\n    <position name="servo" joint="j" gear="2" kp="5" kv="1"/>\n  </actuator>');
  });

  test('new gains go into the actuator', async () => {
    const { xml } = await hinge({ drive: drive(40, 12) }, { actuators });
    expect(xml).toContain('<actuator>\n    <position name="servo" joint="j" gear="2" kp="10" kv="3"/>\n  </actuator>');
  });
});

describe('loops', () => {
  const closed = (type, more) =>
    written({
      bodies: [body('bob', { pose: at(0, 0, -1), inertial: weight(2) })],
      joints: [joint('loop', type, null, 'bob', { closesLoop: true, childFrame: at(0, 0, 1), ...more })],
    });

  test('a hinge leaves only its own turn', async () => {
    const { data, run } = await closed('revolute', { axis: [0, 1, 0] });
    data.qvel.set([0.5, 0, 0, 0, -0.5, 1]);
    run(0.3);
    expect(data.qpos[0]).toBeGreaterThan(0.1);
    expectClose([data.qpos[1], data.qpos[4], data.qpos[6], Math.hypot(data.qpos[0], data.qpos[2])], [0, 0, 0, 1], 2);
  });

  test('a weld pulls its frames together', async () => {
    const { data, run } = await closed('fixed', { parentFrame: at(1, 0, 0, QUARTER_ABOUT_X) });
    run(2);
    expectClose(data.qpos, [1, 1, 0, Math.SQRT1_2, Math.SQRT1_2, 0, 0], 1);
  });

  test('a ball joint whose frames are apart pulls them together', async () => {
    const { data, run } = await closed('ball', { parentFrame: at(0, 0, 0.5) });
    run(1);
    expect(data.qpos[2]).toBeCloseTo(-0.5, 2);
  });

  test('a slide keeps its limits, counted from its own zero, and all the mass', async () => {
    const { model, data, run } = await closed('prismatic', { childFrame: at(), lower: -1.5, upper: 0 });
    expect(data.qpos[7]).toBeCloseTo(-1);
    run(2);
    expectClose(data.qpos.slice(0, 3), [0, 0, -1.5], 2);
    expectClose(model.body_mass, [0, 1, 1]);
  });

  test('a distance joint is a rope', async () => {
    const { data, run } = await closed('distance', {
      closesLoop: false,
      parentFrame: at(),
      childFrame: at(0, 0, 0),
      upper: 2,
    });
    data.qpos[2] = -1;
    run(2);
    expect(data.qpos[2]).toBeCloseTo(-2, 2);
  });
});

describe('inertia', () => {
  test('a plate, which is on the limit, compiles in silence', async () => {
    expect((await written({ bodies: [body('a', { inertial: weight(1, [0.1, 0.7, 0.8]) })] })).warnings).toEqual([]);
  });

  test('an impossible one becomes the nearest that is possible', async () => {
    const { model, warnings } = await written({ bodies: [body('a', { inertial: weight(1, [1, 1, 5]) })] });
    expectClose(model.body_inertia.slice(3), [2, 2, 4], 8);
    expect(warnings).toEqual([expect.stringContaining('"a"')]);
  });

  test('a welded neighbour makes up for an impossible one', async () => {
    const { model } = await written({
      bodies: [body('a', { inertial: weight(1, [1, 1, 3]) }), body('b', { inertial: weight(1, [9, 9, 9]) })],
      joints: [joint('j', 'fixed', 'a', 'b')],
    });
    expectClose(
      [3, 4, 5].map((axis) => model.body_inertia[axis] + model.body_inertia[axis + 3]),
      [10, 10, 12],
      8,
    );
  });

  test('a point mass that moves gets a little', async () => {
    const { model, warnings } = await written({ bodies: [body('a', { inertial: weight(2, [0, 0, 0]) })] });
    expectClose(model.body_inertia.slice(3), [2e-8, 2e-8, 2e-8], 15);
    expect(warnings).toEqual([expect.stringContaining('zero moment')]);
  });
});
