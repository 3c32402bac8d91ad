import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, truncateSync } from 'node:fs';
import { describe, expect, it, vi } from 'vitest';
import { apply, check, convert, diff, readAsset } from '../../src/index.js';
import { errorsUnderMemoryCap } from '../capped.js';
import { codes, errorsOf, folder, link, picture, robot, run, tetrahedron } from '../helpers.js';
import { build, urdf } from './build/helpers.js';

const xacro = (content) => `<robot name="x" xmlns:xacro="http://ros.org/wiki/xacro">${content}</robot>`;
const CUBE = '#usda 1.0\n(defaultPrim = "c")\ndef Cube "c" {}';
const TRIANGLE = Buffer.from(new Float32Array([0, 0, 0, 1, 0, 0, 0, 1, 0]).buffer);
const gltf = (uri) =>
  JSON.stringify({
    asset: { version: '2.0' },
    scenes: [{ nodes: [0] }],
    nodes: [{ mesh: 0 }],
    meshes: [{ primitives: [{ attributes: { POSITION: 0 } }] }],
    accessors: [{ bufferView: 0, componentType: 5126, count: 3, type: 'VEC3' }],
    bufferViews: [{ buffer: 0, byteLength: 36 }],
    buffers: [{ uri, byteLength: 36 }],
  });

/** `pr` is the root, and `private` lies beside it. */
function world(files) {
  const path = folder({
    'private/m.obj': tetrahedron(),
    'private/m.mtl': 'newmtl skin\nKd 1 0 0',
    'private/t.png': picture(),
    'private/part.xacro': xacro(link('a')),
    'private/part.xml': '<mujoco><worldbody><geom size="1"/></worldbody></mujoco>',
    'private/data.yaml': 'name: a',
    'private/data.bin': TRIANGLE,
    'private/c.usda': CUBE,
    'pr/package.xml': '<package><name>pr</name></package>',
  });
  for (const [name, content] of Object.entries(files)) path.write(`pr/${name}`, content.replaceAll('TOP', path()));
  symlinkSync(path('private'), path('pr/door'));
  symlinkSync(path('private/m.obj'), path('pr/alias.obj'));
  return path;
}

const said = (call) => call.catch((error) => error).then(({ diagnostics }) => diagnostics);

