import { homedir, tmpdir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { ancestors } from './paths.js';
import type { TrackedFiles } from './tracked-files.js';

// How far above the input to look for sibling packages: from ws/src/repo/package/urdf/robots to ws/src.
const SIBLING_LEVELS = 5;

/** Finds ROS packages without ROS. */
export class PackageFinder {
  constructor(
    private readonly files: TrackedFiles,
    /** Package names to absolute folders. */
    private readonly mapped: ReadonlyMap<string, string>,
  ) {}

  isMapped(name: string): boolean {
    return this.mapped.has(name);
  }

  /**
   * The folders that may be the package, best first. A mapping, a search path or a `package.xml` settles the matter
   * and ends the list, so that a file missing from the real package is never taken from some other copy of it.
   */
  *candidates(name: string, near: string): Generator<string> {
    const known = this.mapped.get(name) ?? this.fromEnvironment(name, near);
    if (known !== undefined) {
      yield known;
      return;
    }
    let guessed = false;
    for (const folder of ancestors(near)) {
      for (const candidate of [folder, join(folder, name)]) {
        const declared = this.files.lookUp('package-name', candidate) === name;
        if (!declared && !(basename(candidate) === name && this.files.isFolder(candidate))) continue;
        yield candidate;
        if (declared) return;
        guessed = true;
      }
    }
    const sibling = guessed ? undefined : this.amongSiblings(name, near);
    if (sibling !== undefined) yield sibling;
  }

  private below(top: string, name: string): string | undefined {
    const found = this.files.lookUp('package-below', top, name);
    return found === null ? undefined : join(top, found);
  }

  private fromEnvironment(name: string, near: string): string | undefined {
    const found = this.files.lookUp('package-installed', near, name);
    return found === null ? undefined : resolve(near, found);
  }

  private amongSiblings(name: string, near: string): string | undefined {
    for (const folder of ancestors(near).slice(0, SIBLING_LEVELS)) {
      // These hold unrelated projects.
      if (dirname(folder) === folder || folder === homedir() || folder === tmpdir()) break;
      const found = this.below(folder, name);
      if (found !== undefined) return found;
    }
    return undefined;
  }
}
