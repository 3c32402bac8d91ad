import { describe, expect, it } from 'vitest';
import { codes, expectClose } from '../../helpers.js';
import { linkageErrors, readLinkage } from './linkage.js';
import { named, readWorld } from './world.js';

const DEGREE = Math.PI / 180;
const ten = (...leading) => [...leading, ...Array(10 - leading.length).fill(0)];
const read = (actuators, head = '', joints = {}) => readLinkage(`${head}<actuator>${actuators}</actuator>`, joints);
const settings = async (...parts) => (await read(...parts)).actuators[0].mujoco;
const hinge = async (...parts) => named((await read(...parts)).joints, 'hinge');
const MUSCLE = ten(0.75, 1.05, 9, 200, 0.5, 1.6, 1.5, 1.3, 1.2);

describe('shortcuts', () => {
  it.each([
    ['motor', '', undefined],
    [
      'position',
      'kp="10" kv="2" timeconst="0.3"',
      { dyntype: 'filterexact', biastype: 'affine', dynprm: ten(0.3), gainprm: ten(10), biasprm: ten(0, -10, -2) },
    ],
    ['velocity', 'kv="7"', { biastype: 'affine', gainprm: ten(7), biasprm: ten(0, 0, -7) }],
    [
      'intvelocity',
      'kp="11" kv="3"',
      { dyntype: 'integrator', biastype: 'affine', gainprm: ten(11), biasprm: ten(0, -11, -3) },
    ],
    [
      'damper',
      'kv="4" ctrlrange="0 1"',
      { gaintype: 'affine', gainprm: ten(0, 0, -4), ctrllimited: true, ctrlrange: [0, 1] },
    ],
    [
      'cylinder',
      'area="2" bias="1 2 -3" timeconst="0.5"',
      { dyntype: 'filter', biastype: 'affine', dynprm: ten(0.5), gainprm: ten(2), biasprm: ten(1, 2, -3) },
    ],
    [
      'muscle',
      'force="9"',
      {
        dyntype: 'muscle',
        gaintype: 'muscle',
        biastype: 'muscle',
        dynprm: ten(0.01, 0.04),
        gainprm: MUSCLE,
        biasprm: MUSCLE,
      },
    ],
    [
      'pid',
      'kp="5" kv="6" ki="2" imax="3" slewmax="4"',
      {
        dyntype: 'pid',
        gaintype: 'pid',
        biastype: 'affine',
        dynprm: ten(3, 4),
        gainprm: ten(2),
        biasprm: ten(0, -5, -6),
      },
    ],
  ])('reduces <%s> to <general>', async (tag, attributes, expected) => {
    expect(await settings(`<${tag} joint="hinge" ${attributes}/>`)).toEqual(expected);
  });

  it('reduces a DC motor', async () => {
    const motor = `<dcmotor joint="hinge" motorconst="2" resistance="3" controller="1 2 3 4 5 6" input="pos vel"
      thermal="1 2 0 3 4 5" lugre="1 2 3 4 5" cogging="1 2 3" inductance="2" saturation="0 2 3"/>`;
    expect(await settings(motor)).toMatchObject({
      dynprm: ten(2 / 3, 3, 1, 2, 5, 1, 2, 4, 5),
      gainprm: ten(3, 2, 3, 4, 1, 2, 3, 6),
      biasprm: ten(1, 2, 3, 3, 4, 5),
      forcerange: [-4, 4],
      actdim: 5,
    });
  });

  it.each([
    ['its own kind', '<position kp="5" kv="2"/>', '', ten(0, -5, -2)],
    ['a <general>', '<general gainprm="3" biasprm="6 7 -8"/>', '', ten(0, -3, -8)],
    ['no other shortcut', '<velocity kv="7"/>', '', ten(0, -1)],
    ['its own kind, past a class of another', '<position kp="5"/>', '<velocity kv="3"/>', ten(0, -5)],
    ['nothing that its class overwrote', '<position kp="5"/><motor/>', '', ten(0, -1)],
  ])('inherits gains from %s', async (_, outer, inner, biasprm) => {
    const classes = `<default>${outer}<default class="inner">${inner}</default></default>`;
    expect((await settings('<position class="inner" joint="hinge"/>', classes)).biasprm).toEqual(biasprm);
  });

  it('inherits a range in radians and in the source’s coordinates, unless it has its own', async () => {
    const classes = '<default><position inheritrange="0.5"/></default>';
    expectClose((await settings('<position joint="hinge"/>', classes)).ctrlrange, [-7.5 * DEGREE, 37.5 * DEGREE]);
    expect((await settings('<position joint="hinge" ctrlrange="0 1"/>', classes)).ctrlrange).toEqual([0, 1]);
    expectClose((await settings('<intvelocity joint="hinge" inheritrange="1"/>')).actrange, [
      -30 * DEGREE,
      60 * DEGREE,
    ]);
  });

  it('keeps a range that is switched off, and says so', async () => {
    const motor = '<motor joint="hinge" ctrlrange="0 1" ctrllimited="false"/>';
    expect(await settings(motor)).toEqual({ ctrllimited: false, ctrlrange: [0, 1] });
  });
});

