import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { RULES } from '../../../src/checks/rules/table.js';
import { check, convert } from '../../../src/index.js';
import { RULE_CODES } from '../../../src/support/diagnostics.js';
import { ARM, collision, errorsOf, folder, inertial, joint, link, mesh, robot, visual } from '../../helpers.js';
import {
  ball,
  box,
  CASES,
  checkFiles,
  found,
  hinge,
  limit,
  mjcf,
  mjcfArm,
  PLAIN,
  reversed,
  solid,
  urdf,
  usda,
  withHand,
  withMesh,
} from './fixtures.js';

describe.each(RULE_CODES)('%s', (code) => {
  const [line, name, [files, options], nearMiss] = CASES[code];

  it('finds its fault, once, with its place and part', async () => {
    const { diagnostics } = await checkFiles(files, options);
    const file = expect.stringContaining(Object.keys(files)[0]);
    expect(diagnostics).toMatchObject([{ code, file, line, part: { name }, hint: expect.any(String) }]);
  });

  it('passes a near miss', async () => expect(await found(...nearMiss)).toEqual([]));

  it('has the configured severity', async () => {
    for (const level of ['error', 'info', 'off']) {
      const { passed, diagnostics } = await checkFiles(files, { ...options, strict: true, rules: { [code]: level } });
      expect(diagnostics.map(({ severity }) => severity)).toEqual(level === 'off' ? [] : [level]);
      expect(passed).toBe(level !== 'error');
    }
  });

  it('is in the manual as it is in the table', () => {
    const { severity, summary, reason, remedy } = RULES[code];
    const page = readFileSync('docs/check.md', 'utf8').replace(/ +/g, ' ');
    expect(page).toContain(`| \`${code}\` | ${severity} | ${summary} | ${reason} | ${remedy} |`);
  });
});

it('passes the sample arm', async () => expect(await check(ARM)).toEqual({ passed: true, diagnostics: [] }));

const DRIVE = '"PhysicsDriveAPI:angular"';
const declared = (moments) => `<inertial pos="0 0 0" mass="1" ${moments}/>`;
const UNBALANCED = declared('diaginertia="0.002 0.002 0.005"');
const version2 = (files) => ({ 'bot.urdf': files['bot.urdf'].replace('<robot', '<robot version="1.2"') });
const mjcfMesh = (obj, mode) => ({
  ...mjcf(
    '<body name="arm"><joint/><geom type="mesh" mesh="it"/></body>',
    `<asset><mesh name="it" file="part.obj" inertia="${mode}"/></asset>`,
  ),
  'part.obj': obj,
});

