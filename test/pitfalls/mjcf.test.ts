import { describe, expect, onTestFinished, test } from 'vitest';
import { compileMjcf, startMujoco } from '../../src/formats/mjcf/compile.js';
import { readAsset } from '../../src/index.js';
import { Diagnostics } from '../../src/support/diagnostics.js';
import { png } from '../formats/mjcf/asset-helpers.js';
import { mujoco, world } from '../formats/mjcf/document-helpers.js';
import { BALL, named, readWorld, worldErrors } from '../formats/mjcf/world.js';
import { body, joint, meshOf, shape, written } from '../formats/mjcf/write-helpers.js';
import { expectClose, folder, tetrahedron } from '../helpers.js';

const read = async (files) => (await readAsset(folder(files)('main.xml'))).asset;

async function compiled(text) {
  const model = compileMjcf(await startMujoco(), [{ path: 'main.xml', bytes: Buffer.from(text) }], new Diagnostics());
  onTestFinished(() => model.delete());
  return model;
}

test('a joint takes its type from its class, and nothing from a class beside that', async () => {
  const classes = `<default><default class="rail"><joint type="slide"/><default class="stiff"><joint damping="3"/></default>
    </default><default class="other"><joint armature="7"/></default></default>`;
  const { joints } = await readWorld(`<body childclass="other"><joint class="stiff"/>${BALL}</body>`, classes);
  expect(joints).toMatchObject([{ type: 'prismatic', damping: 3 }]);
  expect(joints[0].armature).toBeUndefined();
});

test('an absolute include is taken as given', async () => {
  const elsewhere = folder({ 'part.xml': mujoco(world('<geom name="far" size="1"/>')) });
  const { shapes } = await read({
    'main.xml': mujoco(`<include file="${elsewhere('part.xml')}"/>`),
    'part.xml': mujoco(world('<geom name="near" size="1"/>')),
  });
  expect(shapes.map(({ name }) => name)).toEqual(['far']);
});

describe('files as people save them', () => {
  test('numbers may have signs, bare points, capital exponents, tabs and line breaks', async () => {
    const { bodies } = await readWorld('<body pos=" +1.\t.5\r\n1E-3 "><geom size="+.1" mass="2.E0"/></body>');
    expect(bodies).toMatchObject([{ pose: { position: [1, 0.5, 0.001] }, inertial: { mass: 2 } }]);
  });

  test('an attribute without numbers counts as absent, as in MuJoCo', async () => {
    const head = '<default><geom mass="3" pos="0 0 2"/></default>';
    const bodies = '<body pos="" quat=""><joint range="" axis=" "/><geom size="1" mass="" pos="" fromto=""/></body>';
    const model = await compiled(mujoco(head, world(bodies)));
    const [{ inertial }] = (await readWorld(bodies, head)).bodies;
    expectClose([inertial.mass, ...inertial.centerOfMass], [model.body_mass[1], ...model.body_ipos.slice(3)]);
    expect(inertial.mass).toBe(3);
  });

  test('a decimal comma is named as the cause', async () => {
    const errors = await worldErrors('<geom size="0,5"/>');
    expect(errors).toMatchObject([{ line: 2, hint: expect.stringContaining('decimal mark') }]);
  });

  test('only a bound may be infinite', async () => {
    expect(await worldErrors('<geom size="inf"/>')).toMatchObject([{ code: 'invalid-value', line: 2 }]);
    const { joints } = await readWorld(`<body><joint type="slide" range="-1 inf"/>${BALL}</body>`);
    expect(joints[0].lower).toBe(-1);
  });

  test.each([
    ['<body pos="0 0 1e39"/>', 'cannot be larger'],
    ['<replicate count="2" offset="1e308 0 0"/>', 'cannot be larger'],
    ['<body><geom size="1e9"/></body>', 'a mass or an inertia above'],
  ])('%s would overflow in an output, and is refused', async (text, words) => {
    expect(await worldErrors(text)).toMatchObject([{ line: 2, message: expect.stringContaining(words) }]);
  });

  test('paths may have backslashes, spaces, any script and upper-case extensions, and includes any encoding', async () => {
    const part = mujoco(
      '<asset><mesh file="Stüfe 1.OBJ"/></asset>',
      world('<geom name="腕" type="mesh" mesh="Stüfe 1"/>'),
    );
    const { shapes } = await read({
      'main.xml': `\ufeff${mujoco('<compiler meshdir="my meshes\\"/><include file="部品\\Arm 1.XML"/>')}`,
      '部品/Arm 1.XML': Buffer.from(`\ufeff${part.replaceAll('\n', '\r\n')}`, 'utf16le'),
      'my meshes/Stüfe 1.OBJ': tetrahedron(),
    });
    expect(named(shapes, '腕').geometry.mesh.indices).toHaveLength(12);
  });

  test.each([
    '<asset><mesh name="a" file="a.msh"/></asset><worldbody><geom type="mesh" mesh="a"/></worldbody>',
    '<asset><hfield name="a" file="a.png" size="1 1 1 1"/></asset><worldbody><geom type="hfield" hfield="a"/></worldbody>',
    '<asset><hfield name="a" file="a.bin" size="1 1 1 1"/></asset><worldbody><geom type="hfield" hfield="a"/></worldbody>',
  ])('a Git LFS pointer is named as one in %s', async (text) => {
    const pointer = `version https://git-lfs.github.com/spec/v1\noid sha256:${'0'.repeat(64)}\nsize 12\n`;
    const files = { 'main.xml': mujoco(text), 'a.msh': pointer, 'a.png': pointer, 'a.bin': pointer };
    await expect(read(files)).rejects.toThrow('Git LFS');
  });
});