it('reads every transmission, and names actuators by their ids', async () => {
  const { actuators } = await read(`<motor jointinparent="ball"/><motor name="actuator_0" site="tip" refsite="hook"/>
    <motor cranksite="tip" slidersite="hook" cranklength="3"/><adhesion body="hand" ctrlrange="0 1" gain="5"/>`);
  expect(actuators).toMatchObject([
    { name: 'actuator_0_1', target: { type: 'joint', name: 'ball' }, mujoco: { jointinparent: true } },
    { target: { type: 'site', name: 'tip' }, secondSite: { role: 'reference', name: 'hook' } },
    { name: 'actuator_2', secondSite: { role: 'slider', name: 'hook' }, mujoco: { cranklength: 3 } },
    { target: { type: 'body', name: 'hand' }, mujoco: { gainprm: ten(5), ctrllimited: true } },
  ]);
});

describe('gains that follow from inertia', () => {
  const TENDONS = `<tendon>
    <fixed name="sum" armature="2"><joint joint="hinge" coef="2"/><joint joint="slide" coef="-1"/></fixed>
    <spatial name="rope"><site site="hook"/><geom geom="drum" sidesite="side"/><site site="tip"/></spatial></tendon>`;

  it.each([
    ['joint="hinge" gear="2"', -5.981996446189],
    ['joint="ball" gear="1 2 3"', -1.076298420238],
    ['tendon="sum"', -6.204081738955],
    ['tendon="rope"', -23.717788987516],
    ['site="tip" refsite="hook" gear="1 0 0 0 1 0"', -4.124141972404],
    ['cranksite="tip" slidersite="hook" cranklength="3"', -42.125617517504],
  ])('resolves dampratio on %s', async (transmission, expected) => {
    const { biasprm } = await settings(`<position ${transmission} kp="10" dampratio="0.5"/>`, TENDONS);
    expect(biasprm[2]).toBeCloseTo(expected, 9);
  });

  it('resolves springdamper', async () => {
    const { joints } = await readLinkage('', { hinge: 'springdamper="0.1 0.5"', ball: 'springdamper="0.2 1"' });
    const [first, second] = [named(joints, 'hinge'), named(joints, 'ball')];
    const values = [first.spring.stiffness, first.damping, second.spring.stiffness, second.damping];
    expectClose(values, [2791.256480311, 139.562824016, 43.28873612, 17.315494448], 7);
    expect(first.mujoco).toBeUndefined();
  });

  it('leaves the armature out of a lone slider’s springdamper, as MuJoCo does', async () => {
    const { joints } = await readWorld(
      '<body><joint type="slide" armature="3" springdamper="0.1 1"/><geom size="0.1"/></body>',
    );
    expect(joints[0].spring.stiffness).toBeCloseTo(418.87902, 4);
  });
});

