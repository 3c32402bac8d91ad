import type { Property } from './layer.js';

const compare = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0);

/** Returns a function that sorts properties as OpenUSD lists them: ignoring case, and `a2` before `a10`. */
export function propertySorter(): (properties: Property[]) => Property[] {
  const keys = new Map<string, string>();
  const keyOf = (name: string): string => {
    let key = keys.get(name);
    if (key === undefined) {
      key = name.toLowerCase().replace(/\d+/g, (digits) => digits.padStart(20, '0'));
      keys.set(name, key);
    }
    return key;
  };
  return (properties) =>
    properties.toSorted(
      ({ name: a }, { name: b }) => compare(keyOf(a), keyOf(b)) || a.length - b.length || compare(a, b),
    );
}

export function sortedEntries<T>(dictionary: Map<string, T>): [string, T][] {
  return [...dictionary].sort(([a], [b]) => compare(a, b));
}
