import { order, sorted } from './compare.js';
import { call, defineAll, type Definition } from './functions.js';
import { raise, reserveItems, reserveText } from './limits.js';
import { updateDict } from './methods-collections.js';
import { floatToInt, isNegative, magnitude, parseFloatText, parseIntText, scaled } from './numbers.js';
import { binary } from './operators.js';
import { repr, str } from './repr.js';
import {
  asFloat,
  asIndex,
  asInt,
  asText,
  Callable,
  characters,
  Dict,
  isTrue,
  itemsOf,
  iterate,
  list,
  PySet,
  Sequence,
  sizeOf,
  Slice,
  Stream,
  tuple,
  typeName,
  type Value,
} from './values.js';

const EMPTY = tuple([]);

function toInt(value: Value = 0n, base?: Value): bigint {
  if (typeof value !== 'string' && base === undefined)
    return typeof value === 'number' ? floatToInt(value) : asInt(value);
  reserveText(asText(value).length);
  return parseIntText(asText(value), asIndex(base ?? 10n)) ?? raise(`${repr(value)} is not an integer`);
}

function toFloat(value: Value = 0): number {
  if (typeof value !== 'string') return asFloat(value);
  reserveText(value.length);
  return parseFloatText(value) ?? raise(`${repr(value)} is not a number`);
}

function round(value: Value, digits: Value = null): Value {
  const places = digits === null ? 0 : asIndex(digits);
  if (typeof value !== 'number') {
    const whole = asInt(value);
    return places >= 0 ? whole : (whole < 0n ? -1n : 1n) * scaled(whole, places) * 10n ** BigInt(-places);
  }
  if (!Number.isFinite(value)) return digits === null ? floatToInt(value) : value;
  const size = scaled(value, places);
  if (digits === null) return value < 0 ? -size : size;
  return Number(`${isNegative(value) ? '-' : ''}${size}e${-places}`);
}

function range(first: Value, second?: Value, third: Value = 1n): Sequence {
  const [start, stop] = second === undefined ? [0n, asInt(first)] : [asInt(first), asInt(second)];
  const step = asInt(third) || raise('the step of range() must not be zero');
  const length = Math.max(Number((stop - start + step - (step > 0n ? 1n : -1n)) / step), 0);
  reserveItems(length);
  const items = Array.from({ length }, (_, at) => start + BigInt(at) * step);
  return new Sequence('range', items, `range(${start}, ${stop}${step === 1n ? '' : `, ${step}`})`);
}

function extreme(name: string, direction: number): Definition {
  const body = (given: Value, key: Value = null, fallback?: Value): Value => {
    const inputs = itemsOf(given);
    const items = inputs.length === 1 ? itemsOf(inputs[0]) : inputs;
    if (items.length === 0) return fallback === undefined ? raise(`${name}() of an empty sequence`) : fallback;
    const ranks = key === null ? items : items.map((item) => call(key, [item]));
    return items[
      ranks.reduce<number>((best, rank, at) => (at > 0 && direction * order(rank, ranks[best]) > 0 ? at : best), 0)
    ];
  };
  return ['*values key? default?', body];
}

function* zipped(sources: Value, combine: (row: Value[]) => Value): Generator<Value> {
  const iterators = itemsOf(sources).map(iterate);
  while (iterators.length > 0) {
    const row: Value[] = [];
    for (const iterator of iterators) {
      const next = iterator.next();
      if (next.done) return;
      row.push(next.value);
    }
    yield combine(row);
  }
}

function* filtered(source: Value, test: (item: Value) => boolean): Generator<Value> {
  for (const item of iterate(source)) if (test(item)) yield item;
}

function enumerate(source: Value, start: Value = 0n): Stream {
  let count = asInt(start);
  return new Stream(
    'enumerate',
    zipped(tuple([source]), ([item]) => tuple([count++, item])),
  );
}

function isSubclass(name: string, classes: Value): boolean {
  if (classes instanceof Sequence) return itemsOf(classes).some((item) => isSubclass(name, item));
  return className(classes) === name || (className(classes) === 'int' && name === 'bool');
}

function className(value: Value): string {
  return value instanceof Callable && value.type === 'type' ? value.name : raise(`${repr(value)} is not a type`);
}

function typeOf(value: Value): Value {
  const name = typeName(value);
  return TYPES.get(name) ?? new Callable(name, () => raise(`cannot create '${name}' instances`), 'type');
}

function length(value: Value): bigint {
  const size = typeof value === 'string' ? characters(value).length : sizeOf(value);
  return BigInt(size ?? raise(`object of type '${typeName(value)}' has no len()`));
}

function ordinal(value: Value): bigint {
  if (length(asText(value)) !== 1n) raise('ord() needs exactly one character');
  return BigInt(asText(value).codePointAt(0) ?? 0);
}

const TYPES: Map<string, Value> = defineAll(
  {
    bool: ['x?', (value = false) => isTrue(value)],
    int: ['x? base?', toInt],
    float: ['x?', toFloat],
    str: ['object?', (value = '') => str(value)],
    list: ['items?', (items = EMPTY) => list(itemsOf(items))],
    tuple: ['items?', (items = EMPTY) => tuple(itemsOf(items))],
    set: ['items?', (items = EMPTY) => new PySet(iterate(items))],
    frozenset: ['items?', (items = EMPTY) => new PySet(iterate(items), 'frozenset')],
    range: ['start stop? step?', range],
    slice: [
      'start stop? step?',
      (a, b?: Value, step = null) => new Slice(b === undefined ? [null, a, null] : [a, b, step]),
    ],
    type: ['object', typeOf],
  },
  'type',
).set('dict', new Callable('dict', (positional, keywords) => updateDict(new Dict(), positional, keywords), 'type'));

const FUNCTIONS = defineAll({
  len: ['object', length],
  repr: ['object', repr],
  ord: ['character', ordinal],
  abs: ['x', (value) => (typeof value === 'number' ? Math.abs(value) : magnitude(asInt(value)))],
  round: ['number ndigits?', round],
  divmod: ['a b', (a, b) => tuple([binary('//', a, b), binary('%', a, b)])],
  min: extreme('min', -1),
  max: extreme('max', 1),
  sum: ['items start?', (items, start = 0n) => itemsOf(items).reduce((sum, item) => binary('+', sum, item), start)],
  any: ['items', (items) => filtered(items, isTrue).next().done !== true],
  all: ['items', (items) => filtered(items, (item) => !isTrue(item)).next().done === true],
  sorted: ['items key? reverse?', (items, key, reverse) => list(sorted(itemsOf(items), key, reverse))],
  reversed: ['items', (items) => new Stream('reversed', itemsOf(items).reverse().values())],
  enumerate: ['iterable start?', enumerate],
  zip: ['*sources', (sources) => new Stream('zip', zipped(sources, tuple))],
  map: [
    'function *sources',
    (callee, sources) =>
      new Stream(
        'map',
        zipped(sources, (row) => call(callee, row)),
      ),
  ],
  filter: [
    'function items',
    (test, items) =>
      new Stream(
        'filter',
        filtered(items, (item) => isTrue(test === null ? item : call(test, [item]))),
      ),
  ],
  isinstance: ['object classes', (value, classes) => isSubclass(typeName(value), classes)],
  issubclass: ['class classes', (type, classes) => isSubclass(className(type), classes)],
});

export const BUILTINS: ReadonlyMap<string, Value> = new Map([...TYPES, ...FUNCTIONS]);
