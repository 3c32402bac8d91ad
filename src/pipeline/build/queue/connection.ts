import type { RedisOptions } from 'bullmq';
import { fail } from '../../../support/diagnostics.js';
import { sha256 } from '../../../support/files.js';
import { BUILD_FINGERPRINT } from '../../fingerprint.js';
import { queueAddress } from './address.js';

/** Each build of simkiln has its own queue, since another might write other bytes. */
export const QUEUE_NAME = `simkiln-${sha256(BUILD_FINGERPRINT).slice(0, 12)}`;

const CONNECT_MS = 10_000;
const RECONNECT_MS = 1000;

export interface Connection {
  bullmq: typeof import('bullmq');
  connection: RedisOptions;
  /** The address without its password. */
  shown: string;
}

async function loadPackages(): Promise<[Connection['bullmq'], Pick<typeof import('ioredis'), 'Redis'>]> {
  try {
    return await Promise.all([import('bullmq'), import('ioredis')]);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ERR_MODULE_NOT_FOUND') throw error;
    const hint = 'Run `npm install bullmq ioredis` beside simkiln.';
    fail('queue-failed', 'a queue needs the optional packages bullmq and ioredis', undefined, hint);
  }
}

/** Tries the server once, so that a wrong address fails at once. Later breaks are waited out. */
export async function openConnection(url: string): Promise<Connection> {
  const shown = queueAddress(url);
  const [bullmq, { Redis }] = await loadPackages();
  const limits = { connectTimeout: CONNECT_MS, commandTimeout: CONNECT_MS };
  const probe = new Redis(url, { ...limits, lazyConnect: true, retryStrategy: () => null });
  let cause: unknown;
  probe.on('error', (error) => (cause ??= error));
  try {
    await probe.connect();
    await probe.ping();
  } catch (error) {
    const { message, code } = (cause ?? error) as NodeJS.ErrnoException;
    const hint = 'Check the address and the password, and that the server runs.';
    fail('queue-failed', `the queue at ${shown} cannot be reached: ${message || code}`, undefined, hint);
  } finally {
    probe.disconnect();
  }
  return { bullmq, connection: { url, maxRetriesPerRequest: null, retryStrategy: () => RECONNECT_MS }, shown };
}
