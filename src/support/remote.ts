import { fail, type SourceLocation } from './diagnostics.js';
import type { SourceFile } from './source-file.js';

export interface RemoteLimits {
  /** For all the downloads of one job together. */
  seconds: number;
  megabytes: number;
}

export const isRemote = (reference: string): boolean => /^https?:\/\//i.test(reference);

/** The address that a reference in the file `from` names, if it is not on this machine. */
export function remoteAddress(reference: string, from: string): string | undefined {
  if (isRemote(reference)) return reference;
  if (!isRemote(from)) return undefined;
  // Whatever a remote layer names is remote too, so that it cannot draw on local files.
  const path = reference.replaceAll('\\', '/').replace(/[#?]/g, encodeURIComponent);
  return URL.canParse(path, from) ? new URL(path, from).href : path;
}

/** Fetches over HTTP, within limits. */
export class Downloader {
  private spentMilliseconds = 0;
  private receivedBytes = 0;

  constructor(
    private readonly limits: RemoteLimits,
    private readonly abort?: AbortSignal,
  ) {}

  /** Undefined if the server has no such file. Its `path` is its address after redirects. */
  async download(address: string, at: SourceLocation): Promise<SourceFile | undefined> {
    if (!isRemote(address)) {
      fail('remote-refused', `a remote layer may not name ${address}`, at, 'Download the stage, and convert the copy.');
    }
    const start = performance.now();
    const timeout = AbortSignal.timeout(Math.max(0, Math.ceil(this.limits.seconds * 1000 - this.spentMilliseconds)));
    let result: SourceFile | 'missing' | 'too large';
    try {
      result = await this.receive(address, this.abort ? AbortSignal.any([timeout, this.abort]) : timeout);
    } catch (error) {
      this.abort?.throwIfAborted();
      if (timeout.aborted) {
        const message = `downloads took more than ${this.limits.seconds} s, at ${address}`;
        fail('limit-exceeded', message, at, 'Raise remoteTimeLimit.');
      }
      const { message } = ((error as Error).cause ?? error) as Error;
      fail('file-unreadable', `${address} cannot be fetched: ${message}`, at, 'Check the address and the connection.');
    } finally {
      this.spentMilliseconds += performance.now() - start;
    }
    if (result !== 'too large') return result === 'missing' ? undefined : result;
    const message = `downloads came to more than ${this.limits.megabytes} MB, at ${address}`;
    fail('limit-exceeded', message, at, 'Raise remoteSizeLimit.');
  }

  private async receive(address: string, signal: AbortSignal): Promise<SourceFile | 'missing' | 'too large'> {
    const { ok, status, statusText, body, url } = await fetch(address, { signal });
    if (!ok) {
      await body?.cancel();
      if (status === 404 || status === 410) return 'missing';
      throw new Error(`the server answers ${status} ${statusText}`);
    }
    // Counted as they arrive and after decompression, since a declared length may be false.
    const chunks: Uint8Array[] = [];
    for await (const chunk of (body ?? []) as AsyncIterable<Uint8Array>) {
      this.receivedBytes += chunk.length;
      if (this.receivedBytes > this.limits.megabytes * 1e6) return 'too large';
      chunks.push(chunk);
    }
    return { path: url, bytes: Buffer.concat(chunks) };
  }
}
