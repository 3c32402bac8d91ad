import { describe, expect, it } from 'vitest';
import { readAsset } from '../../src/index.js';
import { Articulation, createSimulation } from '../../src/sim.js';
import { ARM, codes, errorsOf, expectClose, folder, inertial, joint, link, robot } from '../helpers.js';
import { GRAVITY, mjcf, open, SERVO_ARM, YARD } from './helpers.js';

const [MASS, LENGTH, SPIN] = [2, 0.5, 0.01];
const INERTIA = SPIN + MASS * LENGTH ** 2;

function pendulum(limit = '<limit lower="-3" upper="3" effort="100" velocity="5"/>') {
  const bob = link('bob', inertial(MASS, `xyz="0 0 -${LENGTH}"`, [SPIN, SPIN, SPIN]));
  const text = robot(link('stand'), bob, joint('pivot', 'revolute', 'stand', 'bob', `<axis xyz="0 1 0"/>${limit}`));
  return folder({ 'pendulum.urdf': text })('pendulum.urdf');
}

const hang = (options = {}) => open(pendulum(), { fixBase: true, ...options });

/** Between the first and the last time that it swings up through zero. */
function periodOf(sim, instance = 0) {
  const [{ data }, crossings] = [sim.articulation(), []];
  for (let before = data.jointPos[instance]; crossings.length < 4; before = data.jointPos[instance]) {
    sim.step();
    const now = data.jointPos[instance];
    if (before < 0 && now >= 0) crossings.push(sim.time[instance] - (sim.timeStep * now) / (now - before));
  }
  return (crossings[3] - crossings[0]) / 3;
}

/** Exact at any amplitude, by the arithmetic-geometric mean. */
function theory(inertia, weight, amplitude) {
  let [a, b] = [1, Math.cos(amplitude / 2)];
  for (let round = 0; round < 8; round++) [a, b] = [(a + b) / 2, Math.sqrt(a * b)];
  return (2 * Math.PI * Math.sqrt(inertia / weight)) / a;
}

describe('a pendulum', () => {
  it.each([0.1, 2])('has the period of theory at an amplitude of %s', async (amplitude) => {
    const sim = await hang({ jointPositions: amplitude });
    expect(periodOf(sim) / theory(INERTIA, MASS * GRAVITY * LENGTH, amplitude)).toBeCloseTo(1, 4);
  });

  it('takes a mass, a centre, an inertia and an armature in one instance alone', async () => {
    const sim = await hang({ jointPositions: 0.3, instances: 2 });
    const [bot, which] = [sim.articulation(), { instances: [1], bodies: [1] }];
    bot.setMasses(3, which);
    bot.setComs([0, 0, -0.8], which);
    bot.setInertias([0.2, 0.01, 0, 0.01, 0.3, 0, 0, 0, 0.25], which);
    bot.setJointArmature(0.5, { instances: [1] });
    const inertia = 0.3 + 3 * 0.8 ** 2 + 0.5;
    expectClose(bot.data.massMatrix, [INERTIA, inertia]);
    expectClose(bot.data.bodyInertia.slice(27), [0.2, 0.01, 0, 0.01, 0.3, 0, 0, 0, 0.25]);
    expect(periodOf(sim, 1) / theory(inertia, 3 * GRAVITY * 0.8, 0.3)).toBeCloseTo(1, 4);
    expect(periodOf(sim, 0) / theory(INERTIA, MASS * GRAVITY * LENGTH, 0.3)).toBeCloseTo(1, 4);
  });

  it('has the Jacobian, the acceleration and the holding torque of theory', async () => {
    const { data } = (await hang({ jointPositions: 0.7 })).articulation();
    const [sine, cosine] = [Math.sin(0.7), Math.cos(0.7)];
    const torque = MASS * GRAVITY * LENGTH * sine;
    expectClose(data.bodyComJacobianW, [0, 0, 0, 0, 0, 0, -LENGTH * cosine, 0, LENGTH * sine, 0, 1, 0]);
    expectClose(data.bodyLinkJacobianW.slice(6), [0, 0, 0, 0, 1, 0]);
    expectClose(data.gravityCompensationForces, [torque]);
    const expected = [...data.bodyComJacobianW].map((entry) => (-entry * torque) / INERTIA + 0);
    expectClose(data.bodyComAccW, expected);
  });

  it('stays where gravity compensation or friction holds it', async () => {
    const sim = await hang({ jointPositions: 0.7, instances: 3 });
    const bot = sim.articulation();
    bot.setJointEffortTarget(bot.data.gravityCompensationForces[0], { instances: [0] });
    bot.setJointFriction(20, { instances: [1] });
    sim.step(100);
    const [held, rubbed, free] = bot.data.jointPos;
    expect([held, rubbed]).toEqual([expect.closeTo(0.7, 9), expect.closeTo(0.7, 1)]);
    expect(free).toBeLessThan(0.5);
  });
});

