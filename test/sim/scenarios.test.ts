import { existsSync, readFileSync } from 'node:fs';
import { NodeIO } from '@gltf-transform/core';
import validator from 'gltf-validator';
import { describe, expect, it } from 'vitest';
import { build, convert, simulate } from '../../src/index.js';
import { ARM, codes, errorsOf, expectClose, folder, run } from '../helpers.js';
import { GRAVITY, mjcf, planted, SERVO_ARM, YARD } from './helpers.js';

const failures = ({ diagnostics }) => diagnostics.filter(({ severity }) => severity === 'error');
const named = (kind, name) => ({ kind, name });

describe('the sound twin of every planted fault', () => {
  it('passes, and goes through the whole of each range', async () => {
    const { passed, scenarios, diagnostics } = await simulate(SERVO_ARM, { strict: true });
    expect([passed, diagnostics]).toEqual([true, []]);
    expect(scenarios.map(({ name, passed }) => [name, passed])).toEqual(
      ['hold', 'drop', 'sweep'].map((name) => [name, true]),
    );
    expectClose(
      scenarios[2].joints.flatMap(({ range }) => range),
      [-1.5, 1.5, -2, 2, -1, 1],
      1,
    );
  });
});

describe('a planted fault fails, and is named', () => {
  const SHOULDER = 'kp="200" kv="8"';

  it.each([
    ['an inertia in the wrong unit', ['4e-4 4e-4 4e-4', '1e-9 1e-9 1e-9'], 'diverged', named('link', 'hand')],
    ['a stiffness in degrees', ['kp="100" kv="2"', 'kp="57300" kv="2"'], 'diverged', named('joint', 'elbow')],
    ['too much damping', ['kv=".05"', 'kv="3"'], 'diverged', named('joint', 'wrist')],
    [
      'an unstable gain under a force limit',
      ['kp="2" kv=".05"', 'kp="900" forcerange="-1 1" kv="3"'],
      'chatter',
      named('joint', 'wrist'),
    ],
    [
      'overlapping colliders',
      ['size=".04"/>\n            <site', 'size=".04" pos="-.31 0 0"/><site'],
      'self-contact',
      named('link', 'hand'),
    ],
    ['a stiffness 57.3 times too low', [SHOULDER, 'kp="3.5" kv="8"'], 'sag', named('joint', 'shoulder')],
    ['too weak a motor', [SHOULDER, `${SHOULDER} forcerange="-1 1"`], 'sag', named('joint', 'shoulder')],
    [
      'a limit that gives way',
      ['range="-1.5 1.5"/>', 'range="-.5 .5" solreflimit="2 1"/>'],
      'limit-violated',
      named('joint', 'shoulder'),
    ],
    ['a joint that sticks', ['name="wrist"', 'name="wrist" stiffness="5"'], 'tracking-error', named('joint', 'wrist')],
  ])('%s', async (_, change, code, part) => {
    const result = await simulate(planted(SERVO_ARM, change));
    expect(result.passed).toBe(false);
    expect(failures(result)[0]).toMatchObject({ code, part, line: expect.any(Number), hint: expect.any(String) });
    expect(failures(result)[0].message).toContain(`"${part.name}"`);
  });

  it('an inertia that MuJoCo would have to be spared', async () => {
    const text = (moment) => `<robot name="r"><link name="base"/><link name="bob"><inertial><mass value="1"/>
      <inertia ixx="1" iyy="1" izz="${moment}" ixy="0" ixz="0" iyz="0"/></inertial></link>
      <joint name="j" type="continuous"><parent link="base"/><child link="bob"/></joint></robot>`;
    const path = folder({ 'bad.urdf': text(5), 'good.urdf': text(1) });
    const options = { fixBase: true, scenarios: 'hold' };
    expect(failures(await simulate(path('bad.urdf'), options))).toMatchObject([{ part: named('link', 'bob') }]);
    for (const [name, more] of [['good.urdf'], ['bad.urdf', { repair: true }]])
      expect((await simulate(path(name), { ...options, ...more })).passed).toBe(true);
  });

  it('a contact that stays too deep', async () => {
    const path = mjcf('<body name="ball"><freejoint/><geom size=".1" solref=".6 1"/></body>');
    const [{ code, part, message }] = failures(await simulate(path, { scenarios: ['drop'] }));
    expect([code, part, message]).toEqual([
      'penetration',
      named('link', 'ball'),
      expect.stringContaining('the ground'),
    ]);
  });
});

