import { hash } from 'node:crypto';
import { closeSync, fstatSync, openSync, readFileSync, statSync, type BigIntStats } from 'node:fs';

/** What identifies a file's content. */
export interface FileRecord {
  path: string;
  sha256: string;
  /** Size, times and inode. Null when the file was too new for them to vouch for its content. */
  stat: string | null;
}

// A file can change again within one tick of its clock, which is two seconds on FAT.
const TOO_NEW_MS = 2500;
// Node reads no more at once.
const MOST_BYTES = 2_000_000_000;

export function sha256(content: Uint8Array | string): string {
  return hash('sha256', content, 'hex');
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

/** Throws a `RangeError` for a file that is too large. */
export function readWithStat(path: string): { bytes: Buffer; stat: string | null } {
  // Opening a pipe or a device could block for good.
  const found = statSync(path);
  if (!found.isFile()) throw new Error('it is not a regular file');
  if (found.size > MOST_BYTES) throw new RangeError(`it is larger than ${MOST_BYTES / 1e9} GB`);
  const descriptor = openSync(path, 'r');
  try {
    // Taken first, so that a write during the read shows as a change next time.
    const stat = statSignature(fstatSync(descriptor, { bigint: true }));
    return { stat, bytes: readFileSync(descriptor) };
  } finally {
    closeSync(descriptor);
  }
}
