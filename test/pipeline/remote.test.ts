import { once } from 'node:events';
import { createServer } from 'node:http';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { describe, expect, it, onTestFinished } from 'vitest';
import { convert, readAsset } from '../../src/index.js';
import { codes, errorsOf, folder } from '../helpers.js';

const layer = (body) => `#usda 1.0\n(\n defaultPrim = "A"\n metersPerUnit = 1\n upAxis = "Z"\n)\n${body}\n`;
const cube = (size) => layer(`def Xform "A" { def Cube "cube" { double size = ${size} } }`);
const referring = (reference) => layer(`def "A" (references = @${reference}@) {}`);
const allowRemote = true;

/** A server on loopback. A route is a file's text, or a function that answers. */
async function serve(routes) {
  const asked = [];
  const server = createServer(({ url }, response) => {
    asked.push(url);
    if (typeof routes[url] === 'function') routes[url](response);
    else response.writeHead(url in routes ? 200 : 404).end(routes[url]);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => {
    server.close();
    server.closeAllConnections();
  });
  return { at: (path) => `http://127.0.0.1:${server.address().port}${path}`, asked };
}

const sizeOf = ({ asset }) => asset.shapes[0].geometry.size[0];

describe('remote USD', () => {
  it('is not asked for without permission', async () => {
    const { at, asked } = await serve({ '/a.usda': cube(2) });
    const local = folder({ 'b.usda': referring(at('/a.usda')) })('b.usda');
    for (const input of [at('/a.usda'), local]) {
      expect(await errorsOf(readAsset(input))).toMatchObject([
        { code: 'remote-refused', hint: expect.stringContaining('--allow-remote') },
      ]);
    }
    expect(asked).toEqual([]);
    expect(sizeOf(await readAsset(local, { allowRemote }))).toBe(2);
  });

  it('finds relative references beside where a redirect ends', async () => {
    const { at } = await serve({
      '/latest.usda': (response) => response.writeHead(302, { location: '/v2/a.usda' }).end(),
      '/v2/a.usda': referring('./parts/my cube.usda'),
      '/v2/parts/my%20cube.usda': cube(3),
    });
    expect(sizeOf(await readAsset(at('/latest.usda'), { allowRemote }))).toBe(3);
  });

  it('is never taken for up to date', async () => {
    const routes = { '/a.usda': cube(2) };
    const [{ at }, output] = [await serve(routes), folder()('a.kiln')];
    await convert(at('/a.usda'), output, { allowRemote });
    routes['/a.usda'] = cube(5);
    await convert(at('/a.usda'), output, { allowRemote });
    expect(sizeOf(await readAsset(output))).toBe(5);
  });

  it('cannot name a local file', async () => {
    const local = folder({ 'own.usda': cube(2) })('own.usda');
    const { at } = await serve({ '/path.usda': referring(local), '/url.usda': referring(pathToFileURL(local).href) });
    expect(codes(await errorsOf(readAsset(at('/path.usda'), { allowRemote })))).toEqual(['file-not-found']);
    expect(codes(await errorsOf(readAsset(at('/url.usda'), { allowRemote })))).toEqual(['remote-refused']);
  });

  it('stops at the limits of time and size, and names what the server says', async () => {
    const { at } = await serve({
      '/slow.usda': (response) => response.write('#usda'),
      '/packed.usda': (response) =>
        response.writeHead(200, { 'content-encoding': 'gzip' }).end(gzipSync(cube(2) + ' '.repeat(2e6))),
      '/broken.usda': (response) => response.writeHead(503).end(),
    });
    const failure = async (path, options) => (await errorsOf(readAsset(at(path), { allowRemote, ...options })))[0];
    expect(await failure('/slow.usda', { remoteTimeLimit: 0.05 })).toMatchObject({ hint: 'Raise remoteTimeLimit.' });
    expect(await failure('/packed.usda', { remoteSizeLimit: 1 })).toMatchObject({ hint: 'Raise remoteSizeLimit.' });
    expect((await failure('/broken.usda')).message).toContain('503');
    expect((await failure('/none.usda')).code).toBe('file-not-found');
    expect((await failure('/robot.urdf')).code).toBe('unsupported-format');
  });
});
