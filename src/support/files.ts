import { hash } from 'node:crypto';
import { closeSync, fstatSync, openSync, readFileSync, statSync, type BigIntStats } from 'node:fs';
import { isAbsolute, relative, resolve, sep } from 'node:path';
import { fail, type SourceLocation } from './diagnostics.js';
import { answer, type Lookup, type LookupKind } from './lookups.js';
import { asBuffer, type SourceFile } from './source-file.js';

/** What identifies a file's content. */
export interface FileRecord {
  path: string;
  sha256: string;
  /** Size, times and inode. Null when the file was too new for them to vouch for its content. */
  stat: string | null;
}

// A file can change again within one tick of its clock, which is two seconds on FAT.
const TOO_NEW_MS = 2500;
const LFS_SIGNATURE = 'version https://git-lfs.github.com/spec/';

export function sha256(content: Uint8Array | string): string {
  return hash('sha256', content, 'hex');
}

/** Whether `path` is `folder` or lies below it. */
export function isInside(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way !== '..' && !way.startsWith(`..${sep}`) && !isAbsolute(way);
}

function statSignature(stats: BigIntStats): string | null {
  const changed = Math.max(Number(stats.mtimeMs), Number(stats.ctimeMs));
  if (Date.now() - changed < TOO_NEW_MS) return null;
  return [stats.size, stats.mtimeNs, stats.ctimeNs, stats.ino].join(' ');
}

/** The record with the file's present size and times, if its content is still the same. */
export function confirm(record: FileRecord): FileRecord | undefined {
  try {
    const stats = statSync(record.path, { bigint: true });
    const stat = statSignature(stats);
    if (stat !== null && stat === record.stat) return record;
    if (!stats.isFile() || sha256(readFileSync(record.path)) !== record.sha256) return undefined;
    return stat === record.stat ? record : { ...record, stat };
  } catch {
    return undefined;
  }
}

/** The cause in a system error's message, without the call and path that Node appends. */
export function systemReason(error: unknown): string {
  const message = error instanceof Error ? error.message : String(error);
  return /^[A-Z]+: ([^,]+)/.exec(message)?.[1] ?? message;
}

function readWithStat(path: string): { bytes: Uint8Array; stat: string | null } {
  // Opening a pipe or a device could block for good.
  if (!statSync(path).isFile()) throw new Error('it is not a regular file');
  const descriptor = openSync(path, 'r');
  try {
    // Taken first, so that a write during the read shows as a change next time.
    const stat = statSignature(fstatSync(descriptor, { bigint: true }));
    return { stat, bytes: readFileSync(descriptor) };
  } finally {
    closeSync(descriptor);
  }
}

/** The one way that a job reads the outside world. It remembers every answer, which is what the cache checks. */
export class TrackedFiles {
  readonly records = new Map<string, FileRecord>();
  readonly lookups = new Map<string, Lookup>();
  /** Folders whose absolute paths an asset was told, as by `$(find)`, and which therefore move with it. */
  readonly toldFolders = new Set<string>();

  /** Resolves a path as an asset spells it. An absolute one ties the result to this place on disk. */
  resolve(folder: string, typed: string): string {
    const path = resolve(folder, typed);
    if (isAbsolute(typed) && ![...this.toldFolders].some((told) => isInside(told, path))) this.lookUp('location', path);
    return path;
  }

  /** Takes on what another job has seen. */
  inherit({ records, lookups }: TrackedFiles): void {
    for (const [path, record] of records) this.records.set(path, record);
    for (const [key, lookup] of lookups) this.lookups.set(key, lookup);
  }

  /** `path` is absolute. `at` is the place that names the file, if another file does. */
  read(path: string, at: SourceLocation = { file: path }): SourceFile & { sha256: string } {
    let content;
    try {
      content = readWithStat(path);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'ENOENT') {
        fail('file-not-found', `${path} does not exist`, at, 'Check the path.');
      }
      const hint = 'Check that it is a file, and that you may read it.';
      fail('file-unreadable', `${path} cannot be read: ${systemReason(error)}`, at, hint);
    }
    const { bytes, stat } = content;
    const record = { path, stat, sha256: sha256(bytes) };
    if (!this.records.has(path)) this.records.set(path, record);
    if (asBuffer(bytes).toString('latin1', 0, LFS_SIGNATURE.length) === LFS_SIGNATURE) {
      fail('lfs-pointer', `${path} is a Git LFS pointer, not the file itself`, at, 'Run `git lfs pull`.');
    }
    return { path, bytes, sha256: record.sha256 };
  }

  /** `subject` is an absolute path, except for `env`. */
  lookUp(kind: LookupKind, subject: string, name = ''): string | null {
    const key = [kind, subject, name].join('\0');
    let lookup = this.lookups.get(key);
    if (!lookup) this.lookups.set(key, (lookup = { kind, subject, name, result: answer(kind, subject, name) }));
    return lookup.result;
  }

  isFile(path: string): boolean {
    return this.lookUp('type', path) === 'file';
  }

  isFolder(path: string): boolean {
    return this.lookUp('type', path) === 'folder';
  }

  env(name: string): string | undefined {
    return this.lookUp('env', name) ?? undefined;
  }
}
