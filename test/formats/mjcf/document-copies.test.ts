import { describe, expect, it } from 'vitest';
import { replayLayers } from '../../../src/formats/mjcf/mechanism/actuator-layers.js';
import { readPose } from '../../../src/formats/mjcf/orientation.js';
import { numbers, text } from '../../../src/formats/mjcf/values.js';
import { codes, expectClose } from '../../helpers.js';
import { limb, load, mujoco, names, world } from './document-helpers.js';

// Names, orders and poses are those that MuJoCo gives.

const replicate = (content, attributes = 'count="2"') => `<replicate ${attributes}>${content}</replicate>`;
const values = (specs, attribute) => specs.map((spec) => text(spec, attribute));

describe('replicate', () => {
  it('pads suffixes to the width of the count, inner ones first', async () => {
    const { all } = await load(world(replicate(replicate('<site name="s"/>'), 'count="10" sep="-"')));
    expect(names(all('site')).slice(0, 3)).toEqual(['s0-00', 's1-00', 's0-01']);
    expect(all('site')[0].layers[0]).toBe(all('site')[19].layers[0]);
  });

  it('takes each offset in the frame before, and multiplies the angles', async () => {
    const { all } = await load(world(replicate('<site/>', 'count="4" offset="1 0 0" euler="10 20 30"')));
    const third = readPose(all('frame')[2]);
    expectClose(third.position, [1.81379768, 0.54383814, -0.20487413], 7);
    expectClose(third.rotation, [0.30972653, 0.21011026, 0.51414256, 0.77173868], 7);
  });

  it('copies what refers into it, after what does not', async () => {
    const { tendons, actuators, sensors, contacts, equalities, errors, warnings } = await load([
      world(limb('o'), replicate(limb('b'))),
      '<tendon><spatial name="t"><site site="b"/><site site="o"/></spatial></tendon>',
      '<actuator><motor name="a" joint="b"/><motor name="o" joint="o"/><motor name="t" tendon="t"/></actuator>',
      '<sensor><framepos objtype="xbody" objname="o" reftype="site" refname="b"/></sensor>',
      '<contact><exclude name="x" body1="b" body2="o"/><pair name="p" geom1="b" geom2="o"/></contact>',
      '<equality><weld name="w" body1="b" body2="world"/></equality>',
    ]);
    expect([...errors, ...warnings]).toEqual([]);
    expect(names(actuators)).toEqual(['o', 'a0', 't0', 'a1', 't1']);
    expect(values(actuators, 'tendon')).toEqual([undefined, undefined, 't0', undefined, 't1']);
    expect(values(tendons[1].children, 'site')).toEqual(['b1', 'o']);
    expect([...values(sensors, 'objname'), ...values(sensors, 'refname')]).toEqual(['o', 'o', 'b0', 'b1']);
    expect(names(contacts)).toEqual(['p0', 'p1', 'x0', 'x1']);
    expect(values(equalities, 'body2')).toEqual(['world', 'world']);
  });

  it('warns of an equality that MuJoCo drops for reaching outside', async () => {
    const weld = '<equality><weld body1="b" body2="o"/></equality>';
    const { equalities, warnings } = await load([world(limb('o'), replicate(limb('b'))), weld]);
    expect(equalities).toEqual([]);
    expect(warnings).toMatchObject([{ code: 'ignored-element', line: 3 }]);
  });

  it.each([
    [replicate(replicate('<site/>', 'count="1000"'), 'count="1000"'), 'limit-exceeded'],
    [replicate('', 'count="1e12"'), 'limit-exceeded'],
    [replicate('', 'count="1.5"'), 'invalid-value'],
    [replicate('', ''), 'missing-value'],
    [`<body>${replicate('<joint/>')}</body>`, 'invalid-tree'],
  ])('refuses %s', async (content, code) => {
    expect(codes((await load(world(content))).errors)).toEqual([code]);
  });
});

