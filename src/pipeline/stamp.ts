// A stamp records how an output was made. It lives in `.simkiln/` beside the output, and holds paths relative to the
// output's folder, so that a checkout can move.
import { readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { sha256, type FileRecord } from '../support/files.js';
import { childOf, pathFrom, portablePath } from '../support/paths.js';
import { placedAt, seenFrom, type Provenance } from './provenance.js';
import type { Recipe } from './recipe.js';

export interface Stamp extends Provenance {
  /** Covers the build, the input's path and the options. Empty for an output that no input vouches for. */
  key: string;
  /** What the key was made of, to tell which part has changed. */
  recipe?: Recipe;
  /** The main file first. */
  outputs: FileRecord[];
}

export const STAMP_FOLDER = '.simkiln';

export function stampPath(output: string): string {
  return childOf(childOf(dirname(output), STAMP_FOLDER), `${basename(output)}.json`);
}

/** JSON whose first key is a checksum of the text after it. */
const sealed = (rest: string): string => `{"checksum":"${sha256(rest)}",${rest}`;
const SEAL_LENGTH = '{"checksum":"",'.length + 64;

export function encodeStamp(stamp: Stamp, output: string): Uint8Array {
  const folder = dirname(output);
  const outputs = stamp.outputs.map((record) => ({ ...record, path: portablePath(folder, record.path) }));
  const content = { key: stamp.key, recipe: stamp.recipe, ...seenFrom(folder, stamp), outputs };
  return Buffer.from(sealed(JSON.stringify(content).slice(1)));
}

/** Undefined if there is none, or it is damaged. */
export function readStamp(output: string): Stamp | undefined {
  const folder = dirname(output);
  try {
    const text = readFileSync(stampPath(output), 'utf8');
    if (text !== sealed(text.slice(SEAL_LENGTH))) return undefined;
    const stamp = JSON.parse(text) as Stamp;
    for (const record of stamp.outputs) record.path = pathFrom(folder, record.path);
    return Object.assign(stamp, placedAt(folder, stamp));
  } catch {
    return undefined;
  }
}

/** The stamps of all the outputs in a folder. */
export function stampsIn(folder: string): Stamp[] {
  return readdirSync(join(folder, STAMP_FOLDER))
    .filter((name) => name.endsWith('.json'))
    .flatMap((name) => readStamp(join(folder, basename(name, '.json'))) ?? []);
}
