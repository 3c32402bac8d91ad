// Walks and look-ups without recursion, as a chain of links can nest deeper than calls can.
import { byName, remember } from '../support/collections.js';

/** Parents first, in order. `below` is called as each item is reached. */
export function depthFirst<T>(roots: readonly T[], below: (item: T) => readonly T[]): T[] {
  const items: T[] = [];
  const pending = roots.toReversed();
  for (let item = pending.pop(); item !== undefined; item = pending.pop()) {
    items.push(item);
    const children = below(item);
    for (let index = children.length - 1; index >= 0; index--) pending.push(children[index]);
  }
  return items;
}

/** Finds prims name by name. A map of whole paths would grow with the square of the depth. */
export function pathFinder<T extends { name: string; children: readonly T[] }>(
  roots: readonly T[],
): (path: string) => T | undefined {
  const indices = new Map<readonly T[], Map<string, T>>();
  return (path) => {
    const names = path.split('/');
    if (names[0] !== '') return undefined;
    let prim: T | undefined;
    for (let step = 1; step < names.length; step++) {
      const siblings = prim ? prim.children : roots;
      prim = (indices.get(siblings) ?? remember(indices, siblings, () => byName(siblings))).get(names[step]);
      if (!prim) break;
    }
    return prim;
  };
}
