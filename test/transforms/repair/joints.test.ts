import { describe, expect, test } from 'vitest';
import { joint, LIMIT, link, readUrdf, robot } from '../../helpers.js';
import { mjcf, repair, usda } from './helpers.js';

const limited = (attributes, version = '1.0') => ({
  'bot.urdf': robot(link('a'), link('b'), joint('j', 'revolute', 'a', 'b', `\n<limit ${attributes}/>`)).replace(
    '<robot',
    `<robot version="${version}"`,
  ),
});
const RATES = 'effort="1" velocity="1"';
const BALL = '<geom size="1"/>';

describe('reversed limits', () => {
  test.each(['1.0', '1.2'])('are swapped in URDF %s', async (version) => {
    expect(await repair(limited(`lower="2" upper="-1" ${RATES}`, version))).toMatchObject({
      joints: [{ lower: -1, upper: 2 }],
      repairs: ['5: joint "j" had the reversed limits 2 to -1; now -1 to 2'],
      warnings: [],
    });
  });

  test.each([
    ['lower="0" upper="-1"', undefined],
    ['lower="1"', undefined],
    ['lower="0" upper="0"', 0],
  ])('%s has more than one reading', async (bounds, upper) => {
    const { joints, repairs, warnings } = await repair(limited(`${bounds} ${RATES}`));
    expect([joints[0].upper, repairs, warnings]).toEqual([upper, [], ['suspicious-limit']]);
  });

  test('are swapped in USD, and reported in its units', async () => {
    const limits = ['float physics:lowerLimit = 90', 'float physics:upperLimit = -45'];
    expect(await repair(usda('PhysicsRevoluteJoint', limits))).toMatchObject({
      joints: [{ lower: expect.closeTo(-Math.PI / 4, 6), upper: expect.closeTo(Math.PI / 2, 6) }],
      repairs: ['7: joint </bot/j> had the reversed limits 90 to -45; now -45 to 90'],
      warnings: [],
    });
  });

  test('are swapped on a distance joint', async () => {
    const limits = ['float physics:minDistance = 2', 'float physics:maxDistance = 1'];
    expect((await repair(usda('PhysicsDistanceJoint', limits))).joints).toMatchObject([{ lower: 1, upper: 2 }]);
  });

  test('lock an axis of a D6 joint, as USD means them to', async () => {
    const limits = ['float limit:rotX:physics:low = 1', 'float limit:rotX:physics:high = -1'];
    const { joints, repairs } = await repair(usda('PhysicsJoint', limits, '"PhysicsLimitAPI:rotX"'));
    expect([Object.keys(joints[0].axes), repairs]).toEqual([['transX', 'transY', 'transZ', 'rotY', 'rotZ'], []]);
  });

  test.each(['auto', 'true'])('are swapped in MJCF with limited="%s", before anything inherits them', async (how) => {
    const actuator = '<actuator><position name="p" joint="j" inheritrange="1" forcerange="5 -5"/></actuator>';
    expect(await repair(mjcf(`<joint name="j" range="2 -1" limited="${how}"/>${BALL}`, actuator))).toMatchObject({
      joints: [{ lower: -1, upper: 2, effortLimit: 5 }],
      actuators: [{ mujoco: { ctrlrange: [-1, 2], forcerange: [-5, 5] } }],
      repairs: [
        '2: joint "j" had the reversed range 2 to -1; now -1 to 2',
        '3: actuator "p" had the reversed forcerange 5 to -5; now -5 to 5',
      ],
    });
  });

  test("are found in MJCF's defaults and tendons, and stay where they are turned off", async () => {
    const body = `<joint name="j"/><joint name="k" axis="1 0 0" limited="false"/>${BALL}`;
    const rest = `<default><joint range="2 -1"/></default>
      <tendon><fixed name="t" range="4 3"><joint joint="j" coef="1"/></fixed></tendon>`;
    const { joints, tendons, repairs } = await repair(mjcf(body, rest));
    expect(joints.map(({ upper }) => upper)).toEqual([2, undefined]);
    expect(tendons[0].mujoco.range).toEqual([3, 4]);
    expect(repairs).toEqual([expect.stringContaining('3: joint "j"'), expect.stringContaining('4: tendon "t"')]);
  });
});