test('damping ratios in a branched tree far from the origin are those of MuJoCo', async () => {
  const limb = (name, inner = '') =>
    `<body pos=".1 .3 .2" euler="10 20 30"><joint name="${name}" axis="1 2 3" armature=".01"/>
      <geom type="box" size=".1 .2 .05" pos=".1 0 0"/><site name="${name}"/>${inner}</body>`;
  const bodies = `<body pos="900 0 5"><freejoint/>${BALL}${limb('a', limb('b', limb('c')) + limb('d'))}${limb('e')}</body>`;
  const targets = ['joint="a"', 'joint="c"', 'tendon="t"', 'tendon="u"', 'site="c" refsite="e" gear="1 0 2 0 1 0"'];
  const head = `<tendon><spatial name="t"><site site="c"/><site site="d"/><site site="e"/></spatial>
    <fixed name="u"><joint joint="c" coef="2"/><joint joint="d" coef="-1"/><joint joint="e" coef="1"/></fixed></tendon>
    <actuator>${targets.map((target) => `<position ${target} kp="50" dampratio="1"/>`).join('')}</actuator>`;
  const { actuator_biasprm: biases } = await compiled(mujoco(head, world(bodies)));
  const { actuators } = await readWorld(bodies, head);
  expectClose(
    actuators.map(({ mujoco }) => mujoco.biasprm[2]),
    targets.map((_, index) => biases[(index * biases.length) / targets.length + 2]),
    7,
  );
});

test('a model that is attached twice has its textures painted once', async () => {
  const { shapes } = await read({
    'main.xml': mujoco(
      '<asset><model name="m" file="m.xml"/></asset>',
      world('<attach model="m" prefix="a"/><attach model="m" prefix="b"/>'),
    ),
    'm.xml': mujoco(
      '<asset><texture name="t" builtin="flat" width="4"/><material name="m" texture="t"/></asset>',
      world('<geom size="1" material="m"/>'),
    ),
  });
  const [first, second] = shapes.map(({ material }) => material.textures.color.image);
  expect(first).toBe(second);
});

test('hostile names reach MuJoCo as text, and make no path', async () => {
  const names = [
    '"\'/><body name="x',
    'a\nb\tc',
    '../../up',
    'C:\\up',
    '__proto__',
    '&amp;@<!--',
    'a\x1b[2J',
    'a\x07[2J',
    'x\ud800',
    'x\ud801',
    'N'.repeat(400),
  ];
  const solid = (name, size) =>
    meshOf([0, 0, 0, size, 0, 0, 0, 1, 0, 0, 0, 1], [0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3], {
      name,
      uvs: { values: new Float32Array(8) },
    });
  const looks = (name, red) => ({
    ...{ name, color: [1, 1, 1], opacity: 1 },
    textures: { color: { image: { name, format: 'png', bytes: png(1, 1, [red, 0, 0]) } } },
  });
  const { model, files, xml } = await written({
    name: names[0],
    bodies: names.map((name) => body(name)),
    joints: names.map((name, at) =>
      joint(name, 'revolute', names[at - 1] ?? null, name, { drive: { type: 'force', stiffness: 1 } }),
    ),
    shapes: names.map((name, at) => shape(name, name, solid(name, at + 1), { material: looks(name, at) })),
  });
  expect([model.nbody - 1, model.njnt, model.nu, model.ntex]).toEqual(Array(4).fill(names.length));
  for (const name of names.slice(0, 6)) expect(Buffer.from(model.names).toString()).toContain(`\0${name}\0`);
  expect(xml).not.toContain('\x1b');
  for (const { path } of files.slice(1)) expect(path).toMatch(/^(meshes|textures)\/\w{1,80}\.(obj|stl|png)$/);
});
