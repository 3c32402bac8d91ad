import { call } from './functions.js';
import { nested, raise, reserveText, spend } from './limits.js';
import {
  asText,
  Callable,
  Dict,
  isNumeric,
  isTrue,
  iterate,
  Namespace,
  PySet,
  Sequence,
  typeName,
  type Value,
} from './values.js';

/** Negative, zero or positive; NaN if either is. JavaScript compares a bigint with a number exactly. */
function numericOrder(a: boolean | bigint | number, b: boolean | bigint | number): number {
  return a < b ? -1 : a > b ? 1 : a >= b ? 0 : NaN;
}

/** The keys and items of a dict behave as sets. */
export function asSet(value: Value): PySet | undefined {
  if (value instanceof PySet) return value;
  const isView = value instanceof Sequence && (value.type === 'dict_keys' || value.type === 'dict_items');
  return isView ? new PySet(value.items) : undefined;
}

export function isSubset(a: PySet, b: PySet): boolean {
  spend(a.members.size);
  return [...a.members.keys()].every((key) => b.members.has(key));
}

export function equals(a: Value, b: Value): boolean {
  spend();
  if (isNumeric(a) && isNumeric(b)) return numericOrder(a, b) === 0;
  if (typeof a === 'string') reserveText(a.length);
  if (a === b) return true;
  if (a instanceof Callable && b instanceof Callable) return a.type === 'type' && a.name === b.name;
  if (a instanceof Dict && b instanceof Dict) {
    const isInB = ([key, value]: [Value, Value]): boolean => {
      const other = b.get(key);
      return other !== undefined && equals(value, other);
    };
    return a.entries.size === b.entries.size && nested(() => [...a.entries.values()].every(isInB));
  }
  const [setA, setB] = [asSet(a), asSet(b)];
  if (setA && setB) return setA.members.size === setB.members.size && isSubset(setA, setB);
  if (!(a instanceof Sequence && b instanceof Sequence) || a.type !== b.type) return false;
  return a.items.length === b.items.length && nested(() => a.items.every((item, at) => equals(item, b.items[at])));
}

/** NaN if neither comes first and they are not equal. */
export function order(a: Value, b: Value): number {
  spend();
  if (isNumeric(a) && isNumeric(b)) return numericOrder(a, b);
  if (typeof a === 'string' && typeof b === 'string') {
    reserveText(a.length + b.length);
    // UTF-8 sorts by code point.
    return Buffer.compare(Buffer.from(a), Buffer.from(b));
  }
  const [setA, setB] = [asSet(a), asSet(b)];
  if (setA && setB) return isSubset(setA, setB) || isSubset(setB, setA) ? setA.members.size - setB.members.size : NaN;
  if (a instanceof Sequence && b instanceof Sequence && a.type === b.type && a.type !== 'range') {
    const at = a.items.findIndex((item, index) => index < b.items.length && !equals(item, b.items[index]));
    return at === -1 ? a.items.length - b.items.length : nested(() => order(a.items[at], b.items[at]));
  }
  raise(`'${typeName(a)}' and '${typeName(b)}' cannot be ordered`);
}

export function contains(container: Value, item: Value): boolean {
  if (typeof container === 'string') {
    reserveText(container.length);
    return container.includes(asText(item));
  }
  if (container instanceof Dict) return container.get(item) !== undefined;
  if (container instanceof PySet) return container.has(item);
  if (container instanceof Namespace) return container.get(asText(item)) !== undefined;
  for (const candidate of iterate(container)) if (equals(candidate, item)) return true;
  return false;
}

const isSame = (a: Value, b: Value): boolean => Object.is(a, b) || (a instanceof Callable && equals(a, b));

export const COMPARISONS = {
  '==': equals,
  '!=': (a, b) => !equals(a, b),
  '<': (a, b) => order(a, b) < 0,
  '<=': (a, b) => order(a, b) <= 0,
  '>': (a, b) => order(a, b) > 0,
  '>=': (a, b) => order(a, b) >= 0,
  in: (a, b) => contains(b, a),
  'not in': (a, b) => !contains(b, a),
  is: isSame,
  'is not': (a, b) => !isSame(a, b),
} satisfies Record<string, (a: Value, b: Value) => boolean>;

export function sorted(items: Value[], key: Value = null, reverse: Value = false): Value[] {
  const direction = isTrue(reverse) ? -1 : 1;
  return items
    .map((item) => ({ item, rank: key === null ? item : call(key, [item]) }))
    .sort((a, b) => direction * order(a.rank, b.rank))
    .map(({ item }) => item);
}