describe('a drive', () => {
  const weightless = { gravity: [0, 0, 0] };

  it('sags by the load over its stiffness', async () => {
    const sim = await hang();
    const bot = sim.articulation();
    bot.setJointStiffness(100);
    bot.setJointDamping(20);
    bot.setJointPositionTarget(1);
    sim.step(3000);
    const [angle] = bot.data.jointPos;
    expect(100 * (1 - angle)).toBeCloseTo(MASS * GRAVITY * LENGTH * Math.sin(angle), 6);
    expectClose(bot.data.appliedTorque, bot.data.computedTorque, 6);
  });

  it("starts with the asset's gains and target", async () => {
    const sim = await hang({ ...weightless, jointDrive: { gains: { stiffness: 50, damping: 9 } } });
    const bot = sim.articulation();
    expect([...bot.data.jointStiffness, ...bot.data.jointDamping, ...bot.actuatorNames]).toEqual([50, 9]);
    bot.writeJointPosition(0.2);
    sim.step();
    expect(bot.data.appliedTorque[0]).toBeCloseTo(-10);
    bot.setJointEffortTarget(5);
    sim.step(3000);
    expectClose(bot.data.jointPos, [0.1], 6);
  });

  it('keeps to its effort limit, and to a new one', async () => {
    const sim = await hang({ ...weightless, instances: 3 });
    const bot = sim.articulation();
    bot.setJointEffortLimit([7, Infinity], { instances: [1, 2] });
    bot.setJointEffortTarget(500);
    sim.step();
    expectClose(bot.data.appliedTorque, [100, 7, 500]);
    expectClose(bot.data.jointAcc, [100 / INERTIA, 7 / INERTIA, 500 / INERTIA], 6);
    expectClose(bot.data.computedTorque, [500, 500, 500]);
  });

  it('tracks a velocity up to its limit, against viscous friction', async () => {
    const sim = await hang({ ...weightless, instances: 3 });
    const bot = sim.articulation();
    bot.setJointPositionLimit([-Infinity, Infinity]);
    bot.setJointDamping(10);
    bot.setJointViscousFriction(10, { instances: [2] });
    bot.setJointVelocityTarget([2, 50, 2]);
    sim.step(1000);
    expectClose(bot.data.jointVel, [2, 5, 1], 6);
  });

  it('stops at a new limit', async () => {
    const sim = await hang(weightless);
    const bot = sim.articulation();
    bot.setJointPositionLimit([-Infinity, 0.4]);
    bot.setJointEffortTarget(1);
    sim.step(2000);
    expectClose(bot.data.jointPos, [0.4], 2);
    expect([...bot.data.jointPosLimits]).toEqual([-Infinity, 0.4]);
  });

  it("takes over from a model's servo without a jolt, and gives it back", async () => {
    const sim = await open(SERVO_ARM, { keyframe: 'raised', instances: 2 });
    const arm = sim.articulation();
    expectClose(arm.data.jointPosTarget.slice(0, 3), [-0.5, 1, 0]);
    arm.setJointStiffness([200, 100, 2], { instances: [1] });
    sim.step(200);
    expectClose(arm.data.jointPos.slice(3), arm.data.jointPos.slice(0, 3), 9);

    arm.setJointStiffness(1, { instances: [1] });
    arm.setActuatorControl([0.3, -0.4, 0.5]);
    expectClose(arm.data.jointStiffness.slice(3), [200, 100, 2]);
    sim.step(200);
    expectClose(arm.data.jointPos.slice(3), arm.data.jointPos.slice(0, 3), 9);
    expectClose(arm.data.jointPosTarget.slice(3), [0.3, -0.4, 0.5]);
  });

  it('stays stable with the damping of other engines, in a model that asks for Euler', async () => {
    const sim = await open(SERVO_ARM);
    const arm = sim.articulation();
    arm.setJointStiffness(4000);
    arm.setJointDamping(400);
    arm.setJointPositionTarget([0.2, 0.4, 0.6]);
    sim.step(1000);
    expectClose(arm.data.jointPos, [0.2, 0.4, 0.6], 2);
  });

  it('turns a ball joint to a rotation vector', async () => {
    const sim = await open(mjcf('<body><joint name="hip" type="ball"/><geom size=".1"/></body>'));
    const bot = sim.articulation();
    expect(bot.jointNames).toEqual(['hip:0', 'hip:1', 'hip:2']);
    bot.writeJointPosition([0, 3, 0]);
    bot.writeJointPosition([2, 0, 1]);
    expectClose(bot.data.jointPos, [2, 0, 1]);
    bot.setJointStiffness(5);
    bot.setJointDamping(1);
    bot.setJointPositionTarget([0.3, -0.4, 0]);
    sim.step(3000);
    const sine = Math.sin(0.25);
    expectClose(bot.data.rootLinkPoseW.slice(3), [0.6 * sine, -0.8 * sine, 0, Math.cos(0.25)], 5);
  });
});

