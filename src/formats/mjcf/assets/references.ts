import { dirname } from 'node:path';
import { fail } from '../../../support/diagnostics.js';
import type { ReadContext } from '../../format.js';
import type { Spec } from '../spec.js';
import { locationOf, text } from '../values.js';

/** The file that an attribute names: under the compiler's folder for its kind, or else beside the file that names it. */
export function locateFile(spec: Spec, attribute: string, context: ReadContext): string | undefined {
  const typed = text(spec, attribute);
  if (!typed) return undefined;
  const { folder, meshDir, textureDir, stripPath } = spec.compiler;
  const kind = spec.tag === 'texture' ? 'texture' : 'mesh';
  const folders = [context.files.resolve(folder, (kind === 'mesh' ? meshDir : textureDir).replaceAll('\\', '/'))];
  if (!stripPath && dirname(spec.file) !== folder) folders.push(dirname(spec.file));
  return context.locate(kind, stripPath ? typed.replace(/^.*[\\/]/s, '') : typed, locationOf(spec), folders);
}

/** Gives up on an asset. `problem` continues a sentence whose subject is the asset. */
export function reject(spec: Spec, problem: string, hint: string): never {
  fail('invalid-value', `${spec.tag} "${spec.name}" ${problem}`, locationOf(spec), hint);
}
