// A stamp records how an output was made. It lives in `.simkiln/` beside the output, and holds paths relative to the
// output's folder, so that a checkout can move.
import { readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { sha256, type FileRecord } from '../support/files.js';
import { placedAt, seenFrom, type Provenance } from './provenance.js';
import { portablePath, type Recipe } from './recipe.js';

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
  return join(dirname(output), STAMP_FOLDER, `${basename(output)}.json`);
}

export function encodeStamp(stamp: Stamp, output: string): Uint8Array {
  const folder = dirname(output);
  const outputs = stamp.outputs.map((record) => ({ ...record, path: portablePath(folder, record.path) }));
  const content = { key: stamp.key, recipe: stamp.recipe, ...seenFrom(folder, stamp), outputs };
  return Buffer.from(JSON.stringify({ checksum: sha256(JSON.stringify(content)), ...content }));
}

/** Undefined if there is none, or it is damaged. */
export function readStamp(output: string): Stamp | undefined {
  const folder = dirname(output);
  try {
    const { checksum, ...content } = JSON.parse(readFileSync(stampPath(output), 'utf8')) as Stamp & {
      checksum: string;
    };
    if (checksum !== sha256(JSON.stringify(content))) return undefined;
    const outputs = content.outputs.map((record) => ({ ...record, path: resolve(folder, record.path) }));
    return { ...content, ...placedAt(folder, content), outputs };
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