describe('a tendon', () => {
  it('has the stiffness, rest length, offset and limits that it is given', async () => {
    const sim = await open(YARD, { instances: 5 });
    const lift = sim.articulation('lift');
    expect([lift.findTendons('ca.*').ids, lift.tendonTypes]).toEqual([[0], ['fixed']]);
    lift.setTendonDamping(10);
    lift.setTendonStiffness([800, 0], { instances: [1, 4] });
    lift.setTendonRestLength(0.3, { instances: [2] });
    lift.setTendonOffset(-0.1, { instances: [3] });
    lift.setTendonPositionLimit([-0.1, 1], { instances: [4] });
    lift.setTendonLimitStiffness(1000, { instances: [4] });
    sim.step(2000);
    const sag = (2 * GRAVITY) / 400;
    expectClose(lift.data.jointPos, [-sag, -sag / 2, 0.3 - sag, 0.1 - sag, -0.1 - (2 * GRAVITY) / 1000], 5);
    expect(lift.data.tendonLength[3]).toBeCloseTo(-sag, 5);
    expectClose(lift.data.tendonRestLength, [0, 0, 0.3, 0, 0]);
    expect(lift.data.tendonLimitStiffness[4]).toBeCloseTo(1000);
    expect([...lift.data.tendonPosLimits.slice(6)]).toEqual([-Infinity, Infinity, -0.1, 1]);
  });
});

describe('instances', () => {
  const stateOf = (sim, instance) => {
    const { bodyPoses } = sim.sceneState();
    const width = bodyPoses.length / sim.numInstances;
    return [...bodyPoses.slice(instance * width, (instance + 1) * width)];
  };

  it('move exactly as one alone does, whatever is done to the others or read of them', async () => {
    const [alone, many] = [await open(YARD), await open(YARD, { instances: 3 })];
    const crawler = many.articulation('crawler');
    crawler.setMasses(5, { instances: [0] });
    crawler.setJointDamping(3, { instances: [2] });
    for (let round = 0; round < 100; round++) {
      for (const sim of [alone, many]) sim.step(4);
      expect(crawler.data.bodyComAccW.length + crawler.data.massMatrix.length).toBe(3 * (18 + 100));
      if (round === 50) many.reset([0, 2]);
    }
    expect(stateOf(many, 1)).toEqual(stateOf(alone, 0));
    expect(stateOf(many, 0)).not.toEqual(stateOf(alone, 0));
    expectClose(many.time, [0.392, 0.8, 0.392]);
  });

  it('reset to their start and its targets, and keep their gains', async () => {
    const sim = await open(SERVO_ARM, { instances: 2, jointPositions: { elbow: 0.5 } });
    const arm = sim.articulation();
    arm.setJointStiffness(50);
    arm.setJointPositionTarget(0.3);
    sim.step(100);
    const moved = arm.data.jointPos;
    sim.reset([1]);
    expect([...arm.data.jointPos]).toEqual([...moved.slice(0, 3), 0, 0.5, 0]);
    expect([...arm.data.jointPosTarget]).toEqual([0.3, 0.3, 0.3, 0, 0.5, 0]);
    expect([...arm.data.defaultJointPos, ...arm.data.jointStiffness.slice(5)]).toEqual([0, 0.5, 0, 0, 0.5, 0, 50]);
  });

  it('that blow up are named, and leave the others running', async () => {
    const sim = await open(SERVO_ARM, { instances: 3 });
    sim.articulation().setJointStiffness(1e7, { instances: [1] });
    expect((await errorsOf(() => sim.step(200)))[0]).toMatchObject({ code: 'diverged', message: 'instance 1 blew up' });
    expect(sim.time[2]).toBeCloseTo(0.4);
    sim.reset(sim.divergedInstances());
    expect(sim.divergedInstances()).toEqual([]);
  });

  it('are cheap in memory', async () => {
    const sim = await open(SERVO_ARM, { instances: 4096 });
    sim.step();
    expect(new Set(sim.articulation().data.jointVel).size).toBe(3);
  });
});

