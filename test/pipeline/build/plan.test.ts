import { existsSync, symlinkSync } from 'node:fs';
import { relative } from 'node:path';
import { describe, expect, it } from 'vitest';
import { loadManifest, parseRequest, planBuild } from '../../../src/pipeline/build/steps.js';
import { Diagnostics } from '../../../src/support/diagnostics.js';
import { errorsOf, folder, link, robot } from '../../helpers.js';
import { build, urdf } from './helpers.js';

async function plan(path, options = {}) {
  const { settings, config } = parseRequest(options);
  const { outputs, parts } = await planBuild(await loadManifest(path()), settings, config, new Diagnostics());
  const near = (file) => relative(path(), file);
  return {
    inputs: outputs.map(({ input }) => near(input)),
    outputs: Object.fromEntries(outputs.map(({ output, config }) => [near(output), config])),
    parts: parts.map(near),
  };
}

const withManifest = (text, files = {}) =>
  folder({ 'simkiln.yaml': text, 'r/a.urdf': '', 'r/b.urdf': '', 'r/old/a.urdf': '', ...files });

describe('a manifest', () => {
  it('mirrors the folders, and leaves out what is excluded or hidden', async () => {
    const files = {
      'r/.trash/x.urdf': '',
      'r/node_modules/y.urdf': '',
      'r/deep/er/z.urdf.xacro': '',
      'r/no/n.urdf': '',
    };
    const path = withManifest("exclude: r/no\nassets:\n- input: ['r/**/*.{urdf,xacro}', '!**/b.*']", files);
    expect(Object.keys((await plan(path)).outputs)).toEqual([
      'out/r/a.usda',
      'out/r/deep/er/z.usda',
      'out/r/old/a.usda',
    ]);
  });

  it.each([
    ['*/*.urdf', ['r/a.urdf', 'r/b.urdf']],
    ['*/o?d/*', ['r/old/a.urdf']],
    ['./*/**/a.urdf', ['r/a.urdf', 'r/old/a.urdf']],
    ['{r/old,q}/a.urdf', ['r/old/a.urdf']],
  ])('reads the glob %s', async (glob, inputs) => {
    expect((await plan(withManifest(`assets: ['${glob}']`))).inputs).toEqual(inputs);
  });

  it('lays defaults, the file, the entry, the output and the caller on each other, in that order', async () => {
    const path = withManifest(
      `out: built
source: r
cache_dir: store
defaults: { fix_base: true, armature: 1, linkDensity: 1, scale: 1, armatureScale: 1, packages: { p: there } }
assets:
  - input: a.urdf
    configFile: cfg/a.yaml
    config: { linkDensity: 3, scale: 3, armatureScale: 3 }
    outputs: ['{stem}_{ext}.usdc', { path: 'k/{stem}.kiln', config: { scale: 4, armatureScale: 4 } }]`,
      { 'cfg/a.yaml': 'armature: 2\nlinkDensity: 2\npackages: { q: here }' },
    );
    const shared = { fixBase: true, armature: 2, linkDensity: 3, armatureScale: 5, cacheDir: path('store') };
    const packages = { p: path('there'), q: path('cfg/here') };
    expect((await plan(path, { armatureScale: 5 })).outputs).toEqual({
      'built/a_urdf.usdc': { ...shared, packages, scale: 3 },
      'built/k/a.kiln': { ...shared, packages, scale: 4 },
    });
  });

  it('lets a later entry refine every output of an asset, or add more', async () => {
    const path = withManifest(`assets:
  - { input: 'r/*.urdf', outputs: ['{stem}.usda', '{stem}.kiln'], config: { armature: 1 } }
  - { input: r/b.urdf, config: { fixBase: true } }
  - { input: r/b.urdf, outputs: heavy.usda, config: { scale: 2 } }`);
    expect((await plan(path)).outputs).toEqual({
      'out/a.usda': { armature: 1 },
      'out/a.kiln': { armature: 1 },
      'out/b.usda': { armature: 1, fixBase: true },
      'out/b.kiln': { armature: 1, fixBase: true },
      'out/heavy.usda': { scale: 2 },
    });
  });

  it('takes a file whose name looks like a glob, and follows links without going round', async () => {
    const path = withManifest("assets: ['r/arm (v2) [old].urdf', 'linked/**/*.urdf']", {
      'r/arm (v2) [old].urdf': '',
      'linked/x.txt': '',
    });
    symlinkSync(path('r/old'), path('linked/old'));
    symlinkSync(path('linked'), path('r/old/back'));
    symlinkSync(path(), path('linked/top'));
    expect((await plan(path)).inputs).toEqual(['r/arm (v2) [old].urdf', 'linked/old/a.urdf']);
  });

  it.each([
    [
      "outputs: '{stem}.usda'\nassets:\n- 'r/**/*.urdf'",
      'output-collision',
      3,
      /r\/a.urdf and .*old\/a.urdf would both/,
    ],
    ["defaults: { meshLayer: m.usd }\nassets:\n- 'r/*.urdf'", 'output-collision', 3, /both write .*m.usd/],
    [
      'out: .\nassets:\n- { input: r/a.urdf, outputs: r/b.urdf }\n- r/b.urdf',
      'output-collision',
      3,
      /which is an input/,
    ],
    ["assets:\n- r/a.urdf\n- 'q/*.urdf'", 'unmatched-pattern', 3, /matches no asset/],
    ['assets:\n- input: r/a.urdf\n  fixBase: true', 'invalid-option', 3, /assets.0.config.fixBase\?/],
    ["assets: [r/a.urdf]\noutputs: '{name}.usda'", 'invalid-option', 2, /unknown part \{name\}/],
    ["assets: [r/a.urdf]\noutputs: '../{stem}.usda'", 'invalid-option', 2, /not inside the output folder/],
    ["assets: [r/a.urdf]\noutputs: '{stem}.step'", 'invalid-option', 2, /no format/],
    ['source: r/old\nassets: [../a.urdf]', 'invalid-option', 1, /no \{dir\} for an input outside/],
    ['assets:\n- r/a.urdf\n- **/*.urdf', 'invalid-option', 3, /needs quotes/],
    ['out: x', 'invalid-option', 1, /has no assets/],
  ])('%j is refused before any work', async (text, code, line, message) => {
    const path = withManifest(text);
    const [error] = await errorsOf(plan(path));
    expect(error).toMatchObject({ code, line, file: path('simkiln.yaml') });
    expect(`${error.message} ${error.hint}`).toMatch(message);
    await expect(build(path())).rejects.toMatchObject({ name: 'SimkilnError' });
    expect(existsSync(path('out'))).toBe(false);
  });
});

