// How xacro takes text for a number or a truth value.
import { reserveText } from './python/limits.js';
import { parseFloatText, parseIntText } from './python/numbers.js';
import { isTrue, type Value } from './python/values.js';

const TRUTHS = new Map(Object.entries({ true: true, True: true, false: false, False: false }));

/** The value of a property or a parameter. Single quotes keep text as text. */
export function literal(value: Value): Value {
  if (typeof value !== 'string') return value;
  reserveText(value.length);
  if (value.length >= 2 && value.startsWith("'") && value.endsWith("'")) return value.slice(1, -1);
  if (value.includes('_')) return value;
  return parseIntText(value) ?? parseFloatText(value) ?? TRUTHS.get(value) ?? value;
}

/** The value of an argument inside `$(eval)`, which has rules of its own. */
export function argumentLiteral(text: string): Value {
  return (text.includes('.') ? parseFloatText(text) : parseIntText(text)) ?? TRUTHS.get(text.toLowerCase()) ?? text;
}

/** Undefined for text that is neither a truth value nor a number. */
export function truthOf(value: Value): boolean | undefined {
  if (typeof value !== 'string') return isTrue(value);
  const number = parseFloatText(value);
  return number === undefined ? TRUTHS.get(value) : number !== 0;
}
