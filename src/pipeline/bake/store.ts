import { readdirSync, readFileSync, rmSync, statSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { sha256 } from '../../support/files.js';
import { writeAtomically } from '../atomic-write.js';

/** Keeps results by a SHA-256 key. It may forget any of them, and never fails. */
export interface Store {
  get(key: string): Promise<Uint8Array | undefined>;
  put(key: string, bytes: Uint8Array): Promise<void>;
  /** Called when a run is over, to make room. */
  trim(): Promise<void>;
}

const HASH = /^[0-9a-f]{64}$/;
const HASH_LENGTH = 64;
const BLOCK = 4096;
const ROOM = 32 * 2 ** 20;
// Thousands of outputs may share a folder, and each would list it.
const TRIM_PAUSE_MS = 60_000;

const lastTrims = new Map<string, number>();

const checksum = (key: string, bytes: Uint8Array): string => sha256(key + sha256(bytes));

/** What an entry's file holds, unless it is damaged. */
export function payloadOf(key: string, file: Buffer): Uint8Array | undefined {
  const bytes = file.subarray(HASH_LENGTH);
  return file.toString('latin1', 0, HASH_LENGTH) === checksum(key, bytes) ? bytes : undefined;
}

export function withoutWriting(store: Store): Store {
  return { get: (key) => store.get(key), put: () => Promise.resolve(), trim: () => Promise.resolve() };
}

/** A store that cannot be read or written only costs time. */
function tolerantly<T>(step: () => T): Promise<T | undefined> {
  try {
    return Promise.resolve(step());
  } catch {
    return Promise.resolve(undefined);
  }
}

/** One file an entry. Beyond those of this run, it keeps the most recently used that fit in `room` bytes. */
export class FolderStore implements Store {
  private readonly used = new Set<string>();

  constructor(
    private readonly folder: string,
    private readonly room = ROOM,
  ) {}

  async get(key: string): Promise<Uint8Array | undefined> {
    const path = join(this.folder, key);
    const file = await tolerantly(() => readFileSync(path));
    const bytes = file && payloadOf(key, file);
    if (!bytes) return undefined;
    this.used.add(key);
    await tolerantly(() => utimesSync(path, new Date(), new Date()));
    return bytes;
  }

  put(key: string, bytes: Uint8Array): Promise<void> {
    this.used.add(key);
    const file = Buffer.concat([Buffer.from(checksum(key, bytes)), bytes]);
    return tolerantly(() => writeAtomically(join(this.folder, key), file));
  }

  trim(): Promise<void> {
    return tolerantly(() => {
      if (this.room === Infinity || Date.now() - (lastTrims.get(this.folder) ?? 0) < TRIM_PAUSE_MS) return;
      lastTrims.set(this.folder, Date.now());
      const spare = readdirSync(this.folder)
        .filter((name) => HASH.test(name) && !this.used.has(name))
        .map((name) => join(this.folder, name))
        .map((path) => ({ path, stats: statSync(path) }))
        .sort((a, b) => b.stats.mtimeMs - a.stats.mtimeMs);
      let taken = 0;
      for (const { path, stats } of spare) {
        taken += Math.max(stats.size, BLOCK);
        if (taken > this.room) rmSync(path, { force: true });
      }
    });
  }
}
