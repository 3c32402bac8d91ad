// What a conversion saw and said, and how to carry that to a checkout at another path.
import { resolve, sep } from 'node:path';
import type { Diagnostic } from '../support/diagnostics.js';
import type { FileRecord } from '../support/files.js';
import type { Lookup } from '../support/lookups.js';
import { ancestors, pathFrom, portablePath } from '../support/paths.js';

export interface Provenance {
  inputs: FileRecord[];
  lookups: Lookup[];
  diagnostics: Diagnostic[];
}

type Change = (text: string) => string;

function changePaths({ inputs, lookups, diagnostics }: Provenance, path: Change, prose: Change): Provenance {
  return {
    inputs: inputs.map(({ path: place, sha256, stat }) => ({ path: path(place), sha256, stat })),
    lookups: lookups.map(({ kind, subject, name, result }) => ({
      kind,
      subject: kind === 'env' ? subject : path(subject),
      name,
      result,
    })),
    diagnostics: diagnostics.map(({ severity, code, message, file, line, hint, ...rest }) => ({
      severity,
      code,
      message: prose(message),
      file: file === null ? null : path(file),
      line,
      hint: hint && prose(hint),
      ...rest,
    })),
  };
}

/** With paths relative to `folder`. In messages, a mark stands for the folder that many levels above it. */
export function seenFrom(folder: string, provenance: Provenance): Provenance {
  const above = ancestors(folder).slice(0, -1);
  const mark: Change = (text) =>
    above.reduce((marked, ancestor, level) => marked.replaceAll(ancestor + sep, `\0${level}\0`), text);
  return changePaths(provenance, (path) => portablePath(folder, path), mark);
}

/** Undoes `seenFrom`. */
export function placedAt(folder: string, provenance: Provenance): Provenance {
  const unmark: Change = (text) =>
    text.replace(/\0(\d{1,3})\0/g, (_, level: string) => resolve(folder, '../'.repeat(Number(level))) + sep);
  return changePaths(provenance, (path) => pathFrom(folder, path), unmark);
}
