// A stamp records how an output was made. It lives in `.simkiln/` beside the output, and holds paths relative to the
// output's folder, so that a checkout can move.
import { readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import type { Diagnostic } from '../support/diagnostics.js';
import { sha256, type FileRecord } from '../support/files.js';
import type { Lookup } from '../support/lookups.js';

export interface Stamp {
  /** Covers the build, the input's path and the options. Empty for an output that no input vouches for. */
  key: string;
  inputs: FileRecord[];
  lookups: Lookup[];
  /** The main file first. */
  outputs: FileRecord[];
  diagnostics: Diagnostic[];
}

const STAMP_FOLDER = '.simkiln';

export function stampPath(output: string): string {
  return join(dirname(output), STAMP_FOLDER, `${basename(output)}.json`);
}

function mapPaths(stamp: Stamp, change: (path: string) => string): Stamp {
  const moved = (record: FileRecord): FileRecord => ({ ...record, path: change(record.path) });
  return {
    key: stamp.key,
    inputs: stamp.inputs.map(moved),
    outputs: stamp.outputs.map(moved),
    lookups: stamp.lookups.map((item) => (item.kind === 'env' ? item : { ...item, subject: change(item.subject) })),
    diagnostics: stamp.diagnostics.map((item) => (item.file === null ? item : { ...item, file: change(item.file) })),
  };
}

export function encodeStamp(stamp: Stamp, output: string): Uint8Array {
  const content = mapPaths(stamp, (path) => relative(dirname(output), path));
  return Buffer.from(JSON.stringify({ checksum: sha256(JSON.stringify(content)), ...content }));
}

/** Undefined if there is none, or it is damaged. */
export function readStamp(output: string): Stamp | undefined {
  try {
    const { checksum, ...content } = JSON.parse(readFileSync(stampPath(output), 'utf8')) as Stamp & {
      checksum: string;
    };
    if (checksum !== sha256(JSON.stringify(content))) return undefined;
    return mapPaths(content, (path) => resolve(dirname(output), path));
  } catch {
    return undefined;
  }
}

/** The stamps of the other outputs in the same folder. */
export function neighbouringStamps(output: string): Stamp[] {
  const folder = dirname(output);
  return readdirSync(join(folder, STAMP_FOLDER))
    .map((name) => join(folder, basename(name, '.json')))
    .flatMap((other) => (other === output ? [] : (readStamp(other) ?? [])));
}
