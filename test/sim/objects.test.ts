import { execFileSync } from 'node:child_process';
import { resolve } from 'node:path';
import { describe, expect, it } from 'vitest';
import { errorsOf, expectClose } from '../helpers.js';
import { GRAVITY, mjcf, open, SERVO_ARM, YARD } from './helpers.js';

const HALF = Math.SQRT1_2;
const QUARTER_TURN = [0, 0, HALF, HALF];
const LOPSIDED = '<body name="top"><freejoint/><inertial pos=".1 0 0" mass="2" diaginertia=".5 .5 .5"/></body>';
const float = (options = {}) => open(mjcf(LOPSIDED), { gravity: [0, 0, 0], ...options });

describe('a rigid object', () => {
  it('tells its link from its centre of mass, and the world from its own frame', async () => {
    const top = (await float()).rigidObject();
    top.writeRootComPose([1, 2, 3, ...QUARTER_TURN]);
    top.writeRootComVelocity([0, 0, 1, 0, 0, 2]);
    const { data } = top;
    expectClose(data.rootLinkPoseW, [1, 1.9, 3, ...QUARTER_TURN]);
    expectClose(data.rootLinkVelW, [0.2, 0, 1, 0, 0, 2]);
    expectClose(data.rootLinkVelB, [0, -0.2, 1, 0, 0, 2]);
    expectClose(data.rootComVelB, [0, 0, 1, 0, 0, 2]);
    expectClose([...data.bodyComPoseW, ...data.bodyComVelW], [...data.rootComPoseW, ...data.rootComVelW]);
    expectClose([...data.bodyLinkPoseW, ...data.bodyLinkVelW], [...data.rootLinkPoseW, ...data.rootLinkVelW]);
    expectClose([...data.headingW, ...data.bodyComPoseB], [Math.PI / 2, 0.1, 0, 0, 0, 0, 0, 1]);

    top.writeRootLinkPose([0, 0, 0, 1, 0, 0, 0]);
    expectClose(data.rootLinkVelW, [0.2, 0, 1, 0, 0, 2]);
  });

  it('sees gravity in its own frame, and falls with it', async () => {
    const top = (await open(mjcf(LOPSIDED))).rigidObject();
    top.writeRootLinkPose([0, 0, 0, HALF, 0, 0, HALF]);
    expectClose(top.data.projectedGravityB, [0, -1, 0]);
    expectClose(top.data.bodyComAccW, [0, 0, -GRAVITY, 0, 0, 0]);
  });

  it('is pushed in its own frame or the world, at a point, for good or for one step', async () => {
    const sim = await float({ instances: 4 });
    const top = sim.rigidObject();
    top.writeRootLinkPose([0, 0, 0, ...QUARTER_TURN]);
    top.setExternalWrench([4, 0, 0, 0, 0, 0], { instances: [0] });
    top.setExternalWrench([4, 0, 0, 0, 0, 0], { instances: [1], frame: 'world' });
    top.addExternalWrench([4, 0, 0, 0, 0, 1], { instances: [2], frame: 'world' });
    top.addExternalWrench([0, 4, 0, 0, 0, 0], { instances: [3], positions: [0.6, 0, 0] });
    sim.step(2);
    const rates = [...top.data.rootComVelW].map((speed) => speed / sim.timeStep);
    expectClose(rates, [0, 4, 0, 0, 0, 0, 4, 0, 0, 0, 0, 0, 2, 0, 0, 0, 0, 2, -2, 0, 0, 0, 0, 4], 4);
    sim.reset();
    sim.step();
    expect(top.data.rootComVelW.some(Boolean)).toBe(false);
  });

  it('spins about a centre of mass that has been moved off its middle', async () => {
    const sim = await open(mjcf('<body><freejoint/><geom size=".1"/></body>'), { gravity: [0, 0, 0] });
    const ball = sim.rigidObject();
    ball.setComs([0.05, 0, 0]);
    ball.writeRootComVelocity([0, 0, 0, 0, 0, 1]);
    sim.step(500);
    expectClose(ball.data.rootComPoseW.slice(0, 3), [0.05, 0, 0], 3);
    expect(ball.data.headingW[0]).toBeCloseTo(1, 3);
  });

  it('comes to rest on a ground at its lowest point, or at a given height', async () => {
    const path = mjcf('<body pos="0 0 2"><freejoint/><geom type="box" size=".1 .2 .3"/></body>');
    for (const [options, height] of [
      [{ ground: true }, 2],
      [{ groundHeight: 1.5 }, 1.8],
    ]) {
      const sim = await open(path, options);
      sim.step(1000);
      expect(sim.rigidObject().data.rootLinkPoseW[2]).toBeCloseTo(height, 3);
    }
  });
});

it('a fixed base is moved with all that it carries, in one instance', async () => {
  const sim = await open(SERVO_ARM, { instances: 2 });
  const arm = sim.articulation();
  arm.writeRootLinkPose([1, 0, 0, ...QUARTER_TURN], { instances: [1] });
  arm.writeRootLinkVelocity(0);
  sim.step();
  expect(arm.isFixedBase).toBe(true);
  expectClose(arm.readSensor('tip_position'), [0.6, 0.1, 1, 0.9, 0.6, 0]);
});

