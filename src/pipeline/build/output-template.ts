import { dirname, extname, join, relative } from 'node:path';
import { extensionOf, OUTPUT_EXTENSIONS } from '../../formats/registry.js';
import { fail, type SourceLocation } from '../../support/diagnostics.js';
import { isInside } from '../../support/paths.js';
import { stemOf } from '../output-path.js';

export interface Folders {
  source: string;
  out: string;
}

const PARTS = new Map<string, (input: string, source: string) => string>([
  ['dir', (input, source) => relative(source, dirname(input))],
  ['stem', stemOf],
  ['ext', (input) => extname(input).slice(1).toLowerCase()],
]);

/** The absolute path that a template such as `{dir}/{stem}.usda` gives for an input. */
export function outputFor(template: string, input: string, { source, out }: Folders, at?: SourceLocation): string {
  const reject = (problem: string, hint: string): never =>
    fail('invalid-option', `output "${template}" ${problem}`, at, hint);
  const filled = template.replace(/\{([^{}]*)\}/g, (typed, name: string) => {
    const part = PARTS.get(name) ?? reject(`has an unknown part ${typed}`, 'Use {dir}, {stem} or {ext}.');
    if (name === 'dir' && !isInside(source, input)) {
      reject(`has no {dir} for an input outside ${source}`, 'Set source to a folder that holds the inputs.');
    }
    return part(input, source);
  });
  if (!OUTPUT_EXTENSIONS.includes(extensionOf(filled))) {
    reject('is in no format that simkiln writes', `End it in one of ${OUTPUT_EXTENSIONS.join(', ')}.`);
  }
  const output = join(out, filled);
  if (/^([\\/]|[a-z]:)/i.test(template) || !isInside(out, output)) {
    reject('is not inside the output folder', 'Give a path from that folder, and choose the folder with out.');
  }
  return output;
}
