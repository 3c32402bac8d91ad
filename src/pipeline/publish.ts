import { rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { OutputFile } from '../formats/format.js';
import type { Confinement } from '../support/confinement.js';
import { fail } from '../support/diagnostics.js';
import { confirm, sha256, systemReason, type FileRecord } from '../support/files.js';
import { isInside, realPath } from '../support/paths.js';
import { sweep, writeTogether } from './atomic-write.js';
import { encodeStamp, readStamp, STAMP_FOLDER, stampPath, stampsIn, type Stamp } from './stamp.js';

export interface Placed {
  stamp: Stamp;
  /** What an earlier run wrote and this one did not. */
  leftovers: FileRecord[];
}

const pathsOf = ({ inputs, outputs }: Stamp): string[] => [...inputs, ...outputs].map(({ path }) => path);

export function recordsOf(output: string, files: readonly OutputFile[]): FileRecord[] {
  return files.map(({ path, bytes }) => ({ path: join(dirname(output), path), sha256: sha256(bytes), stat: null }));
}

/** Under a root, an output folder is as little to be trusted as the input: no link in it may lead the files elsewhere. */
export function requireNoEscape(confinement: Confinement | undefined, paths: readonly string[]): void {
  const [main] = paths;
  const folders = [
    ...paths.map(dirname),
    ...['staging', 'colliders'].map((name) => join(dirname(stampPath(main)), name)),
  ];
  for (const folder of new Set(folders))
    if (confinement?.seemsInside(folder)) confinement.require(folder, { file: main });
}

/** Deletes the leftovers of the outputs in a folder, unless someone has edited them or still needs them. */
export function removeLeftovers(folder: string, leftovers: readonly FileRecord[]): void {
  if (leftovers.length === 0) return;
  try {
    const needed = new Set(stampsIn(folder).flatMap(pathsOf));
    for (const record of leftovers)
      if (!needed.has(record.path) && confirm(record)) rmSync(record.path, { force: true });
  } catch {
    // The output is whole, and nothing refers to what stays behind.
  }
}

/**
 * Puts an output on disk: its companions, then the main file, then the stamp. An interrupted run leaves the old stamp,
 * whose hashes no longer match.
 */
export function place(output: string, files: readonly OutputFile[], origin: Omit<Stamp, 'outputs'>): Placed {
  const folder = dirname(output);
  const stamp = { ...origin, outputs: recordsOf(output, files) };

  const stray = stamp.outputs.find(({ path }) => !isInside(folder, path));
  if (stray) throw new Error(`${stray.path} is not inside the output's folder`);

  const inputs = new Map(origin.inputs.map((input) => [realPath(input.path), input.sha256]));
  const changed = stamp.outputs.flatMap(({ path, sha256: hash }, index) => {
    const inputHash = inputs.get(realPath(path));
    if (inputHash === undefined) return { path, bytes: files[index].bytes };
    if (inputHash === hash) return [];
    return fail('output-is-input', 'this input would be overwritten', { file: path }, 'Choose another output.');
  });

  const earlier = readStamp(output)?.outputs ?? [];
  try {
    const staging = join(folder, STAMP_FOLDER, 'staging');
    writeTogether([...changed.reverse(), { path: stampPath(output), bytes: encodeStamp(stamp, output) }], staging);
    sweep(staging);
  } catch (error) {
    const hint = 'Check that the folder can be written to, and that the disk has room.';
    fail('write-failed', `the output cannot be written: ${systemReason(error)}`, { file: output }, hint);
  }
  const current = new Set(pathsOf(stamp));
  return {
    stamp,
    leftovers: earlier.filter(({ path }) => !current.has(path) && isInside(realPath(folder), realPath(path))),
  };
}

/** Places an output and tidies up after the last one. Returns the absolute paths, the main file first. */
export function publish(output: string, files: readonly OutputFile[], origin: Omit<Stamp, 'outputs'>): string[] {
  const { stamp, leftovers } = place(output, files, origin);
  removeLeftovers(dirname(output), leftovers);
  return stamp.outputs.map(({ path }) => path);
}