it('a collection reads and writes its objects side by side', async () => {
  const sim = await open(YARD, { instances: 2 });
  const cubes = sim.rigidObjectCollection(['cube_b', 'cube_a'], { preserveOrder: true });
  expect([cubes.bodyNames, [...cubes.data.bodyMass]]).toEqual([
    ['cube_b', 'cube_a'],
    [3, 1, 3, 1],
  ]);
  cubes.writeBodyLinkPose([5, 5, 9, ...QUARTER_TURN], { instances: [1], bodies: [1] });
  cubes.writeBodyComVelocity([1, 0, 0, 0, 0, 0], { instances: [1], bodies: [1] });
  sim.step(50);
  expectClose(cubes.data.headingW, [0, 0, 0, Math.PI / 2], 6);
  expectClose(sim.rigidObject('cube_a').data.rootLinkPoseW.slice(7, 9), [5.1, 5]);
  expectClose(sim.rigidObjectCollection().data.defaultBodyPose.slice(14, 17), [-1, 0, 0.05]);
});

describe('a soft body', () => {
  const block = (extra = '', content = '') =>
    mjcf(
      `<flexcomp name="jelly" dim="3" count="3 3 3" spacing=".05 .05 .05" mass="1" ${extra}>${content}
       <elasticity young="2e4" poisson=".2" damping=".02"/><contact selfcollide="none"/></flexcomp>`,
      '<option integrator="discrete"/>',
    );

  it.each(['', 'dof="trilinear"'])('falls freely %s', async (extra) => {
    const sim = await open(block(extra));
    sim.step(100);
    const { data, numNodes } = sim.deformableObject('jelly');
    expect(numNodes).toBe(27);
    expectClose(data.rootVelW, [0, 0, -0.2 * GRAVITY], 3);
    expectClose(data.rootPosW, [0, 0, (-GRAVITY * 0.2 * 0.202) / 2], 3);
  });

  it('is placed and thrown by its nodes', async () => {
    const sim = await open(block(), { gravity: [0, 0, 0], instances: 2 });
    const jelly = sim.deformableObject();
    const moved = jelly.data.defaultNodalPosW.slice(0, 81).map((value, at) => value + (at % 3));
    jelly.writeNodalPos(moved, { instances: [1] });
    jelly.writeNodalVelocity([1, 0, 0], { instances: [1] });
    sim.step(50);
    expectClose(jelly.data.rootPosW, [0, 0, 0, 0.1, 1, 2], 5);
  });

  it('hangs from a kinematic target, and falls once let go, as it does alone', async () => {
    const [sim, alone] = [await open(block(), { instances: 2 }), await open(block())];
    const jelly = sim.deformableObject();
    const top = { instances: [0], nodes: [14] };
    for (let step = 1; step <= 500; step++) {
      jelly.setNodalKinematicTarget([0, 0, 0.05 + step * 4e-4, 0], top);
      for (const each of [sim, alone]) each.step();
    }
    expectClose(jelly.data.nodalPosW.slice(42, 45), [0, 0, 0.25], 6);
    expect(jelly.data.rootPosW[2]).toBeGreaterThan(0.17);
    expect([...jelly.data.nodalKinematicTarget.slice(56, 60), jelly.data.nodalKinematicTarget[3]]).toEqual([
      0, 0, 0.25, 0, 1,
    ]);
    expect(jelly.data.nodalPosW.slice(81)).toEqual(alone.deformableObject().data.nodalPosW);

    jelly.setNodalKinematicTarget([0, 0, 0, 1], top);
    sim.step(200);
    expect(jelly.data.rootPosW[2]).toBeLessThan(-0.4);
  });

  it('refuses a target for a pinned node', async () => {
    const jelly = (await open(block('', '<pin id="0"/>'))).deformableObject();
    expect((await errorsOf(() => jelly.setNodalKinematicTarget(0, { nodes: [0] })))[0].message).toContain('node 0');
  });
});

it("disposal frees MuJoCo's memory, though the program still holds the robot", () => {
  const program = `
    import { createSimulation } from ${JSON.stringify(resolve('dist/sim.js'))};
    const { instantiate } = WebAssembly, memories = [];
    WebAssembly.instantiate = async (...given) => {
      const made = await instantiate(...given);
      memories.push(new WeakRef(Object.values(made.instance.exports).find((one) => one instanceof WebAssembly.Memory)));
      return made;
    };
    const isAlive = async () => {
      for (let round = 0; round < 4; round++) await new Promise((done) => setTimeout(done, 20)), gc();
      return memories.at(-1).deref() !== undefined;
    };
    const sim = await createSimulation(${JSON.stringify(SERVO_ARM)});
    globalThis.arm = sim.articulation();
    sim.step();
    arm.data.massMatrix;
    const before = await isAlive();
    sim.dispose();
    console.log(before, await isAlive(), arm.name);`;
  const printed = execFileSync(process.execPath, ['--expose-gc', '--input-type=module', '-e', program]);
  expect(String(printed).replace(/\x1b\[\d+m/g, '')).toBe('true false arm\n'); // eslint-disable-line no-control-regex
});
