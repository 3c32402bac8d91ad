// Questions about the machine, each narrow enough that an unrelated new file does not change its answer.
// The cache asks them again to tell whether a conversion would find the same files.
import { readdirSync, readFileSync, statSync, type Dirent } from 'node:fs';
import { basename, delimiter, join, relative, resolve } from 'node:path';
import { sha256 } from './files.js';
import { childOf } from './paths.js';
import { decodeText } from './text.js';

export type LookupKind =
  'type' | 'env' | 'spelling' | 'package-name' | 'package-below' | 'package-installed' | 'matches' | 'cwd' | 'location';

export interface Lookup {
  kind: LookupKind;
  subject: string;
  name: string;
  result: string | null;
}

export const SEARCH_VARIABLES = ['ROS_PACKAGE_PATH', 'AMENT_PREFIX_PATH', 'GZ_SIM_RESOURCE_PATH', 'GAZEBO_MODEL_PATH'];

const SEARCH_DEPTH = 3;
const SEARCH_FOLDERS = 2000;
const NEVER_SEARCHED = /^(\..*|node_modules|build|log|out)$/;

function typeOf(path: string): string | null {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    return stats?.isFile() ? 'file' : stats?.isDirectory() ? 'folder' : null;
  } catch {
    return null;
  }
}

function entries(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
  } catch {
    return [];
  }
}

/** The entry of `folder` that is `name` but for letter case and Unicode form. */
function spelling(folder: string, name: string): string | null {
  const fold = (text: string): string => text.normalize().toLowerCase();
  const alike = entries(folder).filter((entry) => fold(entry.name) === fold(name));
  return (alike.find((entry) => entry.name === name) ?? alike.at(0))?.name ?? null;
}

/** The entries of `folder` that match a regular expression, joined by slashes. */
function matches(folder: string, pattern: string): string {
  const expression = new RegExp(pattern, 's');
  return entries(folder)
    .flatMap(({ name }) => (expression.test(name) ? name : []))
    .join('/');
}

/** The name that the folder's `package.xml` declares. */
function packageName(folder: string): string | null {
  const manifest = childOf(folder, 'package.xml');
  if (typeOf(manifest) !== 'file') return null;
  try {
    const plain = readFileSync(manifest, 'utf8');
    const text = (/[\0\ufffd]/.test(plain) ? decodeText(readFileSync(manifest)).text : plain).replace(
      /<!--.*?(-->|$)/gs,
      '',
    );
    return /<name\s*>([^<]*)</.exec(text)?.[1].trim() ?? null;
  } catch {
    return null;
  }
}

/** The nearest folder under `top` that declares the package, or failing that is named after it; relative to `top`. */
function packageBelow(top: string, name: string): string | null {
  let namesake: string | null = null;
  const queue = [{ folder: top, depth: 0 }];
  for (const { folder, depth } of queue) {
    const declared = packageName(folder);
    if (declared === name) return relative(top, folder);
    // Packages do not nest.
    if (declared !== null || depth === SEARCH_DEPTH) continue;
    for (const entry of entries(folder)) {
      const path = join(folder, entry.name);
      if (NEVER_SEARCHED.test(entry.name)) continue;
      if (!entry.isDirectory() && !(entry.isSymbolicLink() && typeOf(path) === 'folder')) continue;
      if (entry.name === name) namesake ??= relative(top, path);
      if (queue.length < SEARCH_FOLDERS || entry.name === name) queue.push({ folder: path, depth: depth + 1 });
    }
  }
  return namesake;
}

function searchPath(variable: string): string[] {
  return (process.env[variable] ?? '')
    .split(delimiter)
    .filter(Boolean)
    .map((entry) => resolve(entry));
}

/** Where the search paths of ROS and Gazebo have the package. */
function installedPackage(name: string): string | undefined {
  const [workspaces, prefixes, ...modelFolders] = SEARCH_VARIABLES.map(searchPath);
  for (const entry of workspaces) {
    const below = packageBelow(entry, name);
    if (below !== null) return join(entry, below);
    if (basename(entry) === name) return entry;
  }
  return [
    ...prefixes.map((prefix) => join(prefix, 'share', name)),
    ...modelFolders.flat().map((entry) => join(entry, name)),
  ].find((folder) => typeOf(folder) === 'folder');
}

export function answer(kind: LookupKind, subject: string, name: string): string | null {
  switch (kind) {
    case 'type':
      return typeOf(subject);
    case 'env':
      // A stamp may be published, and the value may be a secret.
      return Object.hasOwn(process.env, subject) ? sha256(process.env[subject] ?? '') : null;
    case 'spelling':
      return spelling(subject, name);
    case 'package-name':
      return packageName(subject);
    case 'package-below':
      return packageBelow(subject, name);
    case 'package-installed': {
      // Seen from the subject, so that two workspaces which are laid out alike give one answer.
      const found = installedPackage(name);
      return found === undefined ? null : relative(subject, found);
    }
    case 'matches':
      return matches(subject, name);
    case 'cwd':
      return process.cwd();
    case 'location':
      // A stamp's subjects move with it and its results do not, so this answer changes when the folder moves.
      return subject;
  }
}
