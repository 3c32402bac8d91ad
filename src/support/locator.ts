import { dirname, isAbsolute, join, parse, resolve, sep } from 'node:path';
import type { DiagnosticCode, Diagnostics, SourceLocation } from './diagnostics.js';
import type { TrackedFiles } from './tracked-files.js';
import type { PackageFinder } from './packages.js';
import { ancestors } from './paths.js';

// How far above a file a relative path may really start.
const NEARBY_LEVELS = 3;

export interface NotFound {
  code?: DiagnosticCode;
  reason: string;
  hint: string;
}

interface Found {
  path: string;
  /** How the reference had to be bent, if it did. */
  repair?: string;
}

function percentDecoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** Turns the paths and URLs that descriptions hold into files, forgiving what Windows and moved folders do to them. */
export class Locator {
  constructor(
    private readonly files: TrackedFiles,
    private readonly packages: PackageFinder,
    private readonly diagnostics: Diagnostics,
  ) {}

  /** The absolute path that `reference`, written at `at`, stands for. A relative one starts in one of `folders`. */
  locate(reference: string, at: SourceLocation, folders: readonly string[] = [dirname(at.file)]): string | NotFound {
    const text = reference.trim().replaceAll('\\', '/');
    const found = this.search(text, dirname(at.file), folders);
    if (!('path' in found)) return found;
    const repair = found.repair ?? (reference.includes('\\') ? 'its backslashes were read as slashes' : undefined);
    if (repair) {
      const hint = 'Correct the reference: other tools may not find the file.';
      this.diagnostics.warn('path-repaired', `"${reference}" was found, but ${repair}`, at, hint);
    }
    return found.path;
  }

  private search(text: string, folder: string, folders: readonly string[]): Found | NotFound {
    const inPackage = /^(?:package|model):\/+([^/]*)\/*(.*)$/is.exec(text);
    if (inPackage) return this.inPackage(inPackage[1], inPackage[2], folder);
    if (/^(?!file:)[a-z][\w+.-]+:\/\//i.test(text)) {
      return { reason: 'only local files are read', hint: 'Download the file, and refer to it by its path.' };
    }
    const path = text.replace(/^file:(\/\/(localhost(?=\/))?)?/i, '').replace(/^\/(?=[a-z]:\/)/i, '');
    const expected = this.files.resolve(folders[0], path);
    return (
      this.firstOf(folders.map((base) => resolve(base, path))) ??
      this.nearby(path, folder) ?? { reason: `there is no ${expected}`, hint: 'Restore the file or correct the path.' }
    );
  }

  private inPackage(name: string, path: string, folder: string): Found | NotFound {
    let first: string | undefined;
    for (const root of this.packages.candidates(name, folder)) {
      first ??= root;
      const found = this.firstOf([this.files.resolve(root, path)]);
      if (found) return found;
    }
    const mapping = `--package ${name}=PATH`;
    if (first !== undefined) {
      const hint = `Restore the file, or name the package's folder with ${mapping}.`;
      return { reason: `there is no ${join(first, path)}`, hint };
    }
    const renamed = this.firstOf(this.nearbyFolders(folder).map((base) => join(base, path)));
    if (renamed) return { path: renamed.path, repair: `in a nearby folder that is not called "${name}"` };
    const hint = `Name its folder with ${mapping}, or add it to ROS_PACKAGE_PATH.`;
    return { code: 'package-not-found', reason: `package "${name}" was not found`, hint };
  }

  private nearbyFolders(folder: string): string[] {
    return ancestors(folder).slice(0, NEARBY_LEVELS);
  }

  /** Paths from the package's top instead of the file's folder, and absolute paths of the author's machine. */
  private nearby(path: string, folder: string): Found | undefined {
    const foreign = isAbsolute(path) || /^[a-z]:\//i.test(path);
    const segments = path.split('/').filter(Boolean);
    const tails = foreign ? [3, 2, 1].map((count) => segments.slice(-count).join('/')) : [path];
    const found = this.firstOf(tails.flatMap((tail) => this.nearbyFolders(folder).map((base) => join(base, tail))));
    return found && { path: found.path, repair: 'only in another folder nearby' };
  }

  private firstOf(paths: readonly string[]): Found | undefined {
    const spellings = [...new Set([...paths, ...paths.map(percentDecoded)])];
    const exact = spellings.find((path) => this.files.isFile(path));
    if (exact !== undefined) return { path: exact };
    for (const path of spellings) {
      const respelled = this.respell(path);
      if (respelled !== undefined) return { path: respelled, repair: 'with different letter case' };
    }
    return undefined;
  }

  private respell(path: string): string | undefined {
    let found = parse(path).root;
    for (const segment of path.slice(found.length).split(sep)) {
      const exists = this.files.lookUp('type', join(found, segment)) !== null;
      const actual = exists ? segment : this.files.lookUp('spelling', found, segment);
      if (actual === null) return undefined;
      found = join(found, actual);
    }
    return this.files.isFile(found) ? found : undefined;
  }
}