describe('drives', () => {
  it('sums servos through their gears, and aims where a zero control does', async () => {
    const { drive } = await hinge(`<position joint="hinge" kp="10" kv="1" gear="2" ctrlrange="0.5 1"/>
      <velocity joint="hinge" kv="4" gear="-1" ctrlrange="2 3"/>`);
    const targetPosition = expect.closeTo(0.25 - 10 * DEGREE, 12);
    expect(drive).toEqual({ type: 'force', stiffness: 40, damping: 8, targetPosition, targetVelocity: -1 });
  });

  it.each([
    ['<motor joint="hinge" gear="-50" ctrlrange="-1 2"/>', '', 100],
    ['<motor joint="hinge" gear="50" ctrlrange="-2 2" forcerange="-1 1"/>', '', 50],
    ['<motor joint="hinge" ctrlrange="0 3"/><motor joint="hinge" gear="-1" ctrlrange="0 4"/>', '', 4],
    ['<motor joint="hinge" ctrlrange="-9 9"/>', 'actuatorfrcrange="-5 5"', 5],
    ['<motor joint="hinge" ctrlrange="-1 1"/><motor joint="hinge"/>', '', undefined],
  ])('takes only an effort limit from %s %s', async (motors, own, limit) => {
    const { effortLimit, drive } = await hinge(motors, '', { hinge: own });
    expect([effortLimit, drive]).toEqual([limit, undefined]);
  });

  it('remembers a joint’s own limit when its servo is weaker', async () => {
    const joint = await hinge('<position joint="hinge" gear="2" forcerange="-1 1"/>', '', {
      hinge: 'actuatorfrcrange="-5 5"',
    });
    expect(joint).toMatchObject({ effortLimit: 2, mujoco: { actuatorfrcrange: [-5, 5] } });
  });

  it('gives none for a disabled group', async () => {
    expect(
      (await hinge('<position joint="hinge" group="2"/>', '<option actuatorgroupdisable="2"/>')).drive,
    ).toBeUndefined();
  });

  it('moves an actuator’s armature and damping to its joint', async () => {
    const { joints, actuators } = await read('<motor joint="hinge" gear="3" armature="2" damping="1"/>');
    expect(named(joints, 'hinge')).toMatchObject({ armature: 18.2, damping: 9 });
    expect(actuators[0].mujoco).toEqual({ gear: [3, 0, 0, 0, 0, 0] });
  });

  it('drives a ball joint only if its servos are alike about every axis', async () => {
    const servo = (gear) => `<position joint="ball" kp="5" kv="1" gear="${gear}"/>`;
    for (const even of [
      ['1 0 0', '0 1 0', '0 0 -1'].map(servo).join(''),
      '<orientation joint="ball" kp="5" kv="1"/>',
    ]) {
      expect(named((await read(even)).joints, 'ball').drive).toEqual({ type: 'force', stiffness: 5, damping: 1 });
    }
    const { joints, diagnostics } = await read(servo('1 0 0'));
    expect(named(joints, 'ball').drive).toBeUndefined();
    expect(codes(diagnostics)).toContain('not-representable');
  });
});

describe('faults', () => {
  it('reports each with its line', async () => {
    const errors = await linkageErrors('<actuator>\n<motor joint="hinje"/>\n<motor/>\n</actuator>');
    expect(errors).toMatchObject([
      { code: 'unknown-reference', line: 2, hint: expect.stringContaining('Did you mean "hinge"?') },
      { code: 'missing-value', line: 3 },
    ]);
  });

  it.each([
    ['<position joint="hinge" kv="1" dampratio="1"/>', 'both kv and dampratio'],
    ['<position joint="hinge" inheritrange="1" ctrlrange="0 1"/>', 'both inheritrange and ctrlrange'],
    ['<position joint="slide" inheritrange="1"/>', 'that has none'],
    ['<damper joint="hinge" ctrlrange="-1 1"/>', 'negative ctrlrange'],
    ['<motor joint="hinge" ctrllimited="true"/>', 'empty ctrlrange'],
    ['<general joint="hinge" actrange="0 1"/>', 'no state'],
    ['<motor joint="hinge" refsite="hook"/>', 'refsite but no site'],
    ['<orientation joint="hinge"/>', 'cannot orient'],
  ])('refuses %s', async (actuator, fault) => {
    expect(await linkageErrors(`<actuator>${actuator}</actuator>`)).toMatchObject([
      { message: expect.stringContaining(fault) },
    ]);
  });
});
