import { readdirSync } from 'node:fs';
import { basename, dirname, join, sep } from 'node:path';
import { ancestors } from '../support/paths.js';
import { mentionsOf } from './build/mentions.js';

const XML_NAME = /\.(urdf|xacro|mjcf|xml)$/i;

/** Its own folder, and those above it inside the working folder. */
function foldersAbove(path: string): string[] {
  const folders = ancestors(dirname(path));
  return folders.slice(0, Math.max(folders.indexOf(process.cwd()), 0) + 1);
}

function filesIn(folder: string): string[] {
  try {
    return readdirSync(folder)
      .sort()
      .map((name) => join(folder, name));
  } catch {
    return [];
  }
}

function mayMean(typed: string, path: string): boolean {
  // What follows the package or the last substitution, as in $(find arm)/urdf/hand.xacro.
  const ending = typed.replace(/^.*[)}]|^package:\/\/[^/]*/s, '').replace(/^(\.{0,2}\/)+/, '');
  return basename(ending) === basename(path) && path.replaceAll(sep, '/').endsWith(`/${ending}`);
}

/** The descriptions that name a file, in its folder or above it. */
export async function includersOf(path: string): Promise<string[]> {
  const includers: string[] = [];
  for (const file of foldersAbove(path).flatMap(filesIn)) {
    if (file === path || !XML_NAME.test(file)) continue;
    if ((await mentionsOf(file)).paths.some((typed) => mayMean(typed, path))) includers.push(file);
  }
  return includers;
}
