import { randomBytes } from 'node:crypto';
import { mkdirSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import type { OutputFile } from '../formats/format.js';
import { fail } from '../support/diagnostics.js';
import { confirm, sha256, systemReason, type FileRecord } from '../support/files.js';
import { encodeStamp, neighbouringStamps, readStamp, stampPath, type Stamp } from './stamp.js';

/** Writes under a temporary name in the same folder, so that a rename can finish the job. */
function stage(path: string, bytes: Uint8Array, staged: Map<string, string>): void {
  const temporary = join(dirname(path), `.simkiln-${randomBytes(6).toString('hex')}.tmp`);
  mkdirSync(dirname(path), { recursive: true });
  if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) throw new Error(`${path} is a folder`);
  staged.set(path, temporary);
  writeFileSync(temporary, bytes);
}

/** Writes all the files before it renames any, in order, so that a full disk harms none of the old ones. */
function writeTogether(files: readonly OutputFile[]): void {
  const staged = new Map<string, string>();
  try {
    for (const { path, bytes } of files) stage(path, bytes, staged);
    for (const [path, temporary] of staged) {
      renameSync(temporary, path);
      staged.delete(path);
    }
  } finally {
    for (const temporary of staged.values()) rmSync(temporary, { force: true });
  }
}

export function writeAtomically(path: string, bytes: Uint8Array): void {
  writeTogether([{ path, bytes }]);
}

export function realPath(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return path;
  }
}

/** Deletes what an earlier run wrote and this one did not, unless someone has edited it or still needs it. */
function removeLeftovers(output: string, earlier: readonly FileRecord[], stamp: Stamp): void {
  const pathsOf = ({ inputs, outputs }: Stamp): string[] => [...inputs, ...outputs].map(({ path }) => path);
  const current = new Set(pathsOf(stamp));
  const leftovers = earlier.filter(({ path }) => !current.has(path) && path.startsWith(dirname(output) + sep));
  if (leftovers.length === 0) return;
  const needed = new Set(neighbouringStamps(output).flatMap(pathsOf));
  for (const record of leftovers) if (!needed.has(record.path) && confirm(record)) rmSync(record.path);
}

/**
 * Puts an output on disk: its companions, then the main file, then the stamp. An interrupted run leaves the old stamp,
 * whose hashes no longer match. Returns the absolute paths, the main file first.
 */
export function publish(output: string, files: readonly OutputFile[], origin: Omit<Stamp, 'outputs'>): string[] {
  const placed = files.map(({ path, bytes }) => ({ path: join(dirname(output), path), bytes }));
  const stamp = { ...origin, outputs: placed.map(({ path, bytes }) => ({ path, sha256: sha256(bytes), stat: null })) };

  const inputs = new Map(origin.inputs.map((input) => [realPath(input.path), input.sha256]));
  const changed = placed.filter(({ path }, index) => {
    const inputHash = inputs.get(realPath(path));
    if (inputHash === undefined || inputHash === stamp.outputs[index].sha256) return inputHash === undefined;
    fail('output-is-input', 'this input would be overwritten', { file: path }, 'Choose another output.');
  });

  const earlier = readStamp(output)?.outputs ?? [];
  try {
    writeTogether([...changed.reverse(), { path: stampPath(output), bytes: encodeStamp(stamp, output) }]);
    removeLeftovers(output, earlier, stamp);
  } catch (error) {
    const hint = 'Check that the folder can be written to, and that the disk has room.';
    fail('write-failed', `the output cannot be written: ${systemReason(error)}`, { file: output }, hint);
  }
  return placed.map(({ path }) => path);
}