describe('placeholder effort and velocity limits', () => {
  test.each(['1.0', '1.2'])('are lifted in URDF %s', async (version) => {
    const { joints, repairs, warnings } = await repair(
      limited('lower="0" upper="1" effort="0" velocity="-1"', version),
    );
    expect([joints[0].effortLimit, joints[0].velocityLimit, warnings]).toEqual([undefined, undefined, []]);
    expect(repairs).toEqual([
      '5: joint "j" had the placeholder 0 as its effort limit; now it is unlimited',
      '5: joint "j" had the placeholder -1 as its velocity limit; now it is unlimited',
    ]);
  });

  test('a small limit is real, and another negative one may be a slip of the sign', async () => {
    expect(await repair(limited('lower="0" upper="1" effort="1e-9" velocity="-3"'))).toMatchObject({
      joints: [{ effortLimit: 1e-9 }],
      repairs: [],
      warnings: ['suspicious-limit'],
    });
  });

  const stalled = (...more) =>
    usda(
      'PhysicsRevoluteJoint',
      ['float drive:angular:physics:maxForce = 0', 'float physxJoint:maxJointVelocity = 0', ...more],
      '"PhysicsDriveAPI:angular", "PhysxJointAPI"',
    );

  test('are lifted in USD', async () => {
    const { joints, repairs } = await repair(stalled());
    expect([joints[0].effortLimit, joints[0].velocityLimit, repairs.length]).toEqual([undefined, undefined, 2]);
  });

  test('a drive that a zero effort turns off is not turned on', async () => {
    expect(await repair(stalled('float drive:angular:physics:stiffness = 100'))).toMatchObject({
      joints: [{ effortLimit: 0 }],
      repairs: [expect.stringContaining('velocity')],
    });
  });
});

describe('mimics', () => {
  const mimic = (leader, multiplier = 1, offset = 0) =>
    `<mimic joint="${leader}" multiplier="${multiplier}" offset="${offset}"/>`;
  const fingers = (mimics) => ({
    'bot.urdf': robot(
      link('palm'),
      ...Object.entries(mimics).map(
        ([name, tag], at) => link(`f${at}`) + joint(name, 'revolute', 'palm', `f${at}`, LIMIT + tag),
      ),
    ),
  });

  test.each([
    ['a name in the wrong case', { left: '', right: mimic('Left ', -2, 1) }, '4: joint "right" mimicked "Left "'],
    ['a cycle that agrees', { left: mimic('right', -0.5, 0.5), right: mimic('left', -2, 1) }, '3: joint "left"'],
    ['a joint that follows itself', { left: mimic('left'), right: mimic('left', -2, 1) }, '3: joint "left"'],
  ])('%s has one reading', async (_, mimics, start) => {
    const { joints, repairs, warnings } = await repair(fingers(mimics));
    expect(joints.map((each) => each.mimic)).toEqual([undefined, { leader: 'left', multiplier: -2, offset: 1 }]);
    expect([repairs, warnings]).toEqual([[expect.stringContaining(start)], []]);
    expect((await readUrdf(fingers(mimics)['bot.urdf'])).diagnostics[0].hint).toContain('--repair');
  });

  test.each([
    ['a misspelt name', { left: '', right: mimic('lefy') }],
    ['a name that fits two joints', { left: '', LEFT: '', right: mimic('Left') }],
    ['a cycle that disagrees', { left: mimic('right', -0.5, 0.4), right: mimic('left', -2, 1) }],
    ['a joint that opposes itself', { left: mimic('left', -1) }],
  ])('%s is still dropped with a warning', async (_, mimics) => {
    const { repairs, warnings } = await repair(fingers(mimics));
    expect([repairs, warnings[0]]).toEqual([[], 'mimic-dropped']);
    expect((await readUrdf(fingers(mimics)['bot.urdf'])).diagnostics[0].hint).not.toContain('--repair');
  });

  test.each([
    [1, 1, []],
    [2, 0, ['mimic-dropped']],
  ])('a USD joint that follows itself times %d', async (multiplier, count, expected) => {
    const attributes = ['rel newton:mimicJoint = </bot/j>', `float newton:mimicCoef1 = ${multiplier}`];
    const { repairs, warnings } = await repair(usda('PhysicsRevoluteJoint', attributes, '"NewtonMimicAPI"'));
    expect([repairs.length, warnings]).toEqual([count, expected]);
  });
});
