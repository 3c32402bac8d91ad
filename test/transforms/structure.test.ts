import { resolve } from 'node:path';
import { describe, expect, it } from 'vitest';
import { convert, readAsset } from '../../src/index.js';
import { forwardKinematics } from '../../src/model/kinematics.js';
import { changeAsset } from '../../src/pipeline/change.js';
import { Diagnostics } from '../../src/support/diagnostics.js';
import { codes, collision, errorsOf, expectClose, folder, inertial, joint, link, robot } from '../helpers.js';

const CRAWLER = resolve('fixtures/changes/crawler.xml');
const names = (items) => items.map(({ name }) => name);
const named = (items, wanted) => items.find(({ name }) => name === wanted);
const mjcf = (world, rest = '') =>
  folder({ 'bot.xml': `<mujoco><worldbody>${world}</worldbody>${rest}</mujoco>` })('bot.xml');
const urdf = (...parts) => folder({ 'bot.urdf': robot(...parts) })('bot.urdf');
const BALL = '<geom size="0.1"/>';

async function changed(options, path = CRAWLER) {
  const { ignoreClasses, ...changes } = options;
  const read = await readAsset(path, { ignoreClasses });
  const before = structuredClone(read.asset);
  const notes = new Diagnostics();
  const asset = changeAsset(read.asset, changes, notes);
  expect(read.asset).toEqual(before);
  const warnings = [...read.diagnostics, ...notes.list].filter(({ severity }) => severity === 'warning');
  return { ...asset, warnings: warnings.map(({ message }) => message) };
}

it.each([
  [{ rootLinkName: 'fot' }, 'unmatched-pattern', '"foot"'],
  [{ ignoreNames: ['tial'] }, 'unmatched-pattern', '"tail"'],
  [{ ignoreClasses: ['trin'] }, 'unmatched-pattern', '"trim"'],
  [{ jointDrive: { gains: { naturalFrequency: { pitsh: 1 } } } }, 'unmatched-pattern', '"pitch"'],
  [{ jointDrive: { gains: { naturalFrequency: 1, damping: { wag: 1 } } } }, 'invalid-option', 'one kind of gain'],
  [{ baseJoint: 'px,qz' }, 'invalid-option', 'px,py,rz'],
  [{ baseJoint: 'px,px' }, 'invalid-option', 'at most once'],
  [{ ignoreNames: ['trunk', 'floor'] }, 'invalid-option', 'do not match the base'],
])('refuses %j', async (options, code, hint) => {
  expect(await errorsOf(changed(options))).toMatchObject([{ code, hint: expect.stringContaining(hint) }]);
});

describe('leaving out', () => {
  it('names all that goes with a link', async () => {
    const { bodies, actuators, sensors, keyframes, warnings } = await changed({ ignoreNames: ['tail'] });
    expect(names(bodies.filter(({ intermediate }) => !intermediate))).toEqual(['trunk', 'thigh', 'shin', 'foot']);
    expect([names(actuators), sensors, keyframes[0].positions.has('wag')]).toEqual([['roll_servo'], [], false]);
    expect(warnings).toEqual(
      ['"wag_motor"', '"end_speed"', '"wag", "curl"'].map((name) => expect.stringContaining(name)),
    );
  });

  it('follows a chain of references', async () => {
    const path = mjcf(
      `<camera name="eye" mode="targetbody" target="b"/><body name="a"><joint name="ja"/><geom name="ga" size="1"/></body>
       <body name="b"><joint name="jb"/><geom name="gb" size="1"/></body>`,
      `<tendon><fixed name="cord"><joint joint="jb" coef="1"/></fixed></tendon>
       <actuator><motor name="winch" tendon="cord"/></actuator><sensor><actuatorfrc name="pull" actuator="winch"/></sensor>
       <contact><pair name="touch" geom1="ga" geom2="gb"/></contact>
       <equality><connect name="tie" body1="a" body2="b" anchor="0 0 0"/><tendon name="taut" tendon1="cord"/>
       <joint joint1="ja" joint2="jb"/></equality>`,
    );
    const { warnings, joints, cameras } = await changed({ ignoreNames: ['b'] }, path);
    const subjects = warnings.map((message) => /"(\w+)"/.exec(message)[1]);
    expect(subjects.sort()).toEqual(['cord', 'eye', 'ja', 'pull', 'taut', 'tie', 'touch', 'winch']);
    expect([names(joints), joints[0].mimic, cameras[0].target]).toEqual([['ja'], undefined, undefined]);
  });

  it('leaves no carrier for a welded joint', async () => {
    const { bodies, joints } = await changed({ ignoreNames: ['roll|pitch'], mergeFixedJoints: true });
    expect(bodies.filter(({ intermediate }) => intermediate)).toEqual([]);
    expect(named(joints, 'lift')).toMatchObject({ parent: 'trunk', child: 'thigh' });
  });

  it('finds unnamed geoms by class, on one line and in copies', async () => {
    const path = mjcf(
      `<replicate count="2" offset="1 0 0"><body>${BALL}<geom class="paint" size="0.2"/></body></replicate>`,
      '<default><default class="paint"/></default>',
    );
    const { shapes } = await changed({ ignoreClasses: ['paint'] }, path);
    expect(shapes.map(({ geometry }) => geometry.radius)).toEqual([0.1, 0.1]);
  });

  it('refuses classes for a URDF', async () => {
    expect(codes(await errorsOf(changed({ ignoreClasses: ['paint'] }, urdf(link('a')))))).toEqual([
      'unmatched-pattern',
    ]);
  });
});

