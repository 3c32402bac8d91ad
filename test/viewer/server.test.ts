import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { request } from 'node:http';
import { dirname } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { fromBytes, toBytes } from '../../src/viewer/wire.js';
import { ARM, folder, run } from '../helpers.js';
import { view } from './helpers.js';

it('gives out the page and the asset to its own origin, and nothing else to anyone', async () => {
  const { port, hostname } = new URL(await view(ARM));
  const statusOf = async (path, headers = {}, method = 'GET') => {
    const [response] = await once(request({ host: hostname, port, path, headers, method }).end(), 'response');
    response.destroy();
    return response.statusCode;
  };
  expect(hostname).toBe('127.0.0.1');
  for (const path of ['/', '/exhibit', '/mujoco', '/versions']) {
    expect(await statusOf(path)).toBe(200);
    expect(await statusOf(path, { host: `localhost:${port}`, origin: `http://localhost:${port}` })).toBe(200);
    for (const headers of [{ host: `rebound.example:${port}` }, { origin: 'http://other.example' }, { origin: 'null' }])
      expect(await statusOf(path, headers)).toBe(403);
    expect(await statusOf(path, {}, 'POST')).toBe(405);
  }
  for (const path of ['/arm.urdf', '/../package.json', '/%2e%2e/package.json', ARM])
    expect(await statusOf(path)).toBe(404);

  const busy = run(['view', ARM, '--port', port]);
  expect([busy.status, busy.stderr]).toEqual([1, expect.stringContaining(`port ${port} is in use`)]);
});

it('exports the same bytes each time, with no folder of this machine in them', () => {
  const path = folder();
  const [first, second] = ['a.html', 'b.html'].map((name) => {
    expect(JSON.parse(run(['view', ARM, '--export', path(name), '--json']).stdout).output).toBe(path(name));
    return readFileSync(path(name), 'utf8');
  });
  expect(first === second).toBe(true);
  const data = gunzipSync(Buffer.from(/id="exhibit">([^<]+)/.exec(first)[1], 'base64')).toString('latin1');
  expect([data.includes('"arm.urdf"'), data.includes(dirname(dirname(ARM)))]).toEqual([true, false]);
});

it('fails at once for an asset that cannot be read, or a wrong option', () => {
  expect(run(['view', 'absent.urdf']).status).toBe(1);
  expect(run(['view', ARM, '--joint', 'knee=1']).status).toBe(2);
  expect(run(['view', ARM, '--export', 'arm.png']).status).toBe(2);
});

it('sends maps, infinities and shared arrays whole', () => {
  const points = Float32Array.of(1, 2, 3);
  const data = { limits: [-Infinity, 1], named: new Map([['a', points]]), points, bytes: Buffer.from('abc') };
  const back = fromBytes(toBytes(data, (_, text) => text).buffer);
  expect(back).toEqual({ ...data, bytes: Uint8Array.of(97, 98, 99) });
  expect(back.points).toBe(back.named.get('a'));
});
