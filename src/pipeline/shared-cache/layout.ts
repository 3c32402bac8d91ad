// Every file of the store is named by a hash and appears by a rename, so writers need no lock.
//
//   files/ab/<hash of the content>                  one file of an output
//   outputs/ab/<key>/<hash of the content>          an entry: what was read, and which files came of it
//   colliders/<key>                                 a baked collider
import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { sha256 } from '../../support/files.js';
import type { Provenance } from '../provenance.js';

export const HASH_NAME = /^[0-9a-f]{64}$/;

/** Its paths are seen from the input's folder, and those of `outputs` from the output's. */
export interface Entry extends Provenance {
  outputs: { path: string; sha256: string }[];
}

export const filePath = (root: string, hash: string): string => join(root, 'files', hash.slice(0, 2), hash);
export const entryFolder = (root: string, key: string): string => join(root, 'outputs', key.slice(0, 2), key);
export const colliderFolder = (root: string): string => join(root, 'colliders');

export function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

/** The content of a file that is named after it. */
export function readVerified(path: string): Buffer | 'missing' | 'damaged' {
  try {
    const bytes = readFileSync(path);
    return sha256(bytes) === basename(path) ? bytes : 'damaged';
  } catch {
    return 'missing';
  }
}

const isList = (value: unknown, keys: readonly string[]): boolean =>
  Array.isArray(value) &&
  value.every((item: Record<string, unknown> | null) => keys.every((key) => typeof item?.[key] === 'string'));

const staysInFolder = (path: string): boolean => !/^$|^[\\/]|^[a-z]:|(^|[\\/])\.\.([\\/]|$)/i.test(path);

export function readEntry(path: string): Entry | 'missing' | 'damaged' {
  const bytes = readVerified(path);
  if (typeof bytes === 'string') return bytes;
  try {
    const entry = JSON.parse(bytes.toString()) as Entry;
    const isSound =
      isList(entry.inputs, ['path', 'sha256']) &&
      isList(entry.lookups, ['kind', 'subject', 'name']) &&
      isList(entry.diagnostics, ['severity', 'code', 'message']) &&
      entry.outputs.length > 0 &&
      entry.outputs.every((file) => staysInFolder(file.path) && HASH_NAME.test(file.sha256));
    return isSound ? entry : 'damaged';
  } catch {
    return 'damaged';
  }
}
