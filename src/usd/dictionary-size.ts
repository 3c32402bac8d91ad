import type { Dictionary } from './layer.js';

export interface DictionarySize {
  values: number;
  depth: number;
}

const sizes = new WeakMap<Dictionary, DictionarySize>();

/** Its size when written out. A crate file can hold one dictionary in many places, so each is measured once. */
export function sizeOf(dictionary: Dictionary): DictionarySize {
  let size = sizes.get(dictionary);
  if (size) return size;
  size = { values: dictionary.size, depth: 0 };
  for (const entry of dictionary.values()) {
    if (entry.typeName === 'dictionary') {
      const inner = sizeOf(entry.value);
      size.values += inner.values;
      size.depth = Math.max(size.depth, inner.depth + 1);
    } else if (typeof entry.value === 'object') size.values += entry.value.length;
  }
  sizes.set(dictionary, size);
  return size;
}
