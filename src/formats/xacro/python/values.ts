import { joinText, nested, raise, reserveItems, reserveText, spend } from './limits.js';

/** None is null, an int is a bigint, and a float is a number. No other JavaScript object is ever a value. */
export type Value =
  null | boolean | bigint | number | string | Sequence | Dict | PySet | Stream | Slice | Callable | Namespace;

export type Keywords = ReadonlyMap<string, Value>;

export class Sequence {
  constructor(
    readonly type: 'list' | 'tuple' | 'range' | 'dict_keys' | 'dict_values' | 'dict_items',
    public items: Value[],
    /** How a range prints. */
    readonly label?: string,
  ) {}
}

export const list = (items: Value[]): Sequence => new Sequence('list', items);
export const tuple = (items: Value[]): Sequence => new Sequence('tuple', items);

export class Dict {
  readonly type = 'dict';
  readonly entries = new Map<string, [key: Value, value: Value]>();

  constructor(
    pairs: Iterable<[Value, Value]> = [],
    /** Whether keys can be read as attributes, as those from YAML can. */
    readonly dotted = false,
  ) {
    for (const [key, value] of pairs) this.set(key, value);
  }

  get(key: Value): Value | undefined {
    return this.entries.get(hashKey(key))?.[1];
  }

  set(key: Value, value: Value): void {
    reserveItems(this.entries.size + 1, 2);
    const hash = hashKey(key);
    this.entries.set(hash, [this.entries.get(hash)?.[0] ?? key, value]);
  }
}

export class PySet {
  readonly members = new Map<string, Value>();

  constructor(
    items: Iterable<Value>,
    readonly type: 'set' | 'frozenset' = 'set',
  ) {
    for (const item of items) this.add(item);
  }

  add(item: Value): void {
    reserveItems(this.members.size + 1, 2);
    if (!this.has(item)) this.members.set(hashKey(item), item);
  }

  has(item: Value): boolean {
    return this.members.has(hashKey(item));
  }
}

/** A lazy iterator that can be read once. */
export class Stream {
  constructor(
    readonly type: string,
    readonly source: Iterator<Value>,
  ) {}
}

export class Slice {
  readonly type = 'slice';
  constructor(readonly bounds: [start: Value, stop: Value, step: Value]) {}
}

export class Callable {
  constructor(
    readonly name: string,
    readonly call: (positional: Value[], keywords: Keywords) => Value,
    readonly type: 'function' | 'type' = 'function',
  ) {}
}

export class Namespace {
  readonly type = 'namespace';
  constructor(readonly get: (name: string) => Value | undefined) {}
}

export function typeName(value: Value): string {
  if (value === null) return 'NoneType';
  if (typeof value === 'object') return value.type;
  if (typeof value === 'string') return 'str';
  return typeof value === 'boolean' ? 'bool' : typeof value === 'bigint' ? 'int' : 'float';
}

/** Equal for values that Python takes for the same key, such as 1, 1.0 and True. */
export function hashKey(value: Value): string {
  if (typeof value === 'string') {
    reserveText(value.length);
    return `'${value.length}:${value}`;
  }
  if (typeof value === 'boolean' || Number.isInteger(value)) return String(BigInt(value as boolean | number));
  if (value === null || typeof value !== 'object') return String(value);
  if (value instanceof Callable && value.type === 'type') return `<${value.name}>`;
  if (value instanceof PySet && value.type === 'frozenset')
    return `{${joinText([...value.members.keys()].sort(), ',')}}`;
  if (value instanceof Sequence && value.type === 'tuple')
    return nested(() => `(${joinText(value.items.map(hashKey), ',')})`);
  raise(`unhashable type: '${value.type}'`);
}

export function sizeOf(value: Value): number | undefined {
  if (value instanceof Sequence) return value.items.length;
  if (value instanceof Dict) return value.entries.size;
  return value instanceof PySet ? value.members.size : undefined;
}

export function isTrue(value: Value): boolean {
  if (typeof value === 'number') return value !== 0;
  return Boolean(value) && sizeOf(value) !== 0;
}

/** Python counts code points, where JavaScript counts UTF-16 units. */
export function characters(text: string): string[] {
  reserveItems(text.length);
  return Array.from(text);
}

function iteratorOf(value: Value): Iterator<Value> {
  if (typeof value === 'string') return characters(value).values();
  if (value instanceof Sequence) return value.items.values();
  if (value instanceof Stream) return value.source;
  if (value instanceof PySet) return value.members.values();
  if (!(value instanceof Dict)) raise(`'${typeName(value)}' object is not iterable`);
  spend(value.entries.size);
  return Array.from(value.entries.values(), ([key]) => key).values();
}

export function* iterate(value: Value): Generator<Value, void> {
  const source = iteratorOf(value);
  for (let next = nested(() => source.next()); !next.done; next = nested(() => source.next())) yield next.value;
}

export function itemsOf(value: Value): Value[] {
  const items: Value[] = [];
  for (const item of iterate(value)) reserveItems(items.push(item), 0);
  return items;
}

export function asText(value: Value): string {
  return typeof value === 'string' ? value : raise(`a str is needed, not '${typeName(value)}'`);
}

export function asInt(value: Value): bigint {
  if (typeof value === 'bigint' || typeof value === 'boolean') return BigInt(value);
  raise(`'${typeName(value)}' object cannot be interpreted as an integer`);
}

export const asIndex = (value: Value): number => Number(asInt(value));

export function isNumeric(value: Value): value is boolean | bigint | number {
  return typeof value === 'number' || typeof value === 'bigint' || typeof value === 'boolean';
}

export function asFloat(value: Value): number {
  if (typeof value === 'number') return value;
  if (!isNumeric(value)) raise(`a number is needed, not '${typeName(value)}'`);
  return Number.isFinite(Number(value)) ? Number(value) : raise('int too large to convert to float');
}
