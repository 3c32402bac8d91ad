import { cpSync, existsSync, readdirSync, renameSync, rmSync, statSync } from 'node:fs';
import { describe, expect, it, vi } from 'vitest';
import { codes, folder, picture, snapshot, tetrahedron } from '../../helpers.js';
import { build, convert, convertedSingly, KIT, kit, statuses, urdf } from './helpers.js';

const everything = (root) =>
  readdirSync(root, { recursive: true }).map((name) => [name, statSync(`${root}/${name}`).mtimeMs]);

describe('build', () => {
  it('writes the bytes of single conversions, at any number of jobs and shards, and shares their stamps', async () => {
    const path = kit();
    const expected = await convertedSingly(path);
    for (const jobs of [1, 3]) {
      expect(await build(path(), { jobs, out: path(`j${jobs}`) })).toMatchObject({ built: 3, cached: 0, failed: 0 });
      expect(snapshot(path(`j${jobs}`))).toEqual(expected);
    }
    const shards = await Promise.all([1, 2].map((index) => build(path(), { shard: { index, count: 2 } })));
    expect([shards[0].built + shards[1].built, snapshot(path('out'))]).toEqual([3, expected]);
    expect((await convert(path('kit/urdf/a.urdf'), path('out/a.usda'))).cached).toBe(true);
  });

  it('gives each of several outputs what it would get alone, diagnostics too', async () => {
    const outputs = {
      'x.usda': { mergeFixedJoints: true, rigidProps: { maxLinearVelocity: 3 } },
      'x.kiln': { scale: 2 },
      'x.xml': { allowMissing: true },
      'x.urdf': {},
    };
    const listed = Object.entries(outputs).map(([path, config]) => ({ path, config }));
    const path = kit({
      'kit/urdf/a.urdf': urdf().replace('</robot>', '<transmission/></robot>'),
      'simkiln.yaml': JSON.stringify({ assets: [{ input: 'kit/urdf/a.urdf', outputs: listed }] }),
    });
    const result = await build(path());
    for (const [index, [name, config]] of Object.entries(outputs).entries()) {
      const { diagnostics } = await convert(path('kit/urdf/a.urdf'), path(`alone/${name}`), config);
      expect(codes(result.outputs[index].diagnostics)).toEqual(codes(diagnostics));
    }
    expect(snapshot(path('out'))).toEqual(snapshot(path('alone')));
    path.write('kit/meshes/skin.png', picture('two'));
    expect((await build(path())).built).toBe(4);
  });

  it('converts only what changed, and says why', async () => {
    const path = kit();
    const why = async (options) =>
      (await build(path(), { jobs: 1, ...options })).outputs.map(({ reasons }) =>
        reasons.map(({ kind, subject, change }) => `${kind}: ${subject?.replace(path(), '')} ${change}`),
      );
    expect((await why())[0]).toEqual(['new: undefined it has not been built yet']);
    expect(await why()).toEqual([[], [], []]);
    path.write('kit/urdf/b.urdf', urdf(7));
    rmSync(path('out/Props/c_meshes.usd'));
    expect(await why()).toEqual([
      [],
      ['input: /kit/urdf/b.urdf changed'],
      ['output: /out/Props/c_meshes.usd was removed'],
    ]);
    path.write('kit/meshes/skin.png', picture('two'));
    expect((await why({ jointDrive: { gains: { damping: 4 } } }))[0]).toEqual([
      'option: jointDrive.gains.damping changed from unset to 4',
      'input: /kit/meshes/skin.png changed',
    ]);
    // The old texture goes once nothing uses it.
    expect(snapshot(path('out'))).toEqual(await convertedSingly(path, { jointDrive: { gains: { damping: 4 } } }));
  });

  it('goes on past a bad asset, keeps its earlier output, and fails it again', async () => {
    const path = kit();
    await build(path());
    const before = snapshot(path('out'))['b.usda'];
    path.write('kit/urdf/b.urdf', '<robot name="b">\n<link></robot>');
    path.write('kit/urdf/c.urdf', urdf(9));
    const result = await build(path(), { jobs: 1 });
    expect(statuses(result)).toEqual({ 'a.usda': 'cached', 'b.usda': 'failed', 'c.usda': 'built' });
    expect(result.outputs[1].diagnostics).toMatchObject([{ code: 'malformed-xml', line: 2 }]);
    expect([snapshot(path('out'))['b.usda'], (await build(path())).failed]).toEqual([before, 1]);
  });

  it('fails a cached output that warned, under strict', async () => {
    const path = kit({ 'kit/urdf/b.urdf': urdf(2, 'package://kit/meshes/PART.obj') });
    expect((await build(path())).failed).toBe(0);
    expect(statuses(await build(path(), { strict: true }))).toEqual({
      'a.usda': 'cached',
      'b.usda': 'failed',
      'c.usda': 'cached',
    });
  });

  it('carries an infinite setting to the workers', async () => {
    const [path, options] = [kit(), { rigidProps: { maxContactImpulse: Infinity } }];
    await build(path(), options);
    expect(snapshot(path('out'))).toEqual(await convertedSingly(path, options));
    expect((await build(path(), { ...options, check: true })).cached).toBe(3);
  });

  it('reports progress, and stops on an abort', async () => {
    const [path, controller, seen] = [kit(), new AbortController(), []];
    const onProgress = ({ done, total, finished }) => finished && seen.push([done, total]) && controller.abort();
    await expect(build(path(), { jobs: 1, signal: controller.signal, onProgress })).rejects.toMatchObject({
      name: 'AbortError',
    });
    expect(seen).toEqual([[1, 3]]);
    expect(await build(path())).toMatchObject({ built: 2, cached: 1 });
  });
});

