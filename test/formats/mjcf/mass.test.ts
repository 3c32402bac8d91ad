import { expect, test } from 'vitest';
import { expectClose } from '../../helpers.js';
import { BALL, readWorld, WEDGE, worldErrors } from './world.js';

const massOf = async (content, head) => (await readWorld(`<body>${content}</body>`, head)).bodies[0].inertial;
const declared = (moments, mass = 5) => `<inertial pos="0 0 0" mass="${mass}" diaginertia="${moments}"/>`;

test('an inertial is turned by its orientation and by its frame', async () => {
  const { centerOfMass, inertia } = await massOf(
    '<frame pos="1 0 0" euler="0 0 90"><inertial pos="1 0 0" euler="90 0 0" mass="1" diaginertia="2 3 4"/></frame>',
  );
  expectClose([...centerOfMass, ...inertia], [1, 1, 0, 4, 2, 3, 0, 0, 0]);
});

test('fullinertia keeps its products', async () => {
  const { inertia } = await massOf('<inertial pos="0 0 0" mass="1" fullinertia="2 3 4 0.1 -0.2 0.3"/>');
  expectClose(inertia, [2, 3, 4, 0.1, -0.2, 0.3]);
});

test('geoms add up, visual ones too, with mass over density', async () => {
  const { mass, centerOfMass, inertia } = await massOf(`
    <geom type="box" size="0.05 0.05 0.05"/>
    <geom size="0.1" pos="4 0 0" mass="3" density="7" contype="0" conaffinity="0"/>`);
  const own = 0.01 / 6 + 0.4 * 3 * 0.01;
  expectClose([mass, ...centerOfMass, ...inertia], [4, 3, 0, 0, own, own + 12, own + 12, 0, 0, 0]);
});

test('a mesh is weighed where its geom puts it', async () => {
  const { mass, centerOfMass } = await massOf('<geom type="mesh" mesh="wedge" pos="1 0 0" euler="0 0 90"/>', WEDGE);
  expectClose([mass / 1000, ...centerOfMass], [1, 0.5, 0.25, 0.75], 6);
});

// body_mass and body_inertia in MuJoCo.
test.each([
  ['sphere', 125.663706, 0.837758, 0.837758, 0.837758],
  ['capsule', 376.991118, 12.98525, 12.98525, 3.351032],
  ['cylinder', 314.159265, 7.278023, 7.278023, 2.827433],
  ['ellipsoid', 489.719333, 18.075175, 14.068367, 8.102681],
  ['box', 880, 54.133333, 42.133333, 24.266667],
])('the shell of a %s', async (type, ...expected) => {
  const { mass, inertia } = await massOf(`<geom type="${type}" size="0.1 0.2 0.3" shellinertia="true"/>`);
  expectClose([mass, ...inertia.slice(0, 3)], expected, 5);
});

test('a height field weighs what it does in MuJoCo', async () => {
  const head = '<asset><hfield name="h" nrow="2" ncol="2" size="1 2 3 4"/></asset>';
  expect((await massOf('<geom type="hfield" hfield="h"/>', head)).mass).toBeCloseTo(44000, 6);
});

const GEOMS = '<geom size="1" mass="1"/><geom size="1" mass="2" group="3"/><geom size="1" mass="8" group="6"/>';

test.each([
  ['', GEOMS, 3],
  ['inertiagrouprange="3 6"', GEOMS, 10],
  ['', declared('1 1 1') + GEOMS, 5],
  ['inertiafromgeom="true"', declared('1 1 1') + GEOMS, 3],
  ['inertiafromgeom="true"', declared('1 1 1'), 5],
  ['inertiafromgeom="false" boundmass="0.5"', GEOMS, 0.5],
])('the compiler chooses where mass comes from: %s', async (settings, content, mass) => {
  expect((await massOf(content, `<compiler ${settings}/>`)).mass).toBe(mass);
});

test('moments are bounded, and then balanced', async () => {
  const { inertia } = await massOf(declared('0 1 7'), '<compiler boundinertia="1" balanceinertia="true"/>');
  expectClose(inertia, [3, 3, 3, 0, 0, 0]);
});

test('settotalmass scales every body, static ones too', async () => {
  const { bodies } = await readWorld(
    `<body>${declared('1 1 1', 1)}</body><body><joint/>${declared('1 1 1', 3)}</body>`,
    '<compiler settotalmass="8"/>',
  );
  expectClose(
    bodies.flatMap(({ inertial }) => [inertial.mass, inertial.inertia[0]]),
    [2, 2, 6, 2],
  );
});

test('a moving body may take its mass from a welded child, which then carries its inertia', async () => {
  const { bodies } = await readWorld(
    `<body><joint/>${declared('2 3 4', 0)}<body euler="0 0 90">${declared('1 1 1')}</body></body>`,
  );
  expect(bodies[0].inertial).toBeUndefined();
  expectClose(bodies[1].inertial.inertia, [4, 3, 5, 0, 0, 0]);
});

test.each([
  [`<joint/><body><joint/>${BALL}</body>`, 'boundmass'],
  [`<joint/>${declared('0 0 0')}`, 'boundinertia'],
  [declared('1 1 2.0000001'), 'balanceinertia'],
  ['<inertial pos="0 0 0" mass="1" fullinertia="1 1 1 2 0 0"/>', 'their order'],
  ['<geom size="1" density="-1"/>', 'zero or more'],
])('what MuJoCo refuses is an error with a remedy: %s', async (content, remedy) => {
  expect(await worldErrors(`<body>${content}</body>`)).toMatchObject([
    { line: 2, hint: expect.stringContaining(remedy) },
  ]);
});
