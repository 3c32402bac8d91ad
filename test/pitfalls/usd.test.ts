import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { convert, readAsset, writeAsset } from '../../src/index.js';
import { writeZip } from '../../src/usd/zip.js';
import { at, body, joint as usdJoint, layer, prim, readStage } from '../formats/usd/read-helpers.js';
import {
  codes,
  collision,
  errorsOf,
  expectClose,
  folder,
  joint,
  LIMIT,
  link,
  mesh,
  picture,
  robot,
  tetrahedron,
} from '../helpers.js';

const valuesIn = (text) => (name) => [...text.matchAll(new RegExp(` ${name} = (.*)`, 'g'))].map(([, value]) => value);

async function converted(files, output, options = {}) {
  const path = folder(files);
  const { diagnostics } = await convert(path(Object.keys(files)[0]), path(`out/${output}`), options);
  const text = readFileSync(path(`out/${output}`), 'utf8');
  return { text, values: valuesIn(text), diagnostics, path };
}
const written = (parts, options = {}) =>
  converted({ 'a.urdf': robot(...parts), 'm.obj': tetrahedron() }, 'a.usda', options);
const exported = (prims, output = 'a.urdf') => converted({ 'a.usda': layer(prims) }, output);

const LOOP = [
  ...['a', 'b', 'c'].map((name) => body(name)),
  usdJoint('Revolute', 'ab', 'a', 'b'),
  usdJoint('Revolute', 'bc', 'b', 'c'),
  usdJoint('Revolute', 'closing', 'a', 'c'),
];

describe('writing USD', () => {
  const pair = [link('a'), link('b'), joint('j', 'revolute', 'a', 'b')];

  it("gives Newton's mimic its offset in degrees, and PhysX's the opposite signs", async () => {
    const follower = joint(
      'k',
      'revolute',
      'b',
      'c',
      `${LIMIT}<mimic joint="j" multiplier="2" offset="${Math.PI / 4}"/>`,
    );
    const { values } = await written([...pair, link('c'), follower]);
    const names = [
      'newton:mimicCoef0',
      'newton:mimicCoef1',
      'physxMimicJoint:\\w+:offset',
      'physxMimicJoint:\\w+:gearing',
    ];
    expect(names.flatMap(values)).toEqual(['45', '2', '-45', '-2']);
  });

  it('excludes only the closing joint of a loop from the articulation', async () => {
    const { text } = await exported(LOOP, 'a.usda');
    const excluded = text.split('def ').filter((part) => /excludeFromArticulation = 1/.test(part));
    expect(excluded).toEqual([expect.stringMatching(/^PhysicsRevoluteJoint "closing"/)]);
  });

  it('marks one articulation root for a robot, and none for a lone body', async () => {
    const roots = async (parts) => (await written(parts)).text.split('"PhysicsArticulationRootAPI"').length - 1;
    expect([await roots(pair), await roots([link('a')])]).toEqual([1, 0]);
  });

  it('makes bodies siblings unless they are to nest', async () => {
    expect((await written(pair)).values('physics:body1')).toEqual(['</bot/b>']);
    expect((await written(pair, { hierarchy: 'nested' })).values('physics:body1')).toEqual(['</bot/a/b>']);
  });

  it('names the approximation of a mesh collider, and turns subdivision off', async () => {
    const { values } = await written([link('a', collision(mesh('m.obj')))], { singleFile: true });
    expect(['physics:approximation', 'subdivisionScheme'].flatMap(values)).toEqual(['"convexHull"', '"none"']);
  });

  it('puts no physics behind a variant', async () => {
    const { text } = await written(pair);
    expect([text.includes('PhysicsRigidBodyAPI'), text.includes('variantSet')]).toEqual([true, false]);
  });
});

