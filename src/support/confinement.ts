import { resolve } from 'node:path';
import { fail, type SourceLocation } from './diagnostics.js';
import { isInside, realPath } from './paths.js';

export const WIDEN_ROOT = 'Move it inside, or add its folder with another --root.';

/** The folders that `--root` allows. A path is judged by where its links lead. */
export class Confinement {
  private readonly typed: string[];
  private readonly real: string[];

  constructor(roots: readonly string[]) {
    this.typed = roots.map((root) => resolve(root));
    this.real = this.typed.map(realPath);
  }

  allows(path: string): boolean {
    const real = realPath(path);
    return this.real.some((root) => isInside(root, real));
  }

  /** Whether the path is spelt as one inside, wherever it leads. */
  seemsInside(path: string): boolean {
    return [...this.typed, ...this.real].some((root) => isInside(root, path));
  }

  /** The folders on the way to a root are no secret. */
  leadsToRoot(path: string): boolean {
    return [...this.typed, ...this.real].some((root) => isInside(path, root));
  }

  describe(path: string): string {
    return `${path} ${this.seemsInside(path) ? 'leads by a link out of' : 'lies outside'} the root`;
  }

  require(path: string, at: SourceLocation | undefined): void {
    if (!this.allows(path)) fail('outside-root', this.describe(path), at, WIDEN_ROOT);
  }
}

export function confinementOf({ root }: { root?: string | readonly string[] }): Confinement | undefined {
  return root === undefined ? undefined : new Confinement([root].flat());
}
