import { realpathSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';

/** `folder`, then each folder above it. */
export function ancestors(folder: string): string[] {
  const found = [folder];
  for (let at = folder; dirname(at) !== at; at = dirname(at)) found.push(dirname(at));
  return found;
}

/** Whether `path` is `folder` or lies below it. Both are in normal form. */
export function isInside(folder: string, path: string): boolean {
  if (path.startsWith(folder + sep)) return true;
  const way = relative(folder, path);
  return way !== '..' && !way.startsWith(`..${sep}`) && !isAbsolute(way);
}

/** With every link followed, as far as the path exists. */
export function realPath(path: string): string {
  const missing: string[] = [];
  for (let at = path; dirname(at) !== at; at = dirname(at)) {
    try {
      return join(realpathSync.native(at), missing.reverse().join(sep));
    } catch {
      missing.push(basename(at));
    }
  }
  return path;
}

/** `join`, for a folder in normal form and a plain name. A large build does this too often to normalise each time. */
export function childOf(folder: string, name: string): string {
  return folder.endsWith(sep) ? folder + name : folder + sep + name;
}

/** The way from `folder` to `path`, spelt alike on every system. Both are in normal form. */
export function portablePath(folder: string, path: string): string {
  const way = path.startsWith(folder + sep) ? path.slice(folder.length + 1) : relative(folder, path);
  return sep === '/' ? way : way.replaceAll(sep, '/');
}

/** Undoes `portablePath`. */
export function pathFrom(folder: string, way: string): string {
  if (sep !== '/' || way.startsWith('/') || way.endsWith('.') || way === '') return resolve(folder, way);
  let [end, start] = [folder.length, 0];
  for (; way.startsWith('../', start); start += 3) end = Math.max(folder.lastIndexOf('/', end - 1), 0);
  return way.includes('./', start) ? resolve(folder, way) : childOf(folder.slice(0, end), way.slice(start));
}