describe('a robot without gains', () => {
  const lever = (effort) =>
    mjcf(
      '<body><joint name="j" axis="0 1 0"/><geom size=".05" pos="1 0 0" mass="2"/></body>',
      `<actuator><motor joint="j" ctrlrange="-${effort} ${effort}"/></actuator>`,
    );

  it('gets stand-ins, and is judged by the effort that it needs', async () => {
    const [strong, weak] = await Promise.all([20, 19].map((effort) => simulate(lever(effort))));
    expect([strong.passed, codes(strong.diagnostics)]).toEqual([true, ['stand-in-gains']]);
    expect(failures(weak)[0].message).toContain(`needs ${(2 * GRAVITY).toFixed(1)} N·m`);
  });

  it('passes if it is the sample arm, fixed or free', async () => {
    for (const fixBase of [true, false]) expect(failures(await simulate(ARM, { fixBase }))).toEqual([]);
  });
});

it('what topples or falls without end is a warning', async () => {
  const stilt = `<body name="stilt" euler=".2 0 0"><freejoint/><geom type="capsule" size=".02 .5"/>
    <body><joint name="j"/><geom size=".03"/></body></body><body name="ghost"><freejoint/><geom size=".1" contype="0" conaffinity="0"/></body>`;
  const path = mjcf(stilt, '<actuator><position joint="j" kp=".1" kv=".005"/></actuator>');
  const { passed, diagnostics } = await simulate(path, { scenarios: ['hold'] });
  expect([passed, ...diagnostics.map(({ code, part }) => `${code} ${part.name}`)]).toEqual([
    true,
    'fell ghost',
    'fell stilt',
  ]);
  expect((await simulate(path, { scenarios: ['hold'], strict: true })).passed).toBe(false);
});

it('a sweep stops where a robot meets itself', async () => {
  const path = planted(SERVO_ARM, ['range="-2 2"/>', 'range="-2 3.1"/>']);
  const { passed, diagnostics } = await simulate(path, { scenarios: ['sweep'] });
  expect(passed).toBe(true);
  expect(diagnostics).toMatchObject([
    { severity: 'info', code: 'self-contact', part: named('link', 'hand'), otherPart: named('link', 'upper') },
  ]);
});

it('an abort stops a run', async () => {
  const controller = new AbortController();
  const onProgress = ({ step }) => step === 'simulate' && controller.abort();
  await expect(simulate(YARD, { duration: 3600, signal: controller.signal, onProgress })).rejects.toThrow('abort');
});

describe('a recording', () => {
  const ball = () => mjcf('<body name="=ball, red" pos="0 0 1"><freejoint/><geom size=".1"/></body>');
  const falling = { scenarios: ['drop'], duration: 0.3, dropHeight: 2, frameRate: 10 };
  const heights = [0, 0.1, 0.2].map((time) => 3 - (GRAVITY * time * (time + 0.002)) / 2);

  it('in CSV has a row for each frame', async () => {
    const { files } = await simulate(ball(), { ...falling, record: folder()('fall.csv') });
    const [header, ...rows] = readFileSync(files[0], 'utf8').trim().split('\n');
    expect(header).toMatch(/^scenario,time,"'=ball, red\.x",/);
    expectClose(
      rows.map((row) => Number(row.split(',')[4])),
      heights,
      6,
    );
  });

  it('in GLB moves its nodes', async () => {
    const { files } = await simulate(ball(), { ...falling, record: folder()('fall.glb') });
    const [sampler] = (await new NodeIO().read(files[0])).getRoot().listAnimations()[0].listSamplers();
    expectClose(sampler.getInput().getArray(), [0, 0.1, 0.2], 6);
    expectClose(
      sampler
        .getOutput()
        .getArray()
        .filter((_, at) => at % 3 === 2),
      heights,
      5,
    );
  });

  it.each([
    [ARM, {}],
    ['fixtures/meshes/mug.obj', { deformable: 'volume' }],
  ])('of %s in GLB is valid', async (input, options) => {
    const { files } = await simulate(input, { ...falling, ...options, duration: 0.12, record: folder()('motion.glb') });
    const { issues, info } = await validator.validateBytes(readFileSync(files[0]));
    expect([issues.messages.filter(({ severity }) => severity < 2), info.animationCount]).toEqual([[], 1]);
  });

  it('refuses another format, and its own input', async () => {
    expect(codes(await errorsOf(simulate(ball(), { record: 'fall.mp4' })))).toEqual(['usage']);
    const { output } = await convert(ball(), folder()('ball.usda'));
    expect(codes(await errorsOf(simulate(output, { ...falling, record: output })))).toEqual(['output-is-input']);
  });
});