describe('a root', () => {
  it.each([
    ['a relative mesh', { 'a.urdf': urdf(1, '../private/m.obj') }],
    ['an absolute mesh', { 'a.urdf': urdf(1, 'file://TOP/private/m.obj') }],
    ['a way out of a package', { 'a.urdf': urdf(1, 'package://pr/../private/m.obj') }],
    ['an encoded way', { 'a.urdf': urdf(1, 'd%6For/m.obj') }],
    ['a linked file', { 'a.urdf': urdf(1, 'alias.obj') }],
    ['a linked folder', { 'a.urdf': urdf(1, 'door/m.obj') }],
    ['a material library', { 'a.obj': tetrahedron(1, 'mtllib ../private/m.mtl\nusemtl skin') }],
    ['a texture', { 'a.obj': tetrahedron(1, 'mtllib a.mtl\nusemtl skin'), 'a.mtl': 'newmtl skin\nmap_Kd door/t.png' }],
    ['a buffer', { 'a.gltf': gltf('../private/data.bin') }],
    ['a xacro include', { 'a.xacro': xacro('<xacro:include filename="../private/part.xacro"/>') }],
    ['a glob of includes', { 'a.xacro': xacro('<xacro:include filename="door/*.xacro"/>') }],
    ['YAML', { 'a.xacro': xacro("<link name=\"${xacro.load_yaml('door/data.yaml')['name']}\"/>") }],
    ['an MJCF include', { 'a.xml': '<mujoco><include file="TOP/private/part.xml"/></mujoco>' }],
    [
      'a meshdir',
      {
        'a.xml':
          '<mujoco><compiler meshdir="../private"/><asset><mesh file="m.obj"/></asset><worldbody><geom type="mesh" mesh="m"/></worldbody></mujoco>',
      },
    ],
    ['a sublayer', { 'a.usda': '#usda 1.0\n(subLayers = [@../private/c.usda@])' }],
    ['a reference', { 'a.usda': '#usda 1.0\ndef "a" (references = @door/c.usda@) {}' }],
  ])('keeps %s outside from being read', async (_, files) => {
    const path = world(files);
    const input = path(`pr/${Object.keys(files)[0]}`);
    const attempt = (root) => said(convert(input, path('out/a.usda'), { root }));
    const readsPrivate = () =>
      readFileSync(path('out/.simkiln/a.usda.json'), 'utf8').match(/"path":"[^"]*(private|door|alias)/) !== null;
    expect(codes(await attempt(path('pr')))).toContain('outside-root');
    expect(existsSync(path('out')) && readsPrivate()).toBe(false);
    expect(codes(await attempt([path('pr'), path('private')]))).not.toContain('outside-root');
    expect(readsPrivate()).toBe(true);
  });

  it('says the same of a file outside whether it exists or not', async () => {
    const path = world({ 'm.urdf': urdf(1, '../private/m.obj'), 'n.urdf': urdf(1, '../private/n.obj') });
    const [real, absent] = await Promise.all(
      ['m', 'n'].map((name) => said(readAsset(path(`pr/${name}.urdf`), { root: path('pr') }))),
    );
    expect(JSON.stringify(real).replace(/\bm\.(obj|urdf)/g, 'n.$1')).toBe(JSON.stringify(absent));
  });

  it('allows links that stay inside, a linked root and repaired paths, and is cached', async () => {
    const path = world({ 'a.urdf': urdf(1, 'package://pr/Same/m.obj'), 'meshes/m.obj': tetrahedron() });
    symlinkSync(path('pr/meshes'), path('pr/same'));
    symlinkSync(path('pr'), path('checkout'));
    const again = () => convert(path('checkout/a.urdf'), path('out'), { root: path('checkout') });
    expect([codes((await again()).diagnostics), (await again()).cached]).toEqual([['path-repaired'], true]);
  });

  it('holds for every call that reads', async () => {
    const path = world({ 'a.usda': CUBE });
    const [stage, options] = [path('pr/door/c.usda'), { root: path('pr') }];
    const calls = [
      () => check(stage, options),
      () => diff(path('pr/a.usda'), stage, options),
      () => apply(stage, path('out'), options),
    ];
    for (const call of calls) expect(codes(await errorsOf(call))).toEqual(['outside-root']);
    expect(run(['inspect', 'pr/door/c.usda', '--root', 'pr'], path())).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('leads by a link'),
    });
  });

  it('hides the environment, whose values no stamp holds in any case', async () => {
    vi.stubEnv('TOKEN', 'hunter2');
    const path = world({
      'a.xacro': xacro(
        '<link name="a"/><!-- --><xacro:property name="p" value="$(optenv TOKEN none)" lazy_eval="false"/>',
      ),
      'b.xacro': xacro('<link name="$(optenv TOKEN none)"/>'),
    });
    const { asset, diagnostics } = await readAsset(path('pr/b.xacro'), { root: path('pr') });
    expect([asset.bodies[0].name, codes(diagnostics)]).toEqual(['none', ['outside-root']]);
    await convert(path('pr/a.xacro'), path('out'));
    const stamp = readFileSync(path('out/.simkiln/a.usda.json'), 'utf8');
    expect([stamp.includes('TOKEN'), stamp.includes('hunter2')]).toEqual([true, false]);
  });

  it.each(['out', 'out/Props', 'out/.simkiln'])('keeps a link at %s from leading the output away', async (name) => {
    const path = world({ 'a.obj': tetrahedron() });
    const before = readdirSync(path('private'));
    if (name !== 'out') mkdirSync(path('pr/out'));
    symlinkSync(path('private'), path(`pr/${name}`));
    expect(codes(await errorsOf(convert(path('pr/a.obj'), path('pr/out/a.usda'), { root: path('pr') })))).toEqual([
      'outside-root',
    ]);
    expect(readdirSync(path('private'))).toEqual(before);
  });

  it.each([
    ['out: ../private\nassets: [a.obj]', 'outside-root'],
    ['cacheDir: door\nassets: [a.obj]', 'outside-root'],
    ["source: ../private\nassets: ['*.obj']", 'outside-root'],
    ['assets: [{ input: a.obj, configFile: door/data.yaml }]', 'outside-root'],
    ['defaults: { allowRemote: true }\nassets: [a.obj]', 'remote-refused'],
  ])('holds for the manifest %j', async (manifest, code) => {
    const path = world({ 'a.obj': tetrahedron(), 'simkiln.yaml': manifest });
    expect(codes(await said(build(path('pr'), { root: path('pr') })))).toEqual([code]);
  });

  it('cannot be widened by a manifest, and keeps a build from following links', async () => {
    const path = world({ 'a.urdf': urdf(1, 'door/m.obj'), 'simkiln.yaml': 'defaults: { root: / }\nassets: [.]' });
    const { failed, built, diagnostics } = await build(path('pr'), { root: path('pr'), out: path('out') });
    expect([built, failed, diagnostics.map(({ file }) => file)]).toEqual([
      0,
      1,
      [path('pr/alias.obj'), path('pr/door')],
    ]);
  });
});

it('refuses a file that is too large, or has no end, without reading it', () => {
  const path = folder({ 'huge.stl': '', 'a.urdf': robot(link('a')) });
  truncateSync(path('huge.stl'), 2_000_000_001);
  symlinkSync('/dev/zero', path('endless.urdf'));
  const jobs = ['huge.stl', 'endless.urdf'].map((name) => [path(name), path('out'), { cacheDir: path('store') }]);
  expect(errorsUnderMemoryCap(...jobs).map(codes)).toEqual([['limit-exceeded'], ['file-unreadable']]);
});