describe('reading USD', () => {
  it('composes instances, payloads and variants', async () => {
    const part = `#usda 1.0\ndef "P" (variantSets = "v"; variants = {string v = "ball"}) {
      variantSet "v" = { "ball" { def Sphere "s" { double radius = 3 } } "box" { def Cube "s" {} } } }`;
    const uses = ['a', 'b'].map((name) => `def Xform "${name}" (instanceable = true; payload = @p.usda@</P>) {}`);
    const { asset } = await readStage(uses, { files: { 'p.usda': part } });
    expect(asset.shapes.map(({ geometry }) => geometry)).toEqual(Array(2).fill({ type: 'sphere', radius: 3 }));
  });

  it('applies a scaled and mirrored ancestor to geometry and anchors', async () => {
    const scaled = 'double3 xformOp:scale = (-2, 2, 2)\nuniform token[] xformOpOrder = ["xformOp:scale"]';
    const hinge = usdJoint('Revolute', 'j', 'r/a', 'r/b', '', 'point3f physics:localPos0 = (3, 0, 0)');
    const { asset, warnings } = await readStage([
      prim('Xform', 'r', '', scaled, body('a'), body('b', at(3, 0, 0)), hinge),
    ]);
    expectClose(asset.bodies[1].pose.position, [-6, 0, 0]);
    expectClose([Math.hypot(...asset.joints[0].parentFrame.position)], [6]);
    expectClose(asset.shapes[1].geometry.size, [4, 4, 4]);
    expect(warnings.filter((message) => message.includes('apart'))).toEqual([]);
  });

  it("moves a URDF link's origin to a joint that is away from it, and leaves that joint unlimited", async () => {
    const anchors = ['point3f physics:localPos0 = (0, 0, 1)', 'point3f physics:localPos1 = (0, 0, -2)'];
    const { text } = await exported([
      body('a'),
      body('b', at(0, 0, 3)),
      usdJoint('Revolute', 'j', 'a', 'b', '', ...anchors),
    ]);
    const origins = (element) =>
      [...new RegExp(element, 's').exec(text)[0].matchAll(/origin xyz="(.*?)"/g)].map(([, xyz]) => xyz);
    expect(origins('<joint name="j".*?</joint>')).toEqual(['0 0 1']);
    expect(origins('<link name="b".*?</link>')).toEqual(Array(3).fill('0 0 2'));
    expect(text).toContain('type="continuous"');
    expect(text).not.toMatch(/inf/i);
  });

  it.each(['token visibility = "invisible"', 'uniform token purpose = "guide"'])(
    'only collides with %s',
    async (hidden) => {
      const rubber = prim('Material', 'm', 'PhysicsMaterialAPI', 'float physics:dynamicFriction = 0.75');
      const { asset, warnings } = await readStage([body('a', hidden, 'rel material:binding:physics = </m>'), rubber]);
      expect(asset.shapes).toMatchObject([{ visible: false, collider: { material: { dynamicFriction: 0.75 } } }]);
      expect(warnings).toEqual([]);
    },
  );

  it('reports the joint that is cut from a loop for URDF', async () => {
    const { diagnostics } = await exported(LOOP);
    expect(diagnostics).toContainEqual(
      expect.objectContaining({ severity: 'warning', message: expect.stringContaining('"closing"') }),
    );
  });
});

describe('a text layer as people save it', () => {
  const stage = (label, position = '1, 0.5, 0.001') =>
    layer([
      `def Cube "tn__a" (displayName = """${label}\nb""")\n{\n# ${label}\n${at(0, 0, 0).replace('0, 0, 0', position)}\n}`,
    ]);
  const shapeOf = async (content, name = 'a.usda') => {
    const [{ name: label, pose, source }] = (await readAsset(folder({ [name]: content })(name))).asset.shapes;
    return [label, pose.position, source.line];
  };

  it.each([
    ['a byte-order mark', `\ufeff${stage('é')}`, 'é'],
    ['UTF-16', Buffer.from(`\ufeff${stage('é')}`, 'utf16le'), 'é'],
    ['big-endian UTF-16 without a mark', Buffer.from(stage('é'), 'utf16le').swap16(), 'é'],
    ['Latin-1', Buffer.from(stage('é'), 'latin1'), 'é'],
    ['Shift-JIS', Buffer.from(stage('\x82\xa4\x82\xc5'), 'latin1'), 'うで'],
    ['CRLF', stage('a').replaceAll('\n', '\r\n'), 'a'],
    ['CR', stage('a').replaceAll('\n', '\r'), 'a'],
    ['a blank first line', `\n${stage('a').replace('(\n', '(')}`, 'a'],
    ['odd numbers and white space', stage('a', '+1.,\t.5\n,\n1E-3'), 'a'],
  ])('may have %s', async (_, content, label) => {
    expect(await shapeOf(content)).toEqual([`${label}\nb`, [1, 0.5, 0.001], 6]);
  });

  it('may have any name', async () => {
    expect(await shapeOf(stage('é'), 'mon bras é/A B.USDA')).toEqual(['é\nb', [1, 0.5, 0.001], 6]);
  });

  it.each([
    ['decimal comma', stage('a', '1,5, 0,5, 2')],
    ['decimal comma', layer([prim('Sphere', 's', '', 'double radius = 1,5')])],
    ['Git LFS pointer', 'version https://git-lfs.github.com/spec/v1\n'],
  ])('fails by naming a %s', async (cause, content) => {
    expect((await errorsOf(shapeOf(content)))[0].message).toContain(cause);
  });
});

