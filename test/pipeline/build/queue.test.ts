import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync } from 'node:fs';
import { createServer } from 'node:net';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { codes, folder, snapshot } from '../../helpers.js';
import { build, command, convertedSingly, KIT, kit, start, statuses, withFault } from './helpers.js';

const hasRedis = spawnSync('redis-server', ['--version']).status === 0;

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

async function startRedis(port) {
  port ??= await freePort();
  const flags = { port, bind: '127.0.0.1', save: '', requirepass: 'sesame', dir: folder()() };
  const server = spawn(
    'redis-server',
    Object.entries(flags).flatMap(([name, value]) => [`--${name}`, String(value)]),
  );
  onTestFinished(() => void server.kill('SIGKILL'));
  let log = '';
  server.stdout.on('data', (chunk) => (log += chunk));
  await vi.waitFor(() => expect(log).toContain('Ready to accept'), 20_000);
  return { queue: `redis://:sesame@127.0.0.1:${port}`, server, port };
}

async function startWorker(queue, env = {}) {
  const worker = start(['worker', '--queue', queue, '--jobs', '1', '--lease', '2', '--json'], undefined, env);
  await worker.printed('Taking work');
  return worker;
}

// `.ci/run` installs the server and sets CI, so there these tests never skip.
describe.skipIf(!hasRedis && !process.env.CI)('a queue', () => {
  it('gives the bytes of single conversions, and tries a bad asset only once', async () => {
    const [{ queue }, path] = [await startRedis(), kit({ 'kit/urdf/d.urdf': '<' })];
    const workers = await Promise.all([startWorker(queue), startWorker(queue)]);
    const result = await build(path(), { queue });
    expect([result.built, codes(result.outputs[3].diagnostics)]).toEqual([3, ['malformed-xml']]);
    expect(snapshot(path('out'))).toEqual(await convertedSingly(path));
    for (const { child } of workers) child.kill('SIGTERM');
    const [first, second] = await Promise.all(workers.map(({ ended }) => ended));
    expect([first.json.built + second.json.built, first.json.failed + second.json.failed, first.status]).toEqual([
      3, 1, 0,
    ]);
    expect(first.stderr).not.toContain('sesame');
  });

  it('gives the work of a worker that is killed in mid-write to another', async () => {
    const [{ queue }, path] = [await startRedis(), kit()];
    const doomed = await startWorker(
      queue,
      withFault({ call: 'renameSync', path: '/out/', skip: 2, action: 'kill all' }),
    );
    const building = build(path(), { queue });
    expect((await doomed.ended).signal).toBe('SIGKILL');
    await startWorker(queue);
    expect(await building).toMatchObject({ built: 3, failed: 0 });
    expect(snapshot(path('out'))).toEqual(await convertedSingly(path));
  });

  it('takes back the work of a worker that is told to stop, at no cost in tries', async () => {
    const [{ queue }, path] = [await startRedis(), kit()];
    const leaving = await startWorker(
      queue,
      withFault({ call: 'openSync', path: '.urdf', action: 'hang', once: path('struck') }),
    );
    const building = build(path(), { queue, retries: 0 });
    await vi.waitFor(() => expect(existsSync(path('struck'))).toBe(true), 20_000);
    leaving.child.kill('SIGTERM');
    expect((await leaving.ended).status).toBe(0);
    await startWorker(queue);
    expect(await building).toMatchObject({ built: 3, failed: 0 });
  });

  it('tries again after a failed write, and gives up on an asset that kills every worker', async () => {
    const [{ queue }, path] = [await startRedis(), kit()];
    const full = await startWorker(
      queue,
      withFault({ call: 'writeFileSync', path: '/out/', action: 'full', once: path('struck') }),
    );
    expect([(await build(path(), { queue })).built, existsSync(path('struck'))]).toEqual([3, true]);
    full.child.kill('SIGTERM');
    await full.ended;
    await startWorker(queue, withFault({ call: 'openSync', path: 'b.urdf', action: 'kill' }));
    const result = await build(path(), { queue, force: true, retries: 1 });
    expect(statuses(result)).toEqual({ 'a.usda': 'built', 'b.usda': 'failed', 'c.usda': 'built' });
    expect(codes(result.outputs[1].diagnostics)).toEqual(['worker-failed']);
  });

  it('outlasts a restart of the server that loses the jobs', async () => {
    const [{ queue, server, port }, path] = [await startRedis(), kit()];
    const run = start(['build', '--queue', queue, '--json'], path());
    await run.printed('no worker of this simkiln version');
    server.kill('SIGKILL');
    await once(server, 'close');
    await startRedis(port);
    await startWorker(queue);
    expect((await run.ended).json).toMatchObject({ built: 3, failed: 0 });
  });

  it('refuses what a worker made of other files than the build would find', async () => {
    const [{ queue }, path, other] = [await startRedis(), kit(), folder(KIT)];
    await startWorker(queue, { ROS_PACKAGE_PATH: other() });
    const { failed, outputs } = await build(path(), { queue });
    expect([failed, outputs[0].diagnostics]).toMatchObject([
      3,
      [{ code: 'queue-failed', message: expect.stringContaining('package kit') }],
    ]);
  });

  it('names a wrong password, and gives up when nobody works', async () => {
    const [{ queue }, path] = [await startRedis(), kit()];
    const refused = await command(['build', '--queue', queue.replace('sesame', 'barley')], path());
    expect([refused.status, refused.stderr]).toEqual([
      1,
      expect.stringMatching(/queue-failed.*cannot be reached: WRONGPASS/),
    ]);
    expect(refused.stderr).not.toContain('barley');
    const deserted = await command(['build', '--queue', queue, '--timeout', '1'], path());
    expect([deserted.status, deserted.stderr]).toEqual([1, expect.stringContaining('no worker has been seen')]);
    // The build took its jobs back.
    expect((await command(['worker', '--queue', queue, '--idle-exit', '1', '--json'])).json).toMatchObject({
      built: 0,
    });
  });
});

it('without the optional packages, a queue says what to install and a build still works', () => {
  const path = kit();
  cpSync('dist', path('simkiln/dist'), { recursive: true, filter: (name) => !name.endsWith('types') });
  cpSync('bin', path('simkiln/bin'), { recursive: true });
  path.write('simkiln/package.json', '{ "type": "module" }');
  const run = (...flags) =>
    spawnSync(process.execPath, [path('simkiln/bin/run.js'), 'build', ...flags], {
      cwd: path(),
      encoding: 'utf8',
    });
  expect(run('--queue', 'redis://127.0.0.1:1')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('npm install bullmq'),
  });
  expect(run().status).toBe(0);
});