describe('attach', () => {
  const files = {
    'parts/kid.xml': mujoco(
      '<compiler angle="radian"/><default><geom material="m"/></default><asset><material name="m"/></asset>',
      world(limb('a', 'type="ball"'), `<frame pos="1 0 0"><frame name="f" pos="0 1 0">${limb('b')}</frame></frame>`),
      '<actuator><intvelocity name="a" joint="a"/><intvelocity joint="b"/></actuator>',
      '<keyframe><key name="k" qpos="1 0 0 0 2" qvel="1 1 1 3" ctrl="4 5" act="6 7"/></keyframe>',
    ),
  };
  const asset = '<asset><model name="kid" file="parts/kid.xml"/></asset>';
  const attach = (what, prefix = 'p/') => `<attach model="kid" ${what} prefix="${prefix}"/>`;

  it("keeps the child's compiler, defaults and assets", async () => {
    const ours = '<default><geom group="4"/></default>';
    const { all, assets, path } = await load([asset, ours, world(attach(''), attach('body="b"', 'q/'))], files);
    expect(names(all('body'))).toEqual(['p/a', 'p/b', 'q/b']);
    expect(names(assets)).toEqual(['p/m', 'q/m']);
    expect(values(all('geom'), 'material')).toEqual(['p/m', 'p/m', 'q/m']);
    expect(text(all('geom')[0], 'group')).toBeUndefined();
    expect(all('geom')[0].compiler).toMatchObject({ angleUnit: 1, folder: path('parts') });
  });

  it('takes a frame without those around it, and only what refers into it', async () => {
    const { all, actuators, keys, infos } = await load([asset, world(attach('frame="f"'))], files);
    expect(values(all('frame'), 'pos')).toEqual(['0 1 0']);
    expect(values(actuators, 'joint')).toEqual(['p/b']);
    expect(infos).toMatchObject([{ message: expect.stringContaining('<intvelocity> "a"') }]);
    expect(keys).toMatchObject([{ name: 'p/k', joints: ['p/b'], actuators: ['actuator_0'] }]);
    expect(['qpos', 'qvel', 'ctrl', 'act'].map((vector) => numbers(keys[0], vector))).toEqual([[2], [3], [5], [7]]);
  });

  it('takes out all the controls of an actuator that has several', async () => {
    const actuators = '<actuator><pid joint="a"/><motor joint="b"/></actuator>';
    const kid = mujoco(world(limb('a'), limb('b')), actuators, '<keyframe><key ctrl="1 2 3"/></keyframe>');
    const { keys } = await load([asset, world(attach('body="b"'))], { 'parts/kid.xml': kid });
    expect(numbers(keys[0], 'ctrl')).toEqual([3]);
  });

  it.each(['damper kv="3" ctrlrange="0 1"', 'position kp="4" kv="2" timeconst=".1" inheritrange="1"', 'pid ki="2"'])(
    'leaves the force law of <%s> as it is',
    async (actuator) => {
      const copied = world(limb('b'), '<attach body="b" prefix="p/"/>');
      const { actuators } = await load([copied, `<actuator><${actuator} name="m" joint="b"/></actuator>`]);
      const [original, copy] = actuators.map(replayLayers);
      expect([copy.law, copy.ranges, copy.inheritRange]).toEqual([
        original.law,
        original.ranges,
        original.inheritRange,
      ]);
    },
  );

  it('shares assets between replicas, and poses the first with its keys', async () => {
    const own = '<keyframe><key name="own"/></keyframe>';
    const { assets, keys, actuators } = await load([asset, own, world(replicate(attach('body="b"')))], files);
    expect(names(assets)).toEqual(['p/m']);
    expect(values(actuators, 'joint')).toEqual(['p/b0', 'p/b1']);
    expect(keys.map(({ joints }) => joints)).toEqual([['p/b0', 'p/b1'], ['p/b0']]);
  });

  it('copies a body of the same model', async () => {
    const motor = '<actuator><motor name="m" joint="b"/></actuator>';
    const { actuators } = await load([world(limb('b'), '<attach body="b" prefix="p/"/>'), motor]);
    expect(values(actuators, 'joint')).toEqual(['b', 'p/b']);
  });

  it.each([
    ['warning', ['0.004', undefined], ['warning', 'warning']],
    ['merge', ['0.001', 'elliptic'], []],
    ['error', ['0.004', undefined], ['error', 'warning']],
  ])('settles options by conflict="%s"', async (conflict, expected, severities) => {
    const { option, errors, warnings } = await load(
      [`<compiler conflict="${conflict}"/><option timestep="0.004"/>`, asset, world(attach(''))],
      { 'parts/kid.xml': mujoco('<option timestep="0.001" cone="elliptic" gravity="0 0 -9.810"/>') },
    );
    expect([text(option, 'timestep'), text(option, 'cone')]).toEqual(expected);
    expect([...errors, ...warnings].map(({ severity }) => severity)).toEqual(severities);
  });

  it('reports unknown models and bodies, and models that hold themselves', async () => {
    const { errors } = await load([asset, world('<attach model="kit" prefix=""/>', attach('body="c"'))], files);
    expect(codes(errors)).toEqual(['unknown-reference', 'unknown-reference']);
    expect(codes((await load('<asset><model file="main.xml"/></asset>')).errors)).toEqual(['include-cycle']);
  });
});

