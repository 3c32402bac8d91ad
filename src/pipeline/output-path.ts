import { statSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { extensionOf, OUTPUT_EXTENSIONS } from '../formats/registry.js';
import { fail } from '../support/diagnostics.js';
import { isRemote } from '../support/remote.js';

/** An absolute path, or an address. */
export function resolveInput(input: string): string {
  return isRemote(input) ? input : resolve(input);
}

/** The file name without its extension, or both of them for `arm.urdf.xacro`. */
export function stemOf(path: string): string {
  return basename(isRemote(path) ? path.replace(/[?#].*/, '') : path).replace(/(?<=.)(\.urdf)?\.[^.]*$/i, '');
}

function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}

/** The absolute path of the main output file, from a file, a folder or nothing. */
export function resolveOutput(output: string | undefined, stem: string): string {
  if (output === undefined) return resolve('out', stem, `${stem}.usda`);
  const extension = extensionOf(output);
  // A version number, as in `arm-1.2`, is no extension.
  if (/[\\/]$/.test(output) || !/^\.[a-z]/.test(extension) || isFolder(output)) {
    return resolve(join(output, `${stem}.usda`));
  }
  if (OUTPUT_EXTENSIONS.includes(extension)) return resolve(output);
  const hint = `End the output in one of ${OUTPUT_EXTENSIONS.join(', ')}, or in a slash if it is a folder.`;
  fail('usage', `simkiln cannot write ${extension} files`, undefined, hint);
}
