import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { convert } from '../../src/index.js';
import { pruneCache, summarizeCache } from '../../src/pipeline/shared-cache/maintain.js';
import { codes, errorsOf, folder, picture, run, snapshot, tetrahedron } from '../helpers.js';
import { KIT, urdf } from './build/helpers.js';

const filesIn = (root) =>
  readdirSync(root, { recursive: true })
    .map((name) => join(root, name))
    .filter((path) => statSync(path).isFile());

/** Checkouts at different depths, with one cache. */
function checkouts(files = {}) {
  const path = folder();
  const checkout = (top, changes = {}) => {
    for (const [name, content] of Object.entries({ ...KIT, ...files, ...changes }))
      path.write(`${top}/${name}`, content);
    return (options = {}, out = `${top}/out`) =>
      convert(path(`${top}/kit/urdf/a.urdf`), path(`${out}/a.usda`), { cacheDir: path('store'), ...options });
  };
  return { path, checkout };
}

describe('the shared cache', () => {
  it('serves a checkout at another path, with the diagnostics of that checkout', async () => {
    const { path, checkout } = checkouts({
      'kit/urdf/a.urdf': urdf().replace(
        '</link>',
        '<visual><geometry><mesh filename="gone.obj"/></geometry></visual></link>',
      ),
    });
    expect((await checkout('one')({ allowMissing: true })).cached).toBe(false);
    const there = checkout('far/away/two');
    const restored = await there({ allowMissing: true }, 'elsewhere');
    const converted = await there({ allowMissing: true, cacheDir: undefined }, 'converted');
    expect([restored.cached, restored.diagnostics]).toEqual([true, converted.diagnostics]);
    expect(restored.diagnostics[0].message).toContain(path('far/away/two/kit/urdf/gone.obj'));
    expect(snapshot(path('elsewhere'))).toEqual(snapshot(path('converted')));
    expect(codes(await errorsOf(there({ allowMissing: true, strict: true }, 'strict')))).toEqual(['strict']);
    // What it restores has a stamp of its own.
    expect((await there({ allowMissing: true, cacheDir: undefined }, 'elsewhere')).cached).toBe(true);
  });

  it.each([
    ['a texture', { 'kit/meshes/skin.png': picture('two') }, {}],
    ['the description', { 'kit/urdf/a.urdf': urdf(5) }, {}],
    ['an option', {}, { fixBase: true }],
  ])('keeps both states of %s apart', async (_, changes, options) => {
    const { path, checkout } = checkouts();
    const cached = [
      await checkout('one')(),
      await checkout('two', changes)(options),
      await checkout('three')(),
      await checkout('four', changes)(options),
    ];
    expect(cached.map((result) => result.cached)).toEqual([false, false, true, true]);
    expect(['three', 'four'].map((top) => snapshot(path(`${top}/out`)))).toEqual(
      ['one', 'two'].map((top) => snapshot(path(`${top}/out`))),
    );
  });

  it('does not take the copy in this checkout for a file that is named by its absolute path', async () => {
    const { path, checkout } = checkouts();
    const absolute = { 'kit/urdf/a.urdf': urdf(1, path('one/kit/meshes/part.obj')) };
    await checkout('one', absolute)();
    path.write('one/kit/meshes/part.obj', tetrahedron(9));
    expect((await checkout('two', absolute)()).cached).toBe(false);
  });

  it('follows what $(find) and the search path lead to', async () => {
    const { path, checkout } = checkouts({
      'kit/urdf/a.urdf': urdf(1, 'file://$(find kit)/meshes/part.obj').replace(
        '<robot',
        '<robot xmlns:xacro="http://ros.org/wiki/xacro"',
      ),
    });
    const inWorkspace = (top, searched = top) => {
      vi.stubEnv('ROS_PACKAGE_PATH', path(searched));
      return checkout(top)();
    };
    expect([(await inWorkspace('one')).cached, (await inWorkspace('deep/two')).cached]).toEqual([false, true]);
    path.write('one/kit/meshes/part.obj', tetrahedron(9));
    expect((await inWorkspace('three', 'one')).cached).toBe(false);
  });

  it('is filled from outputs that are already up to date', async () => {
    const { checkout } = checkouts();
    await checkout('one')({ cacheDir: undefined });
    await checkout('one')();
    expect((await checkout('two')()).cached).toBe(true);
  });

  it('shares baked colliders between outputs that differ', async () => {
    const { checkout } = checkouts();
    const bakes = async (top, options) => {
      const steps = [];
      await checkout(top)({
        collisionFromVisuals: true,
        bakeColliders: true,
        ...options,
        onProgress: ({ step }) => steps.push(step),
      });
      return [steps.includes('write'), steps.includes('bake')];
    };
    expect([await bakes('one'), await bakes('two', { fixBase: true })]).toEqual([
      [true, true],
      [true, false],
    ]);
  });

  it.each([0, 1, 2, 3])('detects damage to its file %i, converts again and mends it', async (index) => {
    const { path, checkout } = checkouts();
    await checkout('one')();
    const victim = filesIn(path('store'))[index];
    const bytes = readFileSync(victim);
    bytes[bytes.length >> 1] ^= 1;
    writeFileSync(victim, bytes);
    const result = await checkout('two')({ strict: true });
    expect([result.cached, codes(result.diagnostics)]).toEqual([false, ['cache-damaged']]);
    expect(await checkout('three')()).toMatchObject({ cached: true, diagnostics: [] });
    expect(snapshot(path('three/out'))).toEqual(snapshot(path('one/out')));
  });

  it('takes no entry that leads out of the output folder', async () => {
    const { path, checkout } = checkouts();
    await checkout('one')();
    const [entry] = filesIn(path('store/outputs'));
    const text = readFileSync(entry, 'utf8').replace('"Props/', '"../Props/');
    rmSync(entry);
    writeFileSync(join(dirname(entry), createHash('sha256').update(text).digest('hex')), text);
    expect([(await checkout('two')()).cached, existsSync(path('two/Props'))]).toEqual([false, false]);
  });
});

