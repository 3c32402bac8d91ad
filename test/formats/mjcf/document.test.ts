import { describe, expect, it } from 'vitest';
import { readOrientation, readPose } from '../../../src/formats/mjcf/orientation.js';
import { overlaid, text } from '../../../src/formats/mjcf/values.js';
import { codes, errorsOf, expectClose } from '../../helpers.js';
import { limb, load, mujoco, names, world } from './document-helpers.js';

describe('includes', () => {
  it("looks in the main file's folder, then in the including file's, and merges sections", async () => {
    const { all, path, errors } = await load([world('<site name="own"/>'), '<include file="parts/arm.xml"/>'], {
      'parts/arm.xml': mujoco(world('<include file="both.xml"/><include file="near.xml"/>')),
      'both.xml': mujoco('<site name="main"/>'),
      'parts/both.xml': mujoco('<site name="shadowed"/>'),
      'parts/near.xml': '<mujocoinclude>\n\n<site name="near"/></mujocoinclude>',
    });
    expect(errors).toEqual([]);
    expect(names(all('site'))).toEqual(['own', 'main', 'near']);
    expect(all('site')[2]).toMatchObject({ file: path('parts/near.xml'), line: 3 });
  });

  it('reports a missing file, a repeat and a cycle in one run', async () => {
    const includes = ['gone', 'a', 'a', 'loop'].map((name) => `<include file="${name}.xml"/>`);
    const { errors } = await load(includes, { 'a.xml': mujoco(), 'loop.xml': mujoco('<include file="main.xml"/>') });
    expect(errors).toMatchObject([
      { code: 'file-not-found', line: 2 },
      { code: 'duplicate-name', line: 4 },
      { code: 'include-cycle', message: expect.stringContaining('main.xml -> loop.xml -> main.xml') },
    ]);
  });
});

describe('compiler', () => {
  it('lets later elements win, and a specific folder win over assetdir', async () => {
    const { compiler } = await load([
      '<compiler angle="radian" texturedir="early" boundmass="2"/>',
      '<compiler assetdir="all" meshdir="meshes" boundmass="3" inertiagrouprange="1 2"/>',
    ]);
    expect(compiler).toMatchObject({ angleUnit: 1, meshDir: 'meshes', textureDir: 'all', boundMass: 3 });
    expect(compiler.inertiaGroupRange).toEqual([1, 2]);
  });

  it('reports every bad setting', async () => {
    const { errors } = await load('<compiler coordinate="global" angle="radians" eulerseq="xy"/>');
    expect(codes(errors)).toEqual(['unsupported-feature', 'invalid-value', 'invalid-value']);
  });
});

describe('defaults', () => {
  const classes = `<default><geom friction="1 2 3" group="1"/><joint damping="5"/><general gear="2"/>
    <default class="a"><geom friction="4" group="2"/><position kp="9"/><tendon width="3"/><equality active="false"/>
      <default class="b"><geom group="3"/></default></default></default>`;

  it('takes the class, else the nearest childclass, else main', async () => {
    const inner = '<geom/><geom class="main"/><frame childclass="b"><body><geom/></body></frame><geom/>';
    const { all } = await load([classes, world(`<geom/><body childclass="a"><freejoint/>${inner}</body>`)]);
    expect(all('geom').map((geom) => text(geom, 'group'))).toEqual(['1', '2', '1', '3', '2']);
    expect(overlaid(all('geom')[3], 'friction', [0, 0, 0])).toEqual([4, 2, 3]);
    expect(text(all('freejoint')[0], 'damping')).toBeUndefined();
  });

  it('gives actuators, tendons and equalities the elements of their kind', async () => {
    const { actuators, tendons, equalities, sensors } = await load([
      classes,
      '<actuator><motor class="a"/></actuator><tendon><fixed class="a"><joint joint="j"/></fixed></tendon>',
      '<equality><joint class="a"/></equality><sensor><clock/></sensor>',
    ]);
    const specs = [actuators[0], tendons[0], tendons[0].children[0], equalities[0], sensors[0]];
    expect(specs.map(({ layers }) => names(layers))).toEqual([
      ['general', 'position', 'motor'],
      ['tendon', 'fixed'],
      ['joint'],
      ['equality', 'joint'],
      ['clock'],
    ]);
  });

  it('does not pass a later section on to earlier classes', async () => {
    const late = '<default><geom mass="7"/></default>';
    const { all } = await load([classes, late, world('<geom/><geom class="a"/>')]);
    expect(all('geom').map((geom) => text(geom, 'mass'))).toEqual(['7', undefined]);
  });

  it('reports unknown, repeated and unnamed classes', async () => {
    const { errors } = await load([
      '<default><default class="arm"/><default class="arm"/><default/></default>',
      world('<geom class="arn"/>'),
    ]);
    expect(codes(errors)).toEqual(['duplicate-name', 'missing-value', 'unknown-reference']);
    expect(errors[2].hint).toContain('"arm"');
  });
});