describe('untrusted USD', () => {
  const textured = (file, wrap = 'repeat') =>
    layer([
      prim('Cube', 'c', '', 'rel material:binding = </m>'),
      prim(
        'Material',
        'm',
        '',
        'token outputs:surface.connect = </m/s.outputs:surface>',
        prim(
          'Shader',
          's',
          '',
          'token info:id = "UsdPreviewSurface"',
          'color3f inputs:diffuseColor.connect = </m/t.outputs:rgb>',
        ),
        prim(
          'Shader',
          't',
          '',
          'token info:id = "UsdUVTexture"',
          `asset inputs:file = @${file}@`,
          `token inputs:wrapS = "${wrap}"`,
        ),
      ),
    ]);

  it.each(['a.usda', 'a.urdf', 'a.xml'])('writes %s and its textures only inside the output folder', async (output) => {
    const entries = { 'a.usda': Buffer.from(textured('../x.png')), '../x.png': picture(), '../y.usda': picture() };
    const { path } = await converted({ 'a.usdz': writeZip(new Map(Object.entries(entries))) }, output);
    expect(readdirSync(path()).sort()).toEqual(['a.usdz', 'out']);
    expect(readdirSync(path('out'), { recursive: true }).filter((name) => name.endsWith('.png'))).toHaveLength(1);
  });

  it('copies no texture that is not an image', async () => {
    const files = { 'a.usda': textured('notes.png'), 'notes.png': 'private notes' };
    expect(codes(await errorsOf(converted(files, 'a.usda')))).toEqual(['texture-invalid']);
  });

  it("takes no token for a member of JavaScript's objects", async () => {
    const { asset } = await readAsset(
      folder({ 'a.usda': textured('x.png', 'constructor'), 'x.png': picture() })('a.usda'),
    );
    expect(asset.shapes[0].material.textures.color).not.toHaveProperty('wrap');
  });

  it.each([
    ['sublayers', (other) => `(subLayers = [@${other}.usda@])`, ''],
    ['references', (other) => `def "P" (references = @${other}.usda@</P>) {}`, '</P>'],
    ['payloads', (other) => `def "P" (payload = @${other}.usda@</P>) {}`, '</P>'],
  ])('shows a cycle of %s', async (_, text, target) => {
    const path = folder({ 'a.usda': `#usda 1.0\n${text('b')}`, 'b.usda': `#usda 1.0\n${text('a')}` });
    const cycle = [...'aba'].map((name) => path(`${name}.usda`) + target).join(' -> ');
    expect(await errorsOf(readAsset(path('a.usda')))).toMatchObject([
      { code: 'include-cycle', message: expect.stringContaining(cycle) },
    ]);
  });
});

it('writes a chain of 2,000 nested links and reads it back', { timeout: 60_000 }, async () => {
  const step = `<origin xyz="0 0 0.5"/>${LIMIT}`;
  const parts = Array.from(
    { length: 1999 },
    (_, n) => link(`l${n + 1}`) + joint(`j${n}`, 'revolute', `l${n}`, `l${n + 1}`, step),
  );
  const path = folder({ 'a.urdf': robot(link('l0'), ...parts) });
  await writeAsset((await readAsset(path('a.urdf'))).asset, path('a.usdc'), { hierarchy: 'nested' });
  const { asset } = await readAsset(path('a.usdc'));
  expect(asset.joints.at(-1)).toMatchObject({ parent: 'l1998', child: 'l1999' });
  expectClose(asset.bodies[1999].pose.position, [0, 0, 999.5]);
});
