import { nested, raise } from './limits.js';
import { Callable, tuple, typeName, type Keywords, type Value } from './values.js';

const NO_KEYWORDS: Keywords = new Map();

/** The parameters of a function, and what it does. */
export type Definition<Leading extends unknown[] = []> = [
  signature: string,
  body: (...values: [...Leading, ...Value[]]) => Value,
];

/**
 * Matches a call to a signature such as `number ndigits?`. `*rest` takes the remaining positional arguments as a tuple.
 * An optional parameter that was not given is undefined, so that a JavaScript default applies.
 */
export function bind(name: string, signature: string, positional: Value[], keywords: Keywords): (Value | undefined)[] {
  const parameters = signature.split(' ').filter(Boolean);
  const unused = new Map(keywords);
  let taken = 0;
  const values = parameters.map((parameter) => {
    if (parameter.startsWith('*')) {
      const rest = positional.slice(taken);
      taken = positional.length;
      return tuple(rest);
    }
    if (taken < positional.length) return positional[taken++];
    const key = parameter.replace('?', '');
    if (!unused.delete(key) && key === parameter) raise(`${name}() is missing its argument '${key}'`);
    return keywords.get(key);
  });
  if (taken < positional.length) raise(`${name}() takes at most ${taken} arguments, but got ${positional.length}`);
  for (const key of unused.keys()) raise(`${name}() got an unexpected or repeated argument '${key}'`);
  return values;
}

export function define(name: string, [signature, body]: Definition, type?: Callable['type']): Callable {
  return new Callable(name, (given, keywords) => body(...(bind(name, signature, given, keywords) as Value[])), type);
}

export function defineAll(definitions: Record<string, Definition>, type?: Callable['type']): Map<string, Value> {
  return new Map(Object.entries(definitions).map(([name, definition]) => [name, define(name, definition, type)]));
}

/** Makes the look-up for the methods of one type. */
export function methodTable<Self>(
  definitions: Record<string, Definition<[Self]>>,
): (self: Self, name: string) => Callable | undefined {
  const table = new Map(Object.entries(definitions));
  return (self, name) => {
    const found = table.get(name);
    return found && define(name, [found[0], (...values) => found[1](self, ...values)]);
  };
}

export function call(callee: Value, positional: Value[], keywords = NO_KEYWORDS): Value {
  if (!(callee instanceof Callable)) raise(`'${typeName(callee)}' object is not callable`);
  return nested(() => callee.call(positional, keywords));
}