describe('shards', () => {
  const many = (count) => folder(Object.fromEntries(Array.from({ length: count }, (_, at) => [`m/${at}.stl`, ''])));
  const split = (path) =>
    Promise.all([1, 2, 3].map(async (index) => (await plan(path, { shard: { index, count: 3 } })).inputs));

  it('part the assets, and keep each in its place in another checkout with more of them', async () => {
    const [few, more] = [await split(many(90)), await split(many(120))];
    expect([few.flat().length, new Set(few.flat()).size]).toEqual([90, 90]);
    for (const [index, shard] of few.entries()) {
      expect(shard.length).toBeGreaterThan(15);
      expect(more[index]).toEqual(expect.arrayContaining(shard));
    }
  });

  it('must exist', async () => {
    const [error] = await errorsOf(plan(many(1), { shard: { index: 4, count: 3 } }));
    expect(error.message).toBe('there is no shard 4 of 3');
  });
});

describe('a folder without a manifest', () => {
  const xacro = (content, name = 'name="x"') =>
    `<robot ${name} xmlns:xacro="http://ros.org/wiki/xacro">${content}</robot>`;

  it('gives its assets, and not their meshes, includes and layers', async () => {
    const assets = {
      'arm/urdf/arm.urdf': urdf(1, 'package://arm/meshes/base.stl'),
      'arm/meshes/unused.stl': '',
      'broken.URDF': 'not XML',
      'leg/urdf/leg.urdf': urdf(1, 'package://leg_description/meshes/base.stl'),
      'mj/robot.xml': '<mujoco><include file="keys.xml"/><asset><mesh file="foot.obj"/></asset><worldbody/></mujoco>',
      'mj/scene.xml': '<mujoco><include file="robot.xml"/><!-- <mesh file="../props/foot.obj"/> --></mujoco>',
      'props/meshes/base.stl': '',
      'props/foot.obj': '',
      'ros/top.urdf.xacro': xacro('<xacro:include filename="$(find ros)/side.xacro"/><xacro:hand/>'),
      'usd/stage.usda': '#usda 1.0\n(subLayers = [@./layer.usda@, @./stage.usda@])',
      'usd/yin.usda': '#usda 1.0\n(subLayers = [@yang.usda@])',
      'usd/yang.usda': '#usda 1.0\n(subLayers = [@yin.usda@])',
    };
    const parts = {
      'arm/meshes/base.stl': '',
      'leg/meshes/base.stl': '',
      'mj/assets/foot.obj': '',
      'mj/keys.xml': '<mujoco><keyframe/></mujoco>',
      'ros/macros.urdf.xacro': xacro(`<xacro:macro name="hand">${link('a')}</xacro:macro>`),
      'ros/side.xacro': xacro(link('b')),
      'ros/meshes/computed.dae': '',
      'usd/layer.usda': '#usda 1.0',
    };
    const others = {
      'ros/package.xml': '<package/>',
      'arm/arm.srdf.xml': robot(),
      'notes.txt': '',
      'out/old.usda': '',
    };
    const path = folder({ ...assets, ...parts, ...others });
    const found = await plan(path, { out: path('out') });
    expect(found.inputs.sort()).toEqual(Object.keys(assets).sort());
    expect(found.parts.sort()).toEqual(Object.keys(parts).sort());
    expect((await plan(path, { out: path('out'), exclude: ['**/arm.urdf'] })).inputs).not.toContain(
      'arm/meshes/base.stl',
    );
  });

  it('does not take its own outputs for inputs when they lie among them', async () => {
    const path = folder({ 'a.urdf': urdf(1, 'part.obj'), 'part.obj': 'v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3' });
    expect(await build(path(), { out: path() })).toMatchObject({ built: 1, failed: 0 });
    expect(await build(path(), { out: path() })).toMatchObject({ built: 0, cached: 1, failed: 0 });
  });
});
