import { hash } from 'node:crypto';
import { closeSync, fstatSync, openSync, readFileSync, statSync, type Stats } from 'node:fs';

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

function statSignature({ size, mtimeMs, ctimeMs, ino }: Stats, now = Date.now()): string | null {
  if (now - Math.max(mtimeMs, ctimeMs) < TOO_NEW_MS) return null;
  // Whole microseconds print faster than fractions.
  return `${size} ${Math.floor(mtimeMs * 1000)} ${Math.floor(ctimeMs * 1000)} ${ino}`;
}

/** Null for a path that is missing, or was too new at the time `now` for its size and times to vouch for it. */
export function signatureOf(path: string, now: number): string | null {
  try {
    return statSignature(statSync(path), now);
  } catch {
    return null;
  }
}

/** The record with the file's present size and times, if its content is still the same. */
export function confirm(record: FileRecord): FileRecord | undefined {
  try {
    const stats = statSync(record.path);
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
    const stat = statSignature(fstatSync(descriptor));
    return { stat, bytes: readFileSync(descriptor) };
  } finally {
    closeSync(descriptor);
  }
}
