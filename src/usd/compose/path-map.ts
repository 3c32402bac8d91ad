import { hasPrefix, replacePrefix } from './paths.js';

/** An empty side blocks the other: nothing at or below it maps. */
type Pair = readonly [source: string, target: string];
type Side = 0 | 1;

const ROOT: Pair = ['/', '/'];

/** Carries paths across an arc by their longest prefix. It is one to one: a path that would not map back does not map. */
export class PathMap {
  static readonly identity = new PathMap([ROOT]);

  private constructor(private readonly pairs: readonly Pair[]) {}

  static of(source: string, target: string): PathMap {
    return new PathMap([[source, target]]);
  }

  forward(path: string): string | undefined {
    return this.carry(path, 0, 1);
  }

  backward(path: string): string | undefined {
    return this.carry(path, 1, 0);
  }

  /** Lets every other path through unchanged. */
  open(): PathMap {
    return this.pairs.includes(ROOT) ? this : new PathMap([ROOT, ...this.pairs]);
  }

  inverse(): PathMap {
    return new PathMap(this.pairs.map((pair) => (pair === ROOT ? ROOT : [pair[1], pair[0]])));
  }

  /** This map, followed by `next`. */
  followedBy(next: PathMap): PathMap {
    if (this === PathMap.identity) return next;
    if (next === PathMap.identity) return this;
    const pairs: Pair[] = this.pairs.includes(ROOT) && next.pairs.includes(ROOT) ? [ROOT] : [];
    for (const pair of this.pairs) {
      if (pair !== ROOT) pairs.push([pair[0], (pair[1] && next.forward(pair[1])) ?? '']);
    }
    for (const pair of next.pairs) {
      const source = pair === ROOT || pair[0] === '' ? undefined : this.backward(pair[0]);
      if (source !== undefined && !pairs.some(([known]) => known === source)) pairs.push([source, pair[1]]);
    }
    return PathMap.minimal(pairs);
  }

  /** Drops the pairs that follow from the others. */
  private static minimal(all: Pair[]): PathMap {
    let pairs = all;
    for (const pair of all) {
      if (pair === ROOT || pair[0] === '') continue;
      const others = pairs.filter((other) => other !== pair);
      if ((new PathMap(others).forward(pair[0]) ?? '') === pair[1]) pairs = others;
    }
    return new PathMap(pairs);
  }

  private carry(path: string, from: Side, to: Side): string | undefined {
    const pair = this.closest(path, from);
    if (pair === undefined || pair[to] === '') return undefined;
    const result = replacePrefix(path, pair[from], pair[to]);
    return this.closest(result, to)?.[to] === pair[to] ? result : undefined;
  }

  private closest(path: string, side: Side): Pair | undefined {
    let best: Pair | undefined;
    for (const pair of this.pairs) {
      if (pair[side].length > (best?.[side].length ?? 0) && hasPrefix(path, pair[side])) best = pair;
    }
    return best;
  }
}
