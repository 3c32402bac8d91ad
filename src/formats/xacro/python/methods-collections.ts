import { equals, isSubset, sorted } from './compare.js';
import { methodTable } from './functions.js';
import { raise, reserveItems, spend } from './limits.js';
import { binary } from './operators.js';
import { repr } from './repr.js';
import {
  asIndex,
  Callable,
  Dict,
  hashKey,
  itemsOf,
  list,
  PySet,
  Sequence,
  tuple,
  type Keywords,
  type Value,
} from './values.js';

/** The entries of a dict, or of anything that yields pairs. */
export function pairsOf(source: Value): [Value, Value][] {
  if (source instanceof Dict) {
    spend(source.entries.size);
    return [...source.entries.values()];
  }
  return itemsOf(source).map((item) => {
    const pair = itemsOf(item);
    return pair.length === 2 ? [pair[0], pair[1]] : raise(`a dict entry needs 2 items, not ${pair.length}`);
  });
}

export function updateDict(target: Dict, positional: Value[], keywords: Keywords): Dict {
  if (positional.length > 1) raise('a dict is made from at most one positional argument');
  for (const [key, value] of [...positional.flatMap(pairsOf), ...keywords]) target.set(key, value);
  return target;
}

function indexOf({ items, type }: Sequence, wanted: Value): number {
  const at = items.findIndex((item) => equals(item, wanted));
  return at === -1 ? raise(`${repr(wanted)} is not in the ${type}`) : at;
}

function replaceItems(self: Sequence, items: Value[]): null {
  reserveItems(items.length, items.length / 8);
  self.items = items;
  return null;
}

const sequenceMethod = methodTable<Sequence>({
  index: ['value', (self, value) => BigInt(indexOf(self, value))],
  count: ['value', (self, value) => BigInt(self.items.filter((item) => equals(item, value)).length)],
});

const listMethod = methodTable<Sequence>({
  append: [
    'item',
    (self, item) => {
      reserveItems(self.items.push(item), 1);
      return null;
    },
  ],
  pop: [
    'index?',
    (self, index = -1n) => {
      const item = self.items.at(asIndex(index));
      if (item === undefined) raise('pop index out of range');
      replaceItems(self, self.items.toSpliced(asIndex(index), 1));
      return item;
    },
  ],
  extend: ['items', (self, items) => replaceItems(self, [...self.items, ...itemsOf(items)])],
  insert: ['index item', (self, index, item) => replaceItems(self, self.items.toSpliced(asIndex(index), 0, item))],
  remove: ['value', (self, value) => replaceItems(self, self.items.toSpliced(indexOf(self, value), 1))],
  reverse: ['', (self) => replaceItems(self, self.items.toReversed())],
  sort: ['key? reverse?', (self, key, reverse) => replaceItems(self, sorted(self.items, key, reverse))],
  clear: ['', (self) => replaceItems(self, [])],
  copy: ['', (self) => list(itemsOf(self))],
});

function valueOr(self: Dict, key: Value, fallback: Value): Value {
  const value = self.get(key);
  return value === undefined ? fallback : value;
}

const dictMethod = methodTable<Dict>({
  keys: ['', (self) => new Sequence('dict_keys', itemsOf(self))],
  values: [
    '',
    (self) =>
      new Sequence(
        'dict_values',
        pairsOf(self).map(([, value]) => value),
      ),
  ],
  items: [
    '',
    (self) =>
      new Sequence(
        'dict_items',
        pairsOf(self).map((pair) => tuple([...pair])),
      ),
  ],
  get: ['key default?', (self, key, fallback = null) => valueOr(self, key, fallback)],
  copy: ['', (self) => new Dict(pairsOf(self))],
  setdefault: [
    'key default?',
    (self, key, fallback = null) => {
      self.set(key, valueOr(self, key, fallback));
      return valueOr(self, key, fallback);
    },
  ],
  pop: [
    'key default?',
    (self, key, fallback?: Value) => {
      const value = valueOr(self, key, fallback ?? null);
      const found = self.entries.delete(hashKey(key));
      return found || fallback !== undefined ? value : raise(`the dict has no key ${repr(key)}`);
    },
  ],
});

const setOf = (items: Value): PySet => new PySet(itemsOf(items));
const combine = (operator: string) => (self: PySet, others: Value) =>
  itemsOf(others).reduce((result, other) => binary(operator, result, setOf(other)), self);

const setMethod = methodTable<PySet>({
  union: ['*others', combine('|')],
  intersection: ['*others', combine('&')],
  difference: ['*others', combine('-')],
  symmetric_difference: ['other', (self, other) => binary('^', self, setOf(other))],
  issubset: ['other', (self, other) => isSubset(self, setOf(other))],
  issuperset: ['other', (self, other) => isSubset(setOf(other), self)],
  isdisjoint: ['other', (self, other) => !itemsOf(other).some((item) => self.has(item))],
  add: [
    'item',
    (self, item) => {
      if (self.type === 'frozenset') raise('a frozenset cannot be changed');
      self.add(item);
      return null;
    },
  ],
});

export function collectionMethod(owner: Value, name: string): Callable | undefined {
  if (owner instanceof PySet) return setMethod(owner, name);
  if (owner instanceof Sequence) {
    return sequenceMethod(owner, name) ?? (owner.type === 'list' ? listMethod(owner, name) : undefined);
  }
  if (!(owner instanceof Dict)) return undefined;
  if (name !== 'update') return dictMethod(owner, name);
  return new Callable(name, (positional, keywords) => {
    updateDict(owner, positional, keywords);
    return null;
  });
}
