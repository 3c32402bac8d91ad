// Which elements a cfg reaches, and what is refused. test/conformance reads every field back through OpenUSD.
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { convert } from '../../src/index.js';
import { codes, collision, errorsOf, folder, inertial, joint, link, mesh, robot, tetrahedron } from '../helpers.js';

const BOX = collision('<box size="0.1 0.2 0.3"/>');
const HAND = robot(
  link('palm', inertial(2) + BOX),
  link('left_finger', inertial(1) + BOX),
  link('right_finger', collision(mesh('tip.obj'))),
  link('pad', BOX),
  joint('left', 'revolute', 'palm', 'left_finger'),
  joint('right', 'prismatic', 'palm', 'right_finger'),
  joint('glue', 'fixed', 'left_finger', 'pad'),
);

async function run(options) {
  const path = folder({ 'bot.urdf': HAND, 'tip.obj': tetrahedron(0.1) });
  const { output, diagnostics } = await convert(path('bot.urdf'), path('out'), options);
  const layer = readFileSync(output, 'utf8');
  const values = (name) => [...layer.matchAll(new RegExp(` ${name} = (.*)`, 'g'))].map(([, value]) => value);
  return { layer, values, warnings: diagnostics.filter(({ severity }) => severity === 'warning') };
}

describe('cfgs', () => {
  it('change nothing while their fields are unset', async () => {
    const unset = { rigidProps: { linearDamping: null }, massProps: {}, physicsMaterial: {}, jointDriveProps: {} };
    expect((await run({ ...unset, articulationProps: {}, collisionProps: {} })).layer).toBe((await run({})).layer);
  });

  it('are overridden field by field, the later winning', async () => {
    const { values } = await run({
      rigidProps: { linearDamping: 1, angularDamping: 2 },
      overrides: [
        { match: '.*_finger', rigidProps: { linearDamping: 3 } },
        { match: 'right_finger', rigidProps: { linearDamping: 4 } },
      ],
    });
    expect(values('physxRigidBody:linearDamping')).toEqual(['1', '3', '4']);
    expect(values('physxRigidBody:angularDamping')).toEqual(['2', '2', '2']);
  });

  it('scale the inertia with the mass, and weigh a massless link without a warning', async () => {
    const { values, warnings } = await run({ massProps: { mass: 4 } });
    expect(values('physics:mass')).toEqual(['4', '4', '4']);
    expect(values('physics:diagonalInertia').slice(0, 2)).toEqual(['(0.2, 0.4, 0.5)', '(0.4, 0.8, 1)']);
    expect(warnings).toEqual([]);
  });

  it('weigh shapes at a density', async () => {
    const { values } = await run({
      massProps: { mass: 9 },
      overrides: [{ match: 'palm', massProps: { density: 500 } }],
    });
    expect(values('physics:mass')).toEqual(['3', '9', '9']);
  });

  it('keep a massless link that gets a contact sensor', async () => {
    const { layer, values } = await run({ overrides: [{ match: 'pad', activateContactSensors: true }] });
    expect(values('physxContactReport:threshold')).toEqual(['0']);
    expect(layer).toContain('def PhysicsFixedJoint "glue"');
  });

  it("turn on an override's contact sensor though the whole asset's are off", async () => {
    const overrides = [{ match: 'palm', contactSensorProps: { threshold: 3 } }];
    const { values } = await run({ activateContactSensors: false, overrides });
    expect(values('physxContactReport:threshold')).toEqual(['3']);
  });

  it('say what a disabled link does to its joints and its articulation', async () => {
    const options = { rigidProps: { rigidBodyEnabled: false }, articulationProps: { sleepThreshold: 1 } };
    const { layer, warnings } = await run(options);
    expect(layer).not.toContain('ArticulationRootAPI');
    const said = warnings.map(({ message }) => message).join();
    expect(said).toContain('leaves joint "left" no body to move');
    expect(said).toContain('articulationProps changes nothing');
  });

  it('refuse a hull of too few vertices', async () => {
    await expect(run({ meshCollisionProps: { maxHullVertices: 0 } })).rejects.toThrow('at least 4 vertices');
  });

  it('reach the colliders of a merged link', async () => {
    const overrides = [{ match: 'pad', physicsMaterial: { restitution: 0.25 } }];
    const { values } = await run({ mergeFixedJoints: true, overrides });
    expect(values('material:binding:physics')).toHaveLength(1);
    expect(values('physics:staticFriction')).toEqual(['0.5']);
  });

  it('give only gainless drives a token stiffness', async () => {
    const overrides = [{ match: 'left', jointDriveProps: { damping: 0.5 } }];
    const { values } = await run({ jointDriveProps: { ensureDrivesExist: true }, overrides });
    expect(values('drive:angular:physics:stiffness')).toEqual(['0']);
    expect(values('drive:linear:physics:stiffness')).toEqual(['0.001']);
  });

  it('warn of a field that the approximation has no use for, and of a cfg with nothing to apply to', async () => {
    const options = { meshCollisionProps: { maxConvexHulls: 4 }, fixedTendonsProps: { damping: 1 } };
    const { warnings } = await run({ ...options, massProps: { density: 1 } });
    expect(codes(warnings)).toEqual(['option-unused', 'option-unused']);
  });
});

it.each([
  [{ rigidProps: { linearDampng: 1 } }, 'invalid-option', 'Did you mean "linearDamping"?'],
  [
    { rigidProps: { contact_offset: 1 } },
    'invalid-option',
    'Did you mean collisionProps.contactOffset or deformableProps.contactOffset?',
  ],
  [{ rigidProps: { solverPositionIterationCount: 300 } }, 'invalid-option', 'The nearest allowed value is 255.'],
  [{ collisionProps: { sdfMaxResolution: 61 } }, 'invalid-option', 'The nearest allowed value is 64.'],
  [{ jointDriveProps: { maxForce: 1, maxEffort: 2 } }, 'invalid-option', 'Keep one of them.'],
  [{ collisionProps: { contactOffset: 0.01, restOffset: 0.02 } }, 'invalid-option', 'Raise contactOffset'],
  [{ overrides: [{ match: 'plam', massProps: { mass: 1 } }] }, 'unmatched-pattern', 'Did you mean "palm"?'],
  [{ overrides: [{ match: 'left_finger', jointDriveProps: { damping: 1 } }] }, 'unmatched-pattern', 'lists the names'],
  [{ mergeFixedJoints: true, overrides: [{ match: 'pad', massProps: { mass: 1 } }] }, 'unmatched-pattern', 'keepLinks'],
])('refuses %j', async (options, code, hint) => {
  expect(await errorsOf(run(options))).toMatchObject([{ code, hint: expect.stringContaining(hint) }]);
});

it("warns that Newton takes a servo's gain in place of a cfg's", async () => {
  const path = folder({
    'm.xml': `<mujoco><worldbody><body><joint name="j"/><geom size="0.1"/></body></worldbody>
      <actuator><position name="p" joint="j" kp="10"/></actuator></mujoco>`,
  });
  const said = async (stiffness) => {
    const { diagnostics } = await convert(path('m.xml'), path('out'), { jointDriveProps: { stiffness } });
    return diagnostics.map(({ message }) => message).join();
  };
  expect(await said(50)).toContain('Newton takes the stiffness of 10 from actuator "p"');
  expect(await said(10)).not.toContain('Newton takes');
});