describe('pruning', () => {
  /** Three entries that share a texture and a mesh layer, last used 3, 2 and 1 days ago. */
  async function filled() {
    const { path, checkout } = checkouts();
    const variant = (days, top) => checkout(`${top}${days}`, { 'kit/urdf/a.urdf': urdf(days) })();
    for (const days of [3, 2, 1]) {
      await variant(days, 'first');
      const time = Date.now() / 1000 - days * 86_400;
      for (const file of filesIn(path('store')))
        if (statSync(file).mtimeMs > Date.now() - 3_600_000) utimesSync(file, time, time);
    }
    const kept = async () => {
      const found = [];
      for (const days of [1, 2, 3]) found.push((await variant(days, 'second')).cached);
      return found;
    };
    return { path, variant, kept };
  }

  it('goes by last use, and keeps files that a remaining output needs', async () => {
    const { path, variant, kept } = await filled();
    await variant(3, 'used');
    const maxSize = summarizeCache(path('store')).bytes - 1;
    pruneCache(path('store'), { maxSize });
    expect(summarizeCache(path('store')).bytes).toBeLessThanOrEqual(maxSize);
    expect(await kept()).toEqual([true, false, true]);
  });

  it('is a command, which deletes only what is ours', async () => {
    const { path, kept } = await filled();
    path.write('simkiln.yaml', 'cacheDir: store\nassets: []');
    const bytes = filesIn(path('store')).reduce((sum, file) => sum + statSync(file).size, 0);
    expect(JSON.parse(run(['cache', '--json'], path()).stdout)).toMatchObject({ outputs: 3, colliders: 0, bytes });
    expect(run(['cache', 'prune', '--max-age', '36h'], path()).stdout).toMatch(
      /^store: 1 output and 0 baked.*Freed \d/s,
    );
    expect(await kept()).toEqual([true, false, false]);
    path.write('store/files/ab/notes.txt', 'mine');
    run(['cache', 'prune', '--max-size', '0'], path());
    expect(filesIn(path('store'))).toEqual([path('store/files/ab/notes.txt')]);
    expect(run(['cache', 'prune', '--max-age', '3'], path())).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('30d'),
    });
  });

  it('finds damaged files when asked to read them', async () => {
    const { path } = await filled();
    writeFileSync(
      filesIn(path('store/files')).find((file) => readFileSync(file, 'latin1').startsWith('#usda')),
      'x',
    );
    const left = (options) => (pruneCache(path('store'), options), summarizeCache(path('store')).outputs);
    expect([left({}), left({ verify: true })]).toEqual([3, 2]);
  });
});
