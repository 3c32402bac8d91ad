// Checks that untyped data has a type. A check throws a `Mismatch`.

export type Check = (value: unknown) => void;

export class Mismatch extends Error {
  constructor(
    private readonly expected: string,
    private readonly path: string[] = [],
  ) {
    super(`${['asset', ...path].join('.')} is not ${expected}`);
  }

  below(key: string): Mismatch {
    return new Mismatch(this.expected, [key, ...this.path]);
  }
}

export const is =
  (expected: string, test: (value: unknown) => boolean): Check =>
  (value) => {
    if (!test(value)) throw new Mismatch(expected);
  };

function within(key: string | number, check: Check, value: unknown): void {
  try {
    check(value);
  } catch (error) {
    throw error instanceof Mismatch ? error.below(String(key)) : error;
  }
}

const anObject = is('an object', (value) => Object.prototype.toString.call(value) === '[object Object]');

export const text = is('text', (value) => typeof value === 'string');
export const flag = is('true or false', (value) => typeof value === 'boolean');

export const oneOf = (...choices: unknown[]): Check =>
  is(`one of ${choices.join(', ')}`, (value) => choices.includes(value));

export const optional =
  (check: Check): Check =>
  (value) => {
    if (value !== undefined) check(value);
  };

export const list =
  (check: Check, length?: number): Check =>
  (value) => {
    if (!Array.isArray(value) || value.length !== (length ?? value.length))
      throw new Mismatch(length === undefined ? 'a list' : `a list of ${length}`);
    value.forEach((item, index) => within(index, check, item));
  };

export const dictionary =
  (check: Check, checkKey = text): Check =>
  (value) => {
    anObject(value);
    for (const [key, item] of Object.entries(value as object)) {
      within(key, checkKey, key);
      within(key, check, item);
    }
  };

export const map =
  (check: Check): Check =>
  (value) => {
    if (!(value instanceof Map)) throw new Mismatch('a map');
    list(text)([...value.keys()]);
    for (const [key, item] of value as Map<string, unknown>) within(key, check, item);
  };

/** A check for every field of `T`, so that a new field does not compile without one. */
export type Fields<T> = Record<keyof T, Check>;

/** Other fields are those of a later release, and pass. `relate` sees an object whose fields have passed. */
export function object<T>(fields: Fields<T>, relate?: (value: T) => void): Check {
  const entries = Object.entries<Check>(fields);
  return (value) => {
    anObject(value);
    for (const [key, check] of entries) within(key, check, (value as Record<string, unknown>)[key]);
    relate?.(value as T);
  };
}

type Variant<T, K> = T extends { type: infer Types } ? (K extends Types ? T : never) : never;

/** By the field `type`. */
export function union<T extends { type: string }>(variants: {
  [K in T['type']]: Fields<Omit<Variant<T, K>, 'type'>>;
}): Check {
  const checks = new Map(
    Object.entries<Record<string, Check>>(variants).map(([type, fields]) => [type, object(fields)]),
  );
  return object<{ type: string }>({ type: oneOf(...checks.keys()) }, (value) => checks.get(value.type)?.(value));
}

/** For an object that many others hold. */
export function once(check: Check): Check {
  const passed = new WeakSet();
  return (value) => {
    if (passed.has(value as object)) return;
    check(value);
    passed.add(value as object);
  };
}

export function demand(condition: boolean, expected: string): void {
  if (!condition) throw new Mismatch(expected);
}
