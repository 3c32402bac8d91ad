import { dirname, resolve, sep } from 'node:path';
import { remember } from '../../support/collections.js';

function sharedLength(a: string, b: string): number {
  let length = 0;
  while (length < a.length && a[length] === b[length]) length++;
  return length;
}

/** Each way to end a path, the shortest first. */
function endingsOf(segments: readonly string[]): string[] {
  return segments.map((_, index) =>
    segments
      .slice(-1 - index)
      .join('/')
      .toLowerCase(),
  );
}

/** Of sorted paths, the one that starts most like `home`. It is a neighbour of the place where `home` would go. */
function nearest(sorted: readonly string[], home: string): string {
  let [low, high] = [0, sorted.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (sorted[middle] < home) low = middle;
    else high = middle;
  }
  return sharedLength(sorted[low], home) >= sharedLength(sorted[high], home) ? sorted[low] : sorted[high];
}

/** Guesses which of a set of files a path means, without knowing the packages and variables in it. */
export class PathIndex {
  private readonly paths: ReadonlySet<string>;
  private byEnding?: Map<string, string[]>;

  constructor(paths: Iterable<string>) {
    this.paths = new Set(paths);
  }

  /** The file that `typed` spells out, or else the nearest to `from` of those that end most like it. */
  meaningOf(typed: string, from: string): string | undefined {
    const spelt = typed.trim().replaceAll('\\', '/').replaceAll('%20', ' ');
    const exact = resolve(dirname(from), spelt);
    if (this.paths.has(exact)) return exact;
    const byEnding = (this.byEnding ??= this.index());
    const endings = endingsOf(spelt.replace(/\$\(find\s+([^)]+)\)/, '$1').split('/'));
    const alike = byEnding.get(endings.findLast((ending) => byEnding.has(ending)) ?? '');
    return alike && nearest(alike, dirname(from) + sep);
  }

  private index(): Map<string, string[]> {
    const byEnding = new Map<string, string[]>();
    for (const path of [...this.paths].sort()) {
      for (const ending of endingsOf(path.split(sep))) remember(byEnding, ending, () => []).push(path);
    }
    return byEnding;
  }
}
