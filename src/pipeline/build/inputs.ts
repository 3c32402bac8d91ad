import { basename, resolve } from 'node:path';
import picomatch from 'picomatch';
import { answer } from '../../support/lookups.js';
import { portablePath } from '../../support/paths.js';
import { discover, type Discovery } from './discover.js';
import type { SourceTree } from './tree.js';

export type PathTest = (path: string) => boolean;

function matcher(source: string, glob: string): PathTest {
  const { base, glob: rest } = picomatch.scan(glob, { unescape: true });
  const top = resolve(source, base);
  if (rest === '') return (path) => path === top;
  const matches = picomatch(rest);
  return (path) => matches(portablePath(top, path));
}

/** Whether a path, or a folder above it, matches one of the globs. */
export function exclusion(source: string, globs: readonly string[]): PathTest {
  const tests = globs.flatMap((glob) => [glob, `${glob.replace(/\/$/, '')}/**`]).map((glob) => matcher(source, glob));
  return (path) => tests.some((test) => test(path));
}

/** Whether a glob may match something in a folder, by the folder's name and level. */
function folderTest(glob: string): (name: string, level: number) => boolean {
  // A slash within a group makes the levels uncertain.
  if (/[{(][^})]*\//.test(glob)) return () => true;
  const segments = glob.split('/');
  const open = segments.findIndex((segment) => segment.includes('**'));
  const tests = segments.slice(0, open).map((segment) => picomatch(segment || '*'));
  return (name, level) => tests.at(level)?.(name) ?? open !== -1;
}

/**
 * The inputs that a file, a folder or a glob stands for, but for those in excluded folders. A file that is missing is an
 * input all the same, and fails.
 */
export async function findInputs(
  typed: string,
  source: string,
  tree: SourceTree,
  isExcluded: PathTest,
): Promise<Discovery> {
  const path = resolve(source, typed);
  const type = answer('type', path, '');
  if (type === 'folder') {
    // An excluded robot still owns its meshes, so only whole folders are passed over.
    return discover(tree.filesBelow(path, (folder) => !isExcluded(folder)));
  }
  const { base, glob, isGlob } = picomatch.scan(typed, { unescape: true });
  if (type === 'file' || !isGlob) return { assets: [path], parts: [] };
  const mayMatch = folderTest(glob);
  const files = tree.filesBelow(
    resolve(source, base),
    (folder, level) => mayMatch(basename(folder), level) && !isExcluded(folder),
  );
  return { assets: files.filter(matcher(source, typed)), parts: [] };
}