describe('the ledger of a build with nothing to do', () => {
  const FILES = {
    'simkiln.yaml': 'assets: [{ input: kit, configFile: cfg.yaml }]',
    'cfg.yaml': 'fixBase: true',
    'kit/spare.obj': tetrahedron(),
    'kit/notes.xml': '<notes/>',
  };
  const later = () => vi.spyOn(Date, 'now').mockReturnValue(new Date().getTime() + 60_000);

  it.each([
    ['a texture', (path) => path.write('kit/meshes/skin.png', picture('two')), { stale: 3 }],
    ['an output', (path) => path.write('out/kit/urdf/a.usda', ''), { stale: 1 }],
    ['a new asset', (path) => path.write('kit/urdf/more/d.urdf', urdf()), { stale: 1, cached: 4 }],
    ['a file that becomes an asset', (path) => path.write('kit/notes.xml', '<mujoco/>'), { stale: 1, cached: 4 }],
    ['a configuration file', (path) => path.write('cfg.yaml', 'scale: 2'), { stale: 4 }],
    ['the manifest', (path) => path.write('simkiln.yaml', 'assets: [kit/spare.obj]'), { cached: 0, stale: 1 }],
    ['a package name', (path) => path.write('kit/package.xml', '<name>other</name>'), { stale: 3 }],
    ['the search path', (path) => vi.stubEnv('ROS_PACKAGE_PATH', path()), { stale: 3 }],
  ])('stands for the stamps until a change to %s', async (_, change, expected) => {
    const path = kit(FILES);
    await build(path(), { jobs: 1 });
    later();
    const idle = await build(path());
    const stamp = path('out/kit/urdf/.simkiln/b.usda.json');
    renameSync(stamp, `${stamp}.away`);
    expect([idle.cached, await build(path())]).toEqual([4, idle]);
    expect(existsSync(stamp)).toBe(false);
    renameSync(`${stamp}.away`, stamp);
    change(path);
    expect(await build(path(), { check: true })).toMatchObject(expected);
  });

  it('is not kept while a file is too new to trust', async () => {
    const path = kit(FILES);
    await build(path(), { jobs: 1 });
    vi.spyOn(Date, 'now').mockReturnValue(statSync(path('out/kit/spare.usda')).ctimeMs);
    expect([(await build(path())).cached, existsSync(path('out/.simkiln/build.ledger'))]).toEqual([4, false]);
  });
});

describe('check', () => {
  it('writes nothing, and finds what is stale', async () => {
    const path = kit();
    const options = { cacheDir: path('store'), bakeColliders: true, collisionFromVisuals: true };
    expect(await build(path(), { ...options, check: true })).toMatchObject({ stale: 3, built: 0 });
    expect([existsSync(path('out')), existsSync(path('store'))]).toEqual([false, false]);
    await build(path(), options);
    rmSync(path('store'), { recursive: true });
    path.write('kit/urdf/b.urdf', urdf(7));
    path.write('out/c.usda', '#usda 1.0');
    const before = everything(path());
    expect(statuses(await build(path(), { ...options, check: true }))).toEqual({
      'a.usda': 'cached',
      'b.usda': 'stale',
      'c.usda': 'stale',
    });
    expect(everything(path())).toEqual(before);
  });

  it('judges committed outputs, which have no stamps, by their bytes', async () => {
    const [path, clone] = [kit(), folder({ ...KIT, 'kit/urdf/b.urdf': urdf(7), 'kit/urdf/c.urdf': '<' })];
    await build(path());
    cpSync(path('out'), clone('out'), { recursive: true, filter: (name) => !name.endsWith('.simkiln') });
    expect(statuses(await build(clone(), { check: true }))).toEqual({
      'a.usda': 'cached',
      'b.usda': 'stale',
      'c.usda': 'failed',
    });
    expect(existsSync(clone('out/.simkiln'))).toBe(false);
  });
});