describe('as a gate', () => {
  const weak = () => planted(SERVO_ARM, ['kp="200"', 'kp="3.5"']);

  it('the command exits by its verdict', () => {
    const good = run(['simulate', SERVO_ARM, '--scenario', 'hold', '--keyframe', 'raised', '--joint', 'wrist=0.5']);
    expect([good.status, good.stdout]).toEqual([
      0,
      expect.stringMatching(/passed\n {2}hold {2}passed {2}2 s, largest error/),
    ]);
    const bad = run(['simulate', weak(), '--json']);
    expect([bad.status, JSON.parse(bad.stdout)]).toMatchObject([1, { passed: false, scenarios: { length: 3 } }]);
    const wrong = run(['simulate', SERVO_ARM, '--joint', 'knee=1', '--json']);
    expect([wrong.status, JSON.parse(wrong.stdout)]).toMatchObject([2, { passed: false, scenarios: [] }]);
  });

  it('a manifest writes only what passes, and does not run it twice', async () => {
    const [good, bad] = [SERVO_ARM, weak()].map((path) => readFileSync(path));
    const manifest = 'out: out\ndefaults: { simulate: true }\nassets:\n  - input: good.xml\n  - input: bad.xml\n';
    const lenient =
      '  - input: bad.xml\n    outputs: lenient.usda\n    config: { simulate: { scenarios: [hold], angleTolerance: 2 } }\n';
    const path = folder({ 'good.xml': good, 'bad.xml': bad, 'simkiln.yaml': manifest + lenient });
    const { outputs } = await build(path('simkiln.yaml'), { jobs: 1 });
    expect(outputs.map(({ status, output }) => `${status} ${existsSync(output)}`).sort()).toEqual([
      'built true',
      'built true',
      'failed false',
    ]);
    expect(codes(outputs.find(({ status }) => status === 'failed').diagnostics)).toContain('sag');
    expect((await build(path('simkiln.yaml'), { jobs: 1 })).cached).toBe(2);
  });
});

it('solves the light parts of a heavy robot that hangs', async () => {
  const finger = (name) =>
    `<body><joint name="${name}" type="slide" axis="0 1 0" range="0 .04" damping=".3"/><geom size=".01" mass=".015" contype="0"/></body>`;
  const path = mjcf(
    `<body pos="0 0 1"><freejoint/><geom size=".1" mass="200"/>
       <body><joint name="turn" range="-2 2"/><geom size=".05" pos=".3 0 0" mass="2"/>
         <body pos=".5 0 0" euler="1 0 1">${finger('left')}${finger('right')}</body></body></body>`,
    '<equality><joint joint1="right" joint2="left"/></equality><actuator><motor joint="turn"/><motor joint="left"/></actuator>',
  );
  const { passed, scenarios } = await simulate(path, { scenarios: ['sweep'] });
  expect(passed).toBe(true);
  expectClose(scenarios[0].joints.find(({ name }) => name === 'right').range, [0, 0.04], 3);
});