it.each([
  ['reversed-limits', 'URDF 1.2', version2(urdf(PLAIN, limit(1, -1)))],
  ['reversed-limits', 'MJCF', mjcfArm('range="1 -1"')],
  ['reversed-limits', 'MJCF, limited', mjcfArm('range="1 -1" limited="true"')],
  ['reversed-limits', 'an actuator', mjcfArm('', '', '<actuator><motor joint="elbow" ctrlrange="1 -1"/></actuator>')],
  ['reversed-limits', 'USD', usda('float physics:lowerLimit = 9\nfloat physics:upperLimit = -9')],
  ['zero-range', 'MJCF', mjcfArm('range="1 1"')],
  ['zero-range', 'MJCF, limited', mjcfArm('limited="true"')],
  ['zero-range', 'USD', usda('float physics:lowerLimit = 9\nfloat physics:upperLimit = 9')],
  ['zero-effort', 'URDF 1.2', version2(urdf(PLAIN, limit(-1, 1, 0)))],
  ['zero-effort', 'MJCF', mjcfArm('actuatorfrclimited="true"')],
  ['zero-effort', 'a gear', mjcfArm('', '', '<actuator><motor joint="elbow" gear="0"/></actuator>')],
  ['zero-effort', 'USD', usda('float drive:angular:physics:maxForce = 0', DRIVE)],
  ['zero-velocity', 'USD', usda('float physxJoint:maxJointVelocity = 0', '"PhysxJointAPI"')],
  [
    'impossible-inertia',
    'URDF, without mass',
    urdf(PLAIN, limit(), link('tip', inertial(0)), joint('weld', 'fixed', 'arm', 'tip')),
  ],
  ['impossible-inertia', 'MJCF', mjcfArm('', UNBALANCED)],
  ['impossible-inertia', 'MJCF, balanced', mjcfArm('', UNBALANCED, '<compiler balanceinertia="true"/>')],
  ['impossible-inertia', 'MJCF, in full', mjcfArm('', declared('fullinertia="0.004 0.004 0.004 0.005 0 0"'))],
  [
    'impossible-inertia',
    'USD',
    usda('', '', 'float physics:mass = 1\nfloat3 physics:diagonalInertia = (0.002, 0.002, 0.005)'),
  ],
  ['impossible-inertia', 'USD, negative mass', usda('', '', 'float physics:mass = -1')],
  ['missing-mass', 'MJCF', mjcf('<body name="arm"><joint/></body>')],
  ['missing-mass', 'a point mass', urdf(inertial(1, '', [0, 0, 0]))],
  ['broken-mimic', 'MJCF', mjcfArm('', '', '<equality><joint joint1="elbow" joint2="knee"/></equality>')],
  ['broken-mimic', 'USD', usda('rel physxMimicJoint:rotX:referenceJoint = </bot/knee>', '"PhysxMimicJointAPI:rotX"')],
  ['inside-out-collider', 'MJCF', mjcfMesh(ball({ change: reversed }), 'legacy')],
  ['inside-out-collider', 'MJCF, weighed exactly', mjcfMesh(ball({ change: reversed }), 'exact')],
  [
    'inside-out-collider',
    'some faces',
    withMesh(ball({ change: (faces) => [...reversed(faces.slice(0, 30)), ...faces.slice(30)] })),
  ],
  [
    'open-collider',
    'a prop that is weighed',
    { 'part.obj': ball({ change: (faces) => faces.slice(1) }) },
    { massProps: { mass: 1 } },
  ],
  ['suspicious-size', 'a prop', { 'part.obj': ball({ radius: 50 }) }],
  ['suspicious-size', 'a mesh in millimetres', withMesh(ball({ radius: 100 }))],
  ['suspicious-size', 'a mesh scaled twice', withMesh(ball(), 'scale="0.001 0.001 0.001"')],
  ['suspicious-size', 'an origin', withHand(limit(), 300)],
  [
    'suspicious-size',
    'a slide',
    urdf(PLAIN, limit(), link('tip', PLAIN), joint('slide', 'prismatic', 'arm', 'tip', limit(0, 40))),
  ],
  ['implausible-inertia', 'denser than osmium', urdf(solid(1, 0.03))],
  ['implausible-inertia', 'a speck in its shape', urdf(solid(0.01, 0.02) + collision(box()))],
])('%s: %s', async (code, _, files, options = {}) => {
  const { diagnostics } = await checkFiles(files, { ...options, rules: { [code]: 'warning' } });
  expect(diagnostics).toMatchObject([{ code, severity: 'warning', part: {} }]);
  expect(await found(files, { ...options, rules: { [code]: 'off' } })).toEqual([]);
});

