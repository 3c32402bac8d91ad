// Serves the page and the asset on loopback, and nothing else. No path of a request ever reaches the disk.
import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { setTimeout } from 'node:timers/promises';
import { fail } from '../support/diagnostics.js';
import { confirm } from '../support/files.js';
import { answer } from '../support/lookups.js';
import { mujocoBinary, pageHtml } from './html.js';
import type { Loaded } from './load.js';

export interface ViewerOptions {
  /** The default is any that is free. */
  port?: number;
  signal: AbortSignal;
  onReady: (address: string) => void;
  onReload: (loaded: Loaded) => void;
}

/** In milliseconds. Looking at the files works on every file system, and through an editor's renames. */
const POLL = 250;
const HEADERS = {
  'Cache-Control': 'no-store',
  'Content-Security-Policy': "frame-ancestors 'none'",
  'Cross-Origin-Resource-Policy': 'same-origin',
  'X-Content-Type-Options': 'nosniff',
};

/** Another site's page can reach loopback too, under its own name if it rebinds that. */
function isOurs({ headers: { host = '', origin }, socket }: IncomingMessage): boolean {
  const isLocal = ['127.0.0.1', 'localhost'].some((name) => host === `${name}:${socket.localPort ?? ''}`);
  return isLocal && (origin === undefined || origin === `http://${host}`);
}

/** Keeps the records of files that have only been touched up to date, so that they are not hashed again. */
function isStale({ sources }: Loaded): boolean {
  return sources.some(({ inputs, lookups }) => {
    const confirmed = inputs.flatMap((record) => confirm(record) ?? []);
    if (confirmed.length < inputs.length) return true;
    confirmed.forEach((record, index) => (inputs[index] = record));
    return lookups.some(({ kind, subject, name, result }) => answer(kind, subject, name) !== result);
  });
}

/** Until `signal` aborts. */
export async function serveViewer(first: Loaded, load: () => Promise<Loaded>, options: ViewerOptions): Promise<void> {
  const { port = 0, signal } = options;
  const [html, listeners] = [pageHtml(), new Set<ServerResponse>()];
  let [loaded, version] = [first, Date.now()];
  const routes = new Map<string | undefined, () => [type: string, body: string | Uint8Array]>([
    ['/', () => ['text/html; charset=utf-8', html]],
    ['/exhibit', () => ['application/octet-stream', loaded.bytes]],
    ['/mujoco', () => ['application/wasm', mujocoBinary()]],
  ]);
  const server = createServer((request, response) => {
    const route = routes.get(request.url);
    if (!isOurs(request)) response.writeHead(403, HEADERS).end();
    else if (request.method !== 'GET') response.writeHead(405, { ...HEADERS, Allow: 'GET' }).end();
    else if (route) {
      const [type, body] = route();
      response.writeHead(200, { ...HEADERS, 'Content-Type': type }).end(body);
    } else if (request.url === '/versions') {
      response.writeHead(200, { ...HEADERS, 'Content-Type': 'text/event-stream' }).write(`data: ${version}\n\n`);
      listeners.add(response.on('close', () => listeners.delete(response)));
    } else response.writeHead(404, HEADERS).end();
  });
  try {
    await once(server.listen(port, '127.0.0.1'), 'listening');
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const problem = code === 'EADDRINUSE' ? 'is in use' : `cannot be used: ${message}`;
    fail('view-failed', `port ${port} ${problem}`, undefined, 'Choose another with --port, or leave that out.');
  }
  try {
    options.onReady(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
    while (!signal.aborted) {
      await setTimeout(POLL);
      if (!isStale(loaded)) continue;
      options.onReload((loaded = await load()));
      version++;
      for (const listener of listeners) listener.write(`data: ${version}\n\n`);
    }
  } finally {
    server.close().closeAllConnections();
  }
}
