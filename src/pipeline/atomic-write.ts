import { randomUUID } from 'node:crypto';
import { copyFileSync, mkdirSync, readdirSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { OutputFile } from '../formats/format.js';

export const TEMPORARY_NAME = /^\.simkiln-[0-9a-f-]+\.tmp$/;
// No live writer is this slow, even on another machine.
const ABANDONED_MS = 3_600_000;

const temporaryIn = (folder: string): string => join(folder, `.simkiln-${randomUUID()}.tmp`);

function moveIntoPlace(temporary: string, path: string): void {
  try {
    renameSync(temporary, path);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EXDEV') throw error;
    // The folder is a link to another disk.
    const beside = temporaryIn(dirname(path));
    try {
      copyFileSync(temporary, beside);
      renameSync(beside, path);
    } finally {
      for (const copy of [beside, temporary]) rmSync(copy, { force: true });
    }
  }
}

/** Writes all the files in `staging` before it moves any, in order, so that a full disk harms none of the old ones. */
export function writeTogether(files: readonly OutputFile[], staging: string): void {
  const staged = new Map<string, string>();
  try {
    for (const folder of new Set([staging, ...files.map(({ path }) => dirname(path))])) {
      mkdirSync(folder, { recursive: true });
    }
    for (const { path, bytes } of files) {
      if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) throw new Error(`${path} is a folder`);
      const temporary = temporaryIn(staging);
      staged.set(path, temporary);
      writeFileSync(temporary, bytes);
    }
    for (const [path, temporary] of staged) {
      moveIntoPlace(temporary, path);
      staged.delete(path);
    }
  } finally {
    for (const temporary of staged.values()) rmSync(temporary, { force: true });
  }
}

export function writeAtomically(path: string, bytes: Uint8Array): void {
  writeTogether([{ path, bytes }], dirname(path));
}

export function isAbandoned(temporary: string): boolean {
  return Date.now() - (statSync(temporary, { throwIfNoEntry: false })?.mtimeMs ?? Infinity) > ABANDONED_MS;
}

/** Deletes what killed runs left half written. */
export function sweep(staging: string): void {
  for (const name of readdirSync(staging)) {
    if (TEMPORARY_NAME.test(name) && isAbandoned(join(staging, name))) rmSync(join(staging, name), { force: true });
  }
}
