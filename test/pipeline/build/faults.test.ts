// The machine fails under a build. No partial output may pass for done, and the next run must finish the job.
import { spawnSync } from 'node:child_process';
import { readdirSync, utimesSync } from 'node:fs';
import { resolve } from 'node:path';
import { describe, expect, it } from 'vitest';
import { codes, picture, snapshot, tetrahedron } from '../../helpers.js';
import { build, command, convertedSingly, kit, start, statuses, withFault } from './helpers.js';

const ONE_FAILED = { 'a.usda': 'built', 'b.usda': 'failed', 'c.usda': 'built' };

/** A kit that has been built, and whose every output file must then change. */
async function outdatedKit() {
  const path = kit();
  await build(path(), { jobs: 1 });
  path.write('kit/meshes/part.obj', tetrahedron(2, 'mtllib part.mtl\nusemtl skin'));
  path.write('kit/meshes/skin.png', picture('two'));
  return path;
}

async function expectRecovery(path, options = {}) {
  const expected = await convertedSingly(path);
  const now = snapshot(path('out'));
  for (const { status, files } of (await build(path(), { ...options, check: true })).outputs) {
    const names = status === 'cached' ? files.map((file) => file.slice(path('out').length + 1)) : [];
    for (const name of names) expect(now[name]).toBe(expected[name]);
  }
  const result = await build(path(), options);
  expect(result.failed).toBe(0);
  expect(snapshot(path('out'))).toMatchObject(expected);
  expect(Object.keys(snapshot(path('out'))).filter((name) => name.includes('.tmp'))).toEqual([]);
  return result;
}

describe('a build that is killed', () => {
  // An output is four renames: texture, mesh layer, main file and stamp.
  it.each([0, 1, 2, 3, 6])('after %i renames leaves nothing that passes for done', async (skip) => {
    const path = await outdatedKit();
    const fault = withFault({ call: 'renameSync', path: '/out/', skip, action: 'kill all' });
    expect((await command(['build', '-j', '1'], path(), fault)).signal).toBe('SIGKILL');
    expect((await expectRecovery(path)).cached).toBe(Math.floor(skip / 4));
  });

  it('while it fills the shared cache leaves no entry that misleads', async () => {
    const path = kit();
    const fault = withFault({ call: 'renameSync', path: '/store/', skip: 2, action: 'kill all' });
    expect((await command(['build', '-j', '1', '--cache-dir', 'store'], path(), fault)).signal).toBe('SIGKILL');
    expect(await build(path(), { cacheDir: path('store'), out: path('other') })).toMatchObject({ built: 3 });
    await expectRecovery(path, { cacheDir: path('store') });
  });

  it('has its temporary files swept away once they are old', async () => {
    const path = kit();
    await command(['build', '-j', '1'], path(), withFault({ call: 'renameSync', path: '/out/', action: 'kill all' }));
    const staging = path('out/.simkiln/staging');
    const [young, ...old] = readdirSync(staging);
    for (const name of old) utimesSync(`${staging}/${name}`, 1, 1);
    await build(path());
    expect([old.length, readdirSync(staging)]).toEqual([3, [young]]);
  });

  it('by SIGTERM stops its workers, and exits as a shell expects', async () => {
    const path = kit();
    const run = start(['build', '-j', '2'], path(), withFault({ call: 'openSync', path: 'c.urdf', action: 'hang' }));
    await run.printed('[2/3]');
    run.child.kill('SIGTERM');
    expect(await run.ended).toMatchObject({ status: 143, stderr: expect.stringContaining('Stopped') });
    expect(await build(path())).toMatchObject({ built: 1, cached: 2 });
  });
});

describe('a worker', () => {
  it.each([
    ['kill', [], /was killed by SIGKILL/],
    ['hang', ['--timeout', '4'], /no progress for 4 s/],
  ])('that meets a %s costs one asset', async (action, flags, message) => {
    const path = kit();
    const { json, status } = await command(
      ['build', '-j', '1', '--json', ...flags],
      path(),
      withFault({ call: 'openSync', path: 'b.urdf', action }),
    );
    expect([status, statuses(json)]).toEqual([1, ONE_FAILED]);
    expect(json.outputs[1].diagnostics).toMatchObject([
      { code: 'worker-failed', file: path('kit/urdf/b.urdf'), message: expect.stringMatching(message) },
    ]);
    await expectRecovery(path);
  });

  it('that dies once is made up for by --retries', async () => {
    const path = kit();
    const fault = withFault({ call: 'openSync', path: 'b.urdf', action: 'kill', once: path('struck') });
    expect((await command(['build', '--retries', '1', '--json'], path(), fault)).json).toMatchObject({ built: 3 });
    expect(readdirSync(path())).toContain('struck');
  });
});

describe('writes that fail', () => {
  it('for a full disk leave the old output whole', async () => {
    const path = await outdatedKit();
    const before = snapshot(path('out'));
    const fault = withFault({ call: 'writeFileSync', path: '/out/', skip: 2, action: 'full' });
    const { json } = await command(['build', '-j', '1', '--json'], path(), fault);
    expect(json.outputs.flatMap(({ diagnostics }) => codes(diagnostics))).toEqual(Array(3).fill('write-failed'));
    expect([snapshot(path('out')), readdirSync(path('out/.simkiln/staging'))]).toEqual([before, []]);
    await expectRecovery(path);
  });

  it('half way, at a limit on file size, leave no part of a file', async () => {
    const path = kit({ 'kit/meshes/skin.png': picture('x'.repeat(300_000)) });
    const { stdout } = spawnSync(
      'sh',
      ['-c', 'ulimit -f 100; exec "$@"', 'sh', process.execPath, resolve('bin/run.js'), 'build', '--json'],
      { cwd: path(), encoding: 'utf8' },
    );
    expect([JSON.parse(stdout).failed, snapshot(path('out'))]).toEqual([3, {}]);
    await expectRecovery(path);
  });

  it('in the shared cache cost only a note', async () => {
    const path = kit({ store: 'a file in the way' });
    const result = await build(path(), { cacheDir: path('store'), strict: true });
    expect([result.built, codes(result.outputs[0].diagnostics)]).toEqual([3, ['cache-unwritable']]);
  });
});

describe('two builds at once', () => {
  const many = Object.fromEntries(Array.from({ length: 40 }, (_, at) => [`props/${at}.obj`, tetrahedron(1 + at)]));

  it('both succeed, in one folder and with one shared cache', async () => {
    const path = kit(many);
    const options = { out: path('out'), cacheDir: path('store') };
    const results = await Promise.all([1, 2].map(() => build(path('props'), options)));
    expect(results.map(({ failed }) => failed)).toEqual([0, 0]);
    await build(path('props'), { out: path('alone') });
    expect(await build(path('props'), { ...options, out: path('restored') })).toMatchObject({ cached: 40 });
    expect([snapshot(path('out')), snapshot(path('restored'))]).toEqual(Array(2).fill(snapshot(path('alone'))));
  });

  it('with other options leave no mixture that passes for either', async () => {
    const path = kit(many);
    await Promise.all([2, 3].map((scale) => build(path('props'), { out: path('out'), scale })));
    for (const out of ['out', 'alone']) await build(path('props'), { out: path(out), scale: 2 });
    expect(snapshot(path('out'))).toEqual(snapshot(path('alone')));
  });
});
