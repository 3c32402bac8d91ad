import { readFileSync, rmdirSync, rmSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { fail } from '../../support/diagnostics.js';
import { systemReason } from '../../support/files.js';
import { isAbandoned, TEMPORARY_NAME } from '../atomic-write.js';
import { payloadOf } from '../bake/store.js';
import { colliderFolder, HASH_NAME, namesIn, readEntry, readVerified } from './layout.js';

export interface CacheSummary {
  /** Absolute. */
  folder: string;
  outputs: number;
  colliders: number;
  bytes: number;
  /** When what has waited longest was last used, as an ISO date. Null if the cache is empty. */
  leastRecentUse: string | null;
}

export interface PruneOptions {
  /** In bytes. What was used least recently goes first. */
  maxSize?: number;
  /** In seconds since the last use. */
  maxAge?: number;
  /** Also reads every file, to find damage. */
  verify?: boolean;
}

interface Stored {
  path: string;
  size: number;
  used: number;
}

interface Contents {
  files: Stored[];
  entries: Stored[];
  colliders: Stored[];
  temporaries: Stored[];
}

const FAN_OUT = /^[0-9a-f]{2}$/;

function below(folders: readonly string[], name: RegExp): string[] {
  return folders.flatMap((folder) => namesIn(folder).flatMap((found) => (name.test(found) ? join(folder, found) : [])));
}

function storedIn(folders: readonly string[], name: RegExp): Stored[] {
  return below(folders, name).flatMap((path) => {
    const stats = statSync(path, { throwIfNoEntry: false });
    return stats?.isFile() ? { path, size: stats.size, used: stats.mtimeMs } : [];
  });
}

/** Only what is named as we name it, so that a wrong folder comes to no harm. Files are listed first, as they are written first. */
function listContents(root: string): Contents {
  const fileFolders = below([join(root, 'files')], FAN_OUT);
  const files = storedIn(fileFolders, HASH_NAME);
  const entryFolders = below(below([join(root, 'outputs')], FAN_OUT), HASH_NAME);
  return {
    files,
    entries: storedIn(entryFolders, HASH_NAME),
    colliders: storedIn([colliderFolder(root)], HASH_NAME),
    temporaries: storedIn([...fileFolders, ...entryFolders, colliderFolder(root)], TEMPORARY_NAME),
  };
}

export function summarizeCache(cacheDir: string): CacheSummary {
  const folder = resolve(cacheDir);
  const { files, entries, colliders, temporaries } = listContents(folder);
  const earliest = [...entries, ...colliders].reduce((time, { used }) => Math.min(time, used), Infinity);
  return {
    folder,
    outputs: entries.length,
    colliders: colliders.length,
    bytes: [...files, ...entries, ...colliders, ...temporaries].reduce((sum, { size }) => sum + size, 0),
    leastRecentUse: Number.isFinite(earliest) ? new Date(earliest).toISOString() : null,
  };
}

function isSoundCollider({ path }: Stored): boolean {
  try {
    return payloadOf(basename(path), readFileSync(path)) !== undefined;
  } catch {
    return false;
  }
}

/** Each whole output or collider with all that it needs, the most recently used first. */
function usableItems({ files, entries, colliders }: Contents, verify: boolean): Stored[][] {
  const soundFiles = files.filter(({ path }) => !verify || typeof readVerified(path) !== 'string');
  const byHash = new Map(soundFiles.map((file) => [basename(file.path), file]));
  const outputs = entries.flatMap((stored) => {
    const entry = readEntry(stored.path);
    if (typeof entry === 'string') return [];
    const needed = entry.outputs.flatMap(({ sha256 }) => byHash.get(sha256) ?? []);
    return needed.length === entry.outputs.length ? [[stored, ...needed]] : [];
  });
  const baked = colliders.filter((stored) => !verify || isSoundCollider(stored)).map((stored) => [stored]);
  return [...outputs, ...baked].sort(([a], [b]) => b.used - a.used);
}

function remove(path: string): void {
  try {
    rmSync(path, { force: true });
  } catch (error) {
    fail(
      'write-failed',
      `the cache cannot be pruned: ${systemReason(error)}`,
      { file: path },
      'Check its permissions.',
    );
  }
}

/** Safe while builds run: at worst, one of them converts again. */
export function pruneCache(cacheDir: string, options: PruneOptions): void {
  const { maxSize = Infinity, maxAge = Infinity, verify = false } = options;
  const contents = listContents(resolve(cacheDir));
  const kept = new Set<Stored>();
  let room = maxSize;
  for (const item of usableItems(contents, verify)) {
    for (const stored of new Set(item)) if (!kept.has(stored)) room -= stored.size;
    if (room < 0 || Date.now() - item[0].used > maxAge * 1000) break;
    for (const stored of item) kept.add(stored);
  }
  for (const stored of [...contents.entries, ...contents.colliders, ...contents.files]) {
    if (!kept.has(stored)) remove(stored.path);
  }
  for (const { path } of contents.temporaries) if (isAbandoned(path)) remove(path);
  for (const folder of new Set(contents.entries.filter((entry) => !kept.has(entry)).map(({ path }) => dirname(path)))) {
    try {
      rmdirSync(folder);
    } catch {
      // It has other entries.
    }
  }
}