describe('a simulation', () => {
  it('takes an Asset, starts its joints within their limits, and lets mimics follow', async () => {
    const { asset } = await readAsset(ARM);
    const follower = asset.joints.find(({ mimic }) => mimic);
    const { leader, multiplier, offset } = follower.mimic;
    const arm = (await open(asset, { fixBase: true, jointPositions: { [leader]: 0.01 } })).articulation();
    expect(arm).toBeInstanceOf(Articulation);
    expect(arm.data.jointPos[arm.jointNames.indexOf(follower.name)]).toBeCloseTo(0.01 * multiplier + offset);

    const sim = await open(pendulum('<limit lower="0.5" upper="1" effort="1" velocity="1"/>'), { fixBase: true });
    expect([...sim.articulation().data.jointPos, ...codes(sim.diagnostics)]).toEqual([0.5, 'start-pose']);
  });

  it('finds parts by pattern, and reads sensors', async () => {
    const sim = await open(SERVO_ARM);
    const arm = sim.articulation('arm');
    expect(arm.findJoints(['wrist', 's.*'])).toEqual({ ids: [0, 2], names: ['shoulder', 'wrist'] });
    expect(arm.findBodies(['hand', '.*er'], { preserveOrder: true }).ids).toEqual([3, 1, 2]);
    expect(arm.findActuators('elbow.*').ids).toEqual([1]);
    expectClose(arm.readSensor('tip_position'), [0.6, 0.1, 1]);
  });

  it('refuses what cannot be meant, and changes nothing', async () => {
    const sim = await open(SERVO_ARM, { instances: 2 });
    const arm = sim.articulation();
    const cases = [
      [() => arm.setJointPositionTarget([1, 2]), 'cannot be 2 numbers'],
      [() => arm.setJointPositionTarget([1, 1, NaN]), 'NaN at index 2'],
      [() => arm.setJointPositionTarget(1, { joints: [0, 3] }), 'no joint 3'],
      [() => arm.setJointStiffness(-1), '-1 at index 0'],
      [() => arm.setJointPositionLimit([0, 1, 0, 1, 1, 0]), 'reversed'],
      [() => arm.setInertias([1, 0, 0, 0, 1, 0, 0, 0, 5], { bodies: [1] }), 'link "upper"'],
      [() => arm.setMasses(0), 'mass of zero'],
      [() => arm.writeRootLinkPose(0), 'quaternion of zero'],
      [() => arm.writeRootComVelocity(1), 'is not free'],
      [() => arm.findJoints('elbo'), 'matches no joint'],
      [() => arm.readSensor('tip'), 'no sensor'],
      [() => sim.reset([2]), 'no instance 2'],
      [() => sim.rigidObject(), 'has no rigid object'],
      [() => sim.step(0.5), 'no count'],
      [() => createSimulation(SERVO_ARM, { keyframe: 'rased' }), 'no keyframe'],
      [async () => (await open(YARD)).articulation(), 'more than one'],
    ];
    for (const [call, words] of cases) expect((await errorsOf(call))[0].message).toContain(words);
    expect([...arm.data.jointPosTarget.slice(0, 3), ...arm.data.jointPosLimits.slice(0, 2)]).toEqual([
      0, 0, 0, -1.5, 1.5,
    ]);
  });

  it('refuses use after disposal, and keeps what was read', async () => {
    const sim = await createSimulation(SERVO_ARM, { keyframe: 'raised' });
    const { data } = sim.articulation();
    const positions = data.jointPos;
    sim.dispose();
    sim.dispose();
    for (const call of [() => sim.step(), () => data.jointPos]) expect(codes(await errorsOf(call))).toEqual(['usage']);
    expect([...positions]).toEqual([-0.5, 1, 0]);
  });
});
