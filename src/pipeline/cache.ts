import { dirname, relative, resolve } from 'node:path';
import type { Config } from '../schemas/options.js';
import { confirm, sha256, type FileRecord } from '../support/files.js';
import { answer } from '../support/lookups.js';
import { BUILD_FINGERPRINT } from './fingerprint.js';
import { writeAtomically } from './publish.js';
import { encodeStamp, readStamp, stampPath, type Stamp } from './stamp.js';

/** Everything but file contents that decides an output's bytes. `options` must be in normal form. */
export function cacheKey(input: string, output: string, { force, strict, packages, ...options }: Config): string {
  const fromOutput = (path: string): string => relative(dirname(output), resolve(path));
  const mapped = Object.entries(packages ?? {}).map(([name, path]) => `${name}\0${fromOutput(path)}`);
  return sha256(JSON.stringify([BUILD_FINGERPRINT, fromOutput(input), mapped.sort(), options]));
}

function confirmAll(records: readonly FileRecord[]): FileRecord[] | undefined {
  const confirmed: FileRecord[] = [];
  for (const record of records) {
    const current = confirm(record);
    if (!current) return undefined;
    confirmed.push(current);
  }
  return confirmed;
}

/** The stamp of `output`, if converting again would give the same files. */
export function findUpToDate(output: string, key: string): Stamp | undefined {
  const stamp = readStamp(output);
  if (stamp?.key !== key || stamp.outputs[0].path !== output) return undefined;
  if (stamp.lookups.some(({ kind, subject, name, result }) => answer(kind, subject, name) !== result)) return undefined;
  const inputs = confirmAll(stamp.inputs);
  const outputs = inputs && confirmAll(stamp.outputs);
  if (!inputs || !outputs) return undefined;

  const before = new Set([...stamp.inputs, ...stamp.outputs]);
  if ([...inputs, ...outputs].some((record) => !before.has(record))) {
    try {
      writeAtomically(stampPath(output), encodeStamp({ ...stamp, inputs, outputs }, output));
    } catch {
      // Saving the new times only spares the next run some hashing. A read-only folder is still up to date.
    }
  }
  return stamp;
}
