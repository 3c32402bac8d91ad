import { readdirSync, readFileSync, rmSync, statSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { sha256 } from '../../support/files.js';
import { writeAtomically } from '../publish.js';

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

const checksum = (key: string, bytes: Uint8Array): string => sha256(key + sha256(bytes));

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
    const bytes = file?.subarray(HASH_LENGTH);
    if (!bytes || file?.toString('latin1', 0, HASH_LENGTH) !== checksum(key, bytes)) return undefined;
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