describe('cable', () => {
  const cable = (attributes, content = '') =>
    world(`<composite type="cable" ${attributes}><geom type="capsule" size=".01"/>${content}</composite>`);

  it('makes a chain with frames that do not twist', async () => {
    const { all, contacts } = await load(cable('prefix="c" vertex="0 0 0 .1 .2 .3 .5 .1 0 -.3 .4 .1" offset="1 2 3"'));
    expect(names(all('body'))).toEqual(['cB_first', 'cB_1', 'cB_last']);
    expect(names([...all('geom'), ...all('site')])).toEqual(['cG0', 'cG1', 'cG2', 'cS_first', 'cS_last']);
    expect(values(contacts, 'body2')).toEqual(['cB_1', 'cB_last']);
    const [first, , last] = all('body').map(readPose);
    expectClose(
      [...first.position, ...first.rotation],
      [1, 2, 3, 0.666024357, 0.556738564, 0.237511164, -0.43593827],
      8,
    );
    expectClose(
      [...last.position, ...last.rotation],
      [0.509901963, 0, 0, 0, 0.760047471, -0.596230286, -0.258529086],
      8,
    );
    expectClose(readPose(all('site')[1]).position, [0.860232542, 0, 0], 8);
  });

  it('starts with a free joint that has no damping, takes no defaults, and warns of its plugin', async () => {
    const content = '<joint kind="main" damping="2"/><plugin plugin="mujoco.elasticity.cable"/>';
    const defaults = '<default><geom mass="5"/></default>';
    const { all, warnings } = await load([defaults, cable('curve="s" count="4 1 1" initial="free"', content)]);
    expect(values(all('joint'), 'type')).toEqual(['free', 'ball', 'ball']);
    expect(values(all('joint'), 'damping')).toEqual(['0', '2', '2']);
    expect(text(all('geom')[0], 'mass')).toBeUndefined();
    expect(warnings).toMatchObject([{ message: expect.stringContaining('mujoco.elasticity.cable') }]);
  });

  it.each([
    ['curve="s" count="1"', 'invalid-value'],
    ['curve="tan(s)" count="4"', 'invalid-value'],
    ['count="4"', 'invalid-value'],
    ['curve="s" count="1000000"', 'limit-exceeded'],
  ])('refuses %s', async (attributes, code) => {
    expect(codes((await load(cable(attributes))).errors)).toEqual([code]);
  });
});
