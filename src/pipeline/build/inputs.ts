import { resolve } from 'node:path';
import picomatch from 'picomatch';
import { answer } from '../../support/lookups.js';
import { portablePath } from '../recipe.js';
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

/** The inputs that a file, a folder or a glob stands for. A file that is missing is an input all the same, and fails. */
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
    const isExcludedFolder: PathTest = (inner) => isExcluded(inner) && answer('type', inner, '') === 'folder';
    const { assets, parts } = await discover(tree.filesBelow(path, isExcludedFolder));
    return { assets: assets.filter((asset) => !isExcluded(asset)), parts };
  }
  const { base, glob, isGlob } = picomatch.scan(typed, { unescape: true });
  if (type === 'file' || !isGlob) return { assets: [path], parts: [] };
  const depth = glob.includes('**') ? Infinity : glob.split('/').length;
  return {
    assets: tree.filesBelow(resolve(source, base), isExcluded, depth).filter(matcher(source, typed)),
    parts: [],
  };
}
