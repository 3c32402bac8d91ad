import { fail } from '../support/diagnostics.js';
import { roundToHalf } from './half.js';
import type { Numbers, Value } from './layer.js';
import { INTEGER_RANGES, type ValueType } from './value-types.js';

// Both writers take their values from here, so they round alike and refuse the same things.

export type TypedNumbers = Float32Array | Float64Array | Int32Array | Uint32Array;

/** The numbers of a value, rounded to its type. Shares memory with `value` where it can. */
export function numbersOf(type: ValueType, value: Value): TypedNumbers {
  const numbers = componentsOf(type, value, 'number') as Numbers;
  if (type.component === 'float') return numbers instanceof Float32Array ? numbers : new Float32Array(numbers);
  if (type.component === 'half') return Float32Array.from(numbers, roundToHalf);
  const range = INTEGER_RANGES[type.component];
  if (range === undefined) return numbers instanceof Float64Array ? numbers : new Float64Array(numbers);
  if (type.component !== 'int' && type.component !== 'uint') {
    // Beyond 2^53 a double no longer says which integer is meant.
    const fits = (whole: number): boolean => Number.isSafeInteger(whole) && whole >= range[0] && whole <= range[1];
    return Float64Array.from(numbers, (number) =>
      fits(Math.round(number)) ? Math.round(number) : failRange(type, number),
    );
  }

  const IntegerArray = type.component === 'int' ? Int32Array : Uint32Array;
  if (numbers instanceof Int32Array || numbers instanceof Uint32Array) {
    if (numbers instanceof IntegerArray) return numbers;
    const signed = new Int32Array(numbers.buffer, numbers.byteOffset, numbers.length);
    if (hasNegative(signed)) failRange(type, numbers[signed.findIndex((bits) => bits < 0)]);
    return type.component === 'int' ? signed : new Uint32Array(numbers.buffer, numbers.byteOffset, numbers.length);
  }
  const integers = new IntegerArray(numbers.length);
  for (let i = 0; i < numbers.length; i++) {
    const rounded = Math.round(numbers[i]);
    integers[i] = rounded;
    if (integers[i] !== rounded) failRange(type, numbers[i]);
  }
  return integers;
}

export function booleansOf(type: ValueType, value: Value): readonly boolean[] {
  return componentsOf(type, value, 'boolean') as readonly boolean[];
}

export function stringsOf(type: ValueType, value: Value): readonly string[] {
  const strings = componentsOf(type, value, 'string') as readonly string[];
  if (type.component === 'asset') strings.forEach(checkAssetPath);
  return strings;
}

/** A crate file ends each string with a NUL, and OpenUSD cuts text there when it saves. */
export function checkText(text: string): void {
  if (text.includes('\0')) {
    const message = `USD cannot hold the NUL character in ${JSON.stringify(text)}.`;
    fail('not-representable', message, undefined, 'Remove the character.');
  }
}

export function checkAssetPath(path: string): void {
  if (/\p{Cc}/u.test(path)) {
    const message = `USD cannot hold the control character in the file name ${JSON.stringify(path)}.`;
    fail('not-representable', message, undefined, 'Rename the file.');
  }
}

function componentsOf(type: ValueType, value: Value, expected: 'number' | 'string' | 'boolean'): ArrayLike<unknown> {
  if (type.component === 'opaque') fail('internal-error', `The USD type ${type.name} has no values.`);
  const isList = typeof value === 'object';
  const components = isList ? value : [value];
  const fits =
    isList === (type.isArray || type.width > 1) &&
    (type.isArray ? components.length % type.width === 0 : components.length === type.width) &&
    (components.length === 0 || typeof components[0] === expected);
  if (!fits) {
    const found = isList ? `A list of ${components.length} (${typeof components[0]})` : `One ${typeof value}`;
    fail('internal-error', `${found} is not a value of the USD type ${type.name}.`);
  }
  return components;
}

function hasNegative(values: Int32Array): boolean {
  for (let i = 0; i < values.length; i++) if (values[i] < 0) return true;
  return false;
}

function failRange(type: ValueType, value: number): never {
  fail('not-representable', `${value} is outside the range that is written for the USD type ${type.name}.`);
}
