import { expect, test } from 'vitest';
import { nearestPossibleMoments } from '../../../src/geometry/possible-moments.js';
import { codes, collision, errorsOf, expectClose, inertial, joint, link, readUrdf, robot } from '../../helpers.js';
import { mjcf, repair } from './helpers.js';

const urdf = (moments, origin = '') => ({ 'bot.urdf': robot(link('a', inertial(2, origin, moments))) });
const declared = (inertia) => `<freejoint/><inertial pos="0 0 0" mass="2" ${inertia}/>`;
// A third of the excess, 3 + 5e-5, goes to each.
const PLATE = [2 + 5e-5 / 3, 2 + 5e-5 / 3, 4 - 5e-5 / 3];

test.each([
  ['a plate', [1, 1, 5], PLATE],
  ['a plate, in the order given', [9, 1, 2], [6.99997, 3.00003, 4.00003]],
  ['a plate, from a small negative moment', [-1, 1, 9], [2.00003, 4.00003, 5.99997]],
  ['a slender rod, from a large negative moment', [-1, 2, 3], [0.003, 2.498515, 2.501485]],
])('the nearest possible moments are those of %s', (_, given, expected) => {
  expectClose(nearestPossibleMoments(given), expected);
});

test('no real object on a grid is nearer than the mend, but for its floor', () => {
  const steps = Array.from({ length: 25 }, (_, step) => step / 4);
  const real = steps.flatMap((x) => steps.flatMap((y) => steps.map((z) => [y + z, x + z, x + y])));
  for (const given of [
    [1, 2, 7],
    [-2, 3, 3],
    [-1, -1, 5],
    [0, 0, 3],
    [-3, 1, 4],
  ]) {
    const distance = (moments) => Math.hypot(...moments.map((moment, axis) => moment - given[axis]));
    const mended = nearestPossibleMoments(given);
    const [least, middle, most] = mended.toSorted((a, b) => a - b);
    expect(least + middle).toBeGreaterThan(most);
    expect(distance(mended)).toBeLessThan(Math.min(...real.map(distance)) + 0.01);
  }
});

test('the mass, the centre and the principal axes stay', async () => {
  const { bodies, repairs, warnings } = await repair(urdf([1, 1, 5], `xyz="1 2 3" rpy="${Math.PI / 4} 0 0"`));
  const [across, , along] = PLATE;
  expect(bodies[0].inertial).toMatchObject({ mass: 2, centerOfMass: [1, 2, 3] });
  expectClose(bodies[0].inertial.inertia, [across, 3, 3, 0, 0, (across - along) / 2]);
  expect(repairs).toEqual([
    '2: link "a" had the impossible principal moments 1, 1, 5; they are now 2.00002, 2.00002, 3.99998 kg·m²',
  ]);
  expect(warnings).toEqual([]);
});

test.each([[[1, 1, 2]], [[1, 1, 2.000001]], [[1e-9, 1, 1]], [[1e-12, 1e-12, 1e-12]]])(
  '%j is possible, and stays',
  async (moments) => {
    const { bodies, repairs } = await repair(urdf(moments));
    expect([bodies[0].inertial.inertia.slice(0, 3), repairs]).toEqual([moments, []]);
  },
);

test('an excess too small for a warning is mended, since MuJoCo refuses it', async () => {
  expect((await repair(urdf([1, 1, 2.0001]))).repairs).toHaveLength(1);
});

test('moments that are mostly negative keep their warning, and its hint offers no repair', async () => {
  expect(await repair(urdf([-1, -1, 1]))).toMatchObject({ repairs: [], warnings: ['impossible-inertia'] });
  const hintFor = async (moments) => (await readUrdf(urdf(moments)['bot.urdf'])).diagnostics[0].hint;
  expect(await hintFor([-1, -1, 1])).not.toContain('--repair');
  expect(await hintFor([1, 1, 5])).toContain('--repair');
});

test('when links are weighed again, only an inertia that stays is mended', async () => {
  const bad = inertial(1, '', [1, 1, 5]);
  const text = robot(
    link('a', bad + collision('<sphere radius="1"/>')),
    link('b', bad),
    joint('j', 'revolute', 'a', 'b'),
  );
  const { repairs } = await repair({ 'bot.urdf': text }, { ignoreInertialDefinitions: true });
  expect(repairs).toEqual([expect.stringContaining('3: link "b"')]);
});

test.each([
  ['diaginertia="1 1 5"', [...PLATE, 0, 0, 0]],
  ['fullinertia="1 1 5 0 0 0"', [...PLATE, 0, 0, 0]],
  ['diaginertia="-1 1 9"', [2.00003, 4.00003, 5.99997, 0, 0, 0]],
  ['fullinertia="0 0 9 1 0 0"', [3.00003, 3.00003, 5.99997, 1, 0, 0]],
])('MJCF with %s, which is otherwise refused, is mended', async (inertia, expected) => {
  const { bodies, repairs, warnings } = await repair(mjcf(declared(inertia)));
  expectClose(bodies[0].inertial.inertia, expected);
  expect([repairs, warnings]).toEqual([[expect.stringContaining('2: body "b" had')], []]);
  const errors = await errorsOf(repair(mjcf(declared(inertia)), { repair: false }));
  expect([codes(errors), errors[0].hint]).toEqual([['impossible-inertia'], expect.stringContaining('--repair')]);
});

test("MJCF's own balanceinertia goes first", async () => {
  const { bodies, repairs } = await repair(mjcf(declared('diaginertia="1 1 4"'), '<compiler balanceinertia="true"/>'));
  expect([bodies[0].inertial.inertia.slice(0, 3), repairs]).toEqual([[2, 2, 2], []]);
});