describe('the base', () => {
  it('is held as the old one was', async () => {
    const path = urdf(
      link('world', ''),
      link('a'),
      link('b'),
      joint('bolt', 'fixed', 'world', 'a'),
      joint(
        'slide',
        'prismatic',
        'a',
        'b',
        '<origin xyz="0 0 2"/><limit lower="0" upper="1" effort="1" velocity="1"/>',
      ),
    );
    const poses = forwardKinematics(await changed({ rootLinkName: 'b' }, path), new Map([['slide', 0.5]]));
    expectClose([...poses.get('a').position, ...poses.get('b').position], [-0.5, 0, 0, 0, 0, 2]);
  });

  it('stays kinematic, with its keyframe', async () => {
    const path = mjcf(
      `<body name="a" mocap="true">${BALL}<body name="b" pos="0 1 0"><joint type="slide"/>${BALL}</body></body>`,
      '<keyframe><key qpos="0.5" mpos="3 0 0"/></keyframe>',
    );
    const { bodies, keyframes } = await changed({ rootLinkName: 'b' }, path);
    expect(names(bodies.filter(({ kinematic }) => kinematic))).toEqual(['b']);
    expectClose(keyframes[0].poses.get('b').position, [3, 1, 0.5]);
  });

  it('warns of a sensor that a new root changes', async () => {
    const path = mjcf(
      `<body>${BALL}<body name="b"><joint/>${BALL}<site name="s"/></body></body>`,
      '<sensor><force name="load" site="s"/><gyro site="s"/></sensor>',
    );
    expect((await changed({ rootLinkName: 'b' }, path)).warnings).toEqual([expect.stringContaining('"load"')]);
  });

  it.each([{ rootLinkName: 'b' }, { baseJoint: 'px' }])(
    'refuses %j until a joint to the world is welded',
    async (options) => {
      const path = mjcf(`<body><joint name="swing"/>${BALL}<body name="b"><joint/>${BALL}</body></body>`);
      expect((await errorsOf(changed(options, path)))[0].message).toContain('"swing"');
      expect((await changed({ ...options, ignoreNames: ['swing'] }, path)).warnings).toEqual([]);
    },
  );

  it('moves on baseJoint in spite of fixBase, and says what that loses', async () => {
    const { joints, warnings } = await changed({ baseJoint: 'rz, px', fixBase: true });
    expect(names(joints).slice(0, 3)).toEqual(['trunk_px', 'trunk_rz', 'roll']);
    expect(warnings).toEqual([expect.stringContaining('fixBase'), expect.stringContaining('"root"')]);
  });
});

describe('masses and gains', () => {
  const WRONG = inertial(2, '', [1, 1, 5]);
  const arm = (content) => urdf(link('a'), link('b', content), joint('hinge', 'revolute', 'a', 'b'));

  it('warns of an impossible inertia only where it is kept', async () => {
    const path = urdf(
      link('a', WRONG),
      link('b', WRONG + collision('<sphere radius="1"/>')),
      joint('j', 'revolute', 'a', 'b'),
    );
    const { diagnostics } = await convert(path, folder()('out'), { ignoreInertialDefinitions: true });
    expect(diagnostics.map(({ code, line }) => [code, line])).toEqual([
      ['option-unused', 2],
      ['impossible-inertia', 2],
    ]);
  });

  it.each([
    [{}, 30, 2 * 0.005 * 10 * 0.3],
    [{ targetType: 'velocity' }, 0, 3],
    [{ targetType: 'none' }, 0, 0],
    [{ driveType: 'acceleration' }, 100, 0.1],
  ])('computes gains for %j from the mass that the cfgs leave', async (drive, stiffness, damping) => {
    const jointDrive = { ...drive, gains: { naturalFrequency: 10 } };
    const { joints } = await changed({ jointDrive, massProps: { mass: 2 }, armature: 0.1 }, arm(inertial(1)));
    expectClose([joints[0].drive.stiffness, joints[0].drive.damping], [stiffness, damping]);
  });

  it.each([
    [{ armatureScale: 2 }, 'no joint declares'],
    [{ jointDrive: { gains: { dampingRatio: 1 } } }, 'without a natural frequency'],
    [{ jointDrive: { gains: { naturalFrequency: 1 } } }, 'moves no mass'],
  ])('warns that %j does nothing', async (options, words) => {
    expect((await changed(options, arm(''))).warnings).toEqual([expect.stringContaining(words)]);
  });
});
