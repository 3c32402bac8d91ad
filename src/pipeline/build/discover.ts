import { basename, dirname } from 'node:path';
import { ASSET_READERS, extensionOf, MESH_READERS } from '../../formats/registry.js';
import { mapValues } from '../../support/collections.js';
import { ancestors } from '../../support/paths.js';
import { mentionsOf, type Mentions } from './mentions.js';
import { PathIndex } from './path-index.js';

export interface Discovery {
  assets: string[];
  /** Files that simkiln could read, but that belong to an asset. */
  parts: string[];
}

/** The files that others lead to. Those that only lead to each other are nobody's parts, and so fail as assets. */
function mentionedIn(readable: ReadonlyMap<string, Mentions>): Set<string> {
  const index = new PathIndex(readable.keys());
  const leadsTo = mapValues(readable, ({ paths }, from) =>
    [...new Set(paths)].flatMap((typed) => index.meaningOf(typed, from) ?? []).filter((path) => path !== from),
  );
  const named = new Set([...leadsTo.values()].flat());
  const roots = [...readable].filter(([path, { standsAlone }]) => standsAlone === 'always' || !named.has(path));
  const reached = new Set(roots.flatMap(([path]) => leadsTo.get(path) ?? []));
  for (const path of reached) for (const next of leadsTo.get(path) ?? []) reached.add(next);
  for (const path of named) if (MESH_READERS.has(extensionOf(path))) reached.add(path);
  return reached;
}

/** The meshes of ROS packages that hold xacro, which may compute their names. */
function meshesOfXacro(files: readonly string[], readable: ReadonlyMap<string, Mentions>): string[] {
  const packages = new Set(files.filter((path) => basename(path) === 'package.xml').map(dirname));
  const packageOf = (path: string): string[] =>
    ancestors(dirname(path))
      .filter((at) => packages.has(at))
      .slice(0, 1);
  const withXacro = new Set(
    [...readable].flatMap(([path, { computesPaths }]) => (computesPaths ? packageOf(path) : [])),
  );
  if (withXacro.size === 0) return [];
  return files.filter((path) => MESH_READERS.has(extensionOf(path)) && withXacro.has(packageOf(path)[0]));
}

/** Tells the assets among a folder's files from their meshes, includes and layers. */
export async function discover(files: readonly string[]): Promise<Discovery> {
  const readable = new Map<string, Mentions>();
  for (const path of files) if (ASSET_READERS.has(extensionOf(path))) readable.set(path, await mentionsOf(path));
  const owned = new Set([...mentionedIn(readable), ...meshesOfXacro(files, readable)]);

  const found: Discovery = { assets: [], parts: [] };
  for (const [path, { standsAlone }] of readable) {
    if (standsAlone === 'always' || (standsAlone !== 'never' && !owned.has(path))) found.assets.push(path);
    else if (owned.has(path) || extensionOf(path) !== '.xml') found.parts.push(path);
  }
  return found;
}