it.each([
  [
    'a pendulum on a weightless rod',
    mjcf(
      '<body><joint/><geom size="0.01" type="capsule" fromto="0 0 0 0 0 -2" mass="0"/><geom size="0.05" pos="0 0 -2"/></body>',
    ),
  ],
  ['a crane', mjcf('<body><joint/><geom type="box" size="15 0.5 0.5" density="200"/></body>')],
  ['a floor', mjcf('<body><geom type="box" size="50 50 1"/></body>')],
  ['a marker', mjcf('<body mocap="true"><geom size="0.1" contype="0" conaffinity="0"/></body>')],
  ['a range that is switched off', mjcfArm('range="1 -1" limited="false"')],
  ['several joints in one body', mjcfArm('', '<joint axis="1 0 0"/>')],
  [
    'a light link with armature',
    mjcfArm('', '<body pos="0.2 0 0"><joint armature="0.01"/><geom size="0.005"/></body>'),
  ],
  [
    'a token mass on a frame',
    urdf(
      PLAIN,
      limit(),
      link('tip', inertial(1e-6, '', [1e-6, 1e-6, 1e-6])),
      joint('weld', 'fixed', 'arm', 'tip', '<origin xyz="1 0 0"/>'),
    ),
  ],
  [
    'the inertia of a fixed base',
    {
      'bot.urdf': robot(
        link('base', inertial(1e5, '', [1e6, 1e6, 1e6]) + collision(box())),
        link('arm', PLAIN),
        hinge('elbow', 'base', 'arm'),
      ),
    },
    { fixBase: true },
  ],
  [
    'a reversed sliver',
    withMesh(ball({ around: 48, rings: 24, change: ([first, ...rest]) => [first.toReversed(), ...rest] })),
  ],
  ['a dense mesh that is baked', CASES['dense-collider'][2][0], { bakeColliders: true }],
  ['a link that is left out', withHand(limit(1, -1)), { ignoreNames: ['hand'] }],
  ['an effort that an option gives', urdf(PLAIN, limit(-1, 1, 0)), { jointDriveProps: { maxEffort: 5 } }],
  ['a size that an option mends', { 'part.obj': ball({ radius: 50 }) }, { scale: 0.001 }],
])('finds nothing in %s', async (_, files, options) => expect(await found(files, options)).toEqual([]));

it('judges nothing by shapes that are missing', async () => {
  const files = urdf(solid() + visual(box(0.01)) + collision(mesh('absent.stl')));
  expect(await found(files, { allowMissing: true })).toEqual(['warning mesh-missing undefined']);
});

it('finds a fault that merging would blend away', async () => {
  const files = urdf(
    PLAIN,
    limit(),
    link('tip', inertial(0.1, '', [1e-4, 1e-4, 3e-4])),
    joint('weld', 'fixed', 'arm', 'tip'),
  );
  expect(await found(files, { mergeFixedJoints: true })).toEqual(['error impossible-inertia tip']);
});

it('gives the distance of a centre of mass from the hull, not from its box', async () => {
  const { diagnostics } = await checkFiles(
    urdf(solid(1, 0.1, 'xyz="0.1 0.1 0.1"') + collision('<sphere radius="0.1"/>')),
  );
  expect(Number(/([\d.]+) mm outside/.exec(diagnostics[0].message)[1])).toBeCloseTo(100 * (Math.sqrt(3) - 1), 0);
});

it('suggests a code for one that does not exist', async () => {
  const [error] = await errorsOf(check(ARM, { rules: { 'zero-efort': 'off' } }));
  expect(error).toMatchObject({ code: 'invalid-option', hint: 'Did you mean "zero-effort"?' });
});

it('reports what a repair would mend, which lint then passes', async () => {
  const files = urdf(PLAIN, limit(1, -1));
  expect(await found(files, { repair: true })).toEqual(['error reversed-limits elbow']);
  const path = folder(files);
  const { diagnostics } = await convert(path('bot.urdf'), path('bot.usda'), { repair: true, lint: true });
  expect(diagnostics).toMatchObject([{ code: 'repaired' }]);
});

describe('convert with lint', () => {
  it('fails on an error, which it says once, and writes nothing', async () => {
    const path = folder(CASES['impossible-inertia'][2][0]);
    const { diagnostics } = await convert(path('bot.urdf'), path('bot.usda'), { lint: true, scale: 1.5 }).catch(
      (error) => error,
    );
    expect(diagnostics.filter(({ severity }) => severity !== 'info')).toMatchObject([
      { severity: 'error', code: 'impossible-inertia' },
    ]);
    expect(() => readFileSync(path('bot.usda'))).toThrow(/ENOENT/);
  });

  it("puts a finding in the place of the reader's warning, on a cache hit too", async () => {
    const path = folder(urdf(PLAIN, limit(-1, 1, 0)));
    const run = (options) => convert(path('bot.urdf'), path('bot.usda'), { lint: true, ...options });
    const diagnostics = [{ code: 'zero-effort', part: { kind: 'joint', name: 'elbow' } }];
    expect(await run()).toMatchObject({ cached: false, diagnostics });
    expect(await run()).toMatchObject({ cached: true, diagnostics });
    expect(await run({ rules: { 'zero-effort': 'off' } })).toMatchObject({
      diagnostics: [{ code: 'suspicious-limit' }],
    });
  });
});