describe('names', () => {
  it('numbers what has no name as MuJoCo does, around names that are taken', async () => {
    const { all, assets } = await load([
      world('<body><body><joint/></body><frame><joint/></frame></body><body name="body_2"/>'),
      '<asset><mesh file="meshes\\upper.arm.stl"/><texture builtin="flat"/></asset>',
    ]);
    expect(names(all('body'))).toEqual(['body_1', 'body_2_1', 'body_2']);
    expect(names(all('joint'))).toEqual(['joint_1', 'joint_0']);
    expect(names(assets)).toEqual(['upper.arm', '']);
  });

  it('refuses a name twice in one kind only', async () => {
    const { errors } = await load([world(limb('a')), world('<body name="world"><freejoint name="a"/></body>')]);
    expect(errors).toMatchObject([
      { code: 'duplicate-name', message: expect.stringContaining('body "world"'), line: 3 },
      { code: 'duplicate-name', message: expect.stringContaining('joint "a"'), hint: expect.stringContaining('xml:2') },
    ]);
  });

  it('refuses a joint in the world', async () => {
    expect(codes((await load(world('<frame><joint/></frame>'))).errors)).toEqual(['invalid-tree']);
  });

  it('reads a tree as deep as XML may be', async () => {
    const chain = '<body>'.repeat(2400) + '</body>'.repeat(2400);
    expect((await load(world(`<replicate count="2">${chain}</replicate>`))).all('body')).toHaveLength(4800);
  });
});

describe('orientation', () => {
  // The values are those of MuJoCo.
  it.each([
    ['euler="10 20 30"', [0.144878125, 0.239298338, 0.127679441, 0.951548525]],
    ['axisangle="1 2 3 40"', [0.091408728, 0.182817457, 0.274226185, 0.939692621]],
    ['xyaxes="1 2 3 -1 0 1"', [0.518948659, -0.162997375, 0.582924725, 0.603591675]],
    ['zaxis="1 -2 .5"', [0.559207335, 0.279603668, 0, 0.78045432]],
    ['zaxis="1e-8 0 -1"', [1, 0, 0, 0]],
    ['quat="0 0 2 0"', [0, 1, 0, 0]],
  ])("reads %s, in place of a default's form", async (form, expected) => {
    const settings = '<compiler eulerseq="zXy"/><default><site pos="1 2 3" euler="5 5 5"/></default>';
    const pose = readPose((await load([settings, world(`<site ${form}/>`)])).all('site')[0]);
    expect(pose.position).toEqual([1, 2, 3]);
    expectClose(pose.rotation, expected, 8);
  });

  it.each(['quat="1 0 0 0" euler="0 0 0"', 'quat="0 0 0 0"', 'zaxis="0 0 0"', 'xyaxes="1 0 0 2 0 0"', 'euler="1 2"'])(
    'refuses %s',
    async (form) => {
      const [site] = (await load(world(`<site ${form}/>`))).all('site');
      expect(await errorsOf(() => readOrientation(site))).toMatchObject([{ code: 'invalid-value', line: 2 }]);
    },
  );
});
