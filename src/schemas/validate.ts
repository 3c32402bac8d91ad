import { inspect } from 'node:util';
import type { Diagnostics, SourceLocation } from '../support/diagnostics.js';
import { didYouMean } from '../support/suggest.js';
import type { Field } from './field.js';

export type KeyPath = readonly (string | number)[];

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function camelCase(key: string): string {
  return key.replace(/_([a-z\d])/g, (_, letter: string) => letter.toUpperCase());
}

function expectation(field: Field): string {
  switch (field.type) {
    case 'boolean':
      return 'true or false';
    case 'number': {
      const range = [
        field.min === undefined ? '' : `at least ${field.min}`,
        field.max === undefined ? '' : `at most ${field.max}`,
      ].filter(Boolean);
      return `${field.integer ? 'a whole number' : 'a number'}${range.length > 0 ? ` of ${range.join(' and ')}` : ''}`;
    }
    case 'string':
      return 'text';
    case 'choice':
      return `one of ${field.choices.join(', ')}`;
    case 'list':
      return field.length === undefined ? 'a list' : `a list of ${field.length}`;
    case 'perName':
      return expectation(field.of);
    case 'map':
    case 'object':
      return 'a set of keys and values';
  }
}

function fits(field: Field, value: unknown): boolean {
  switch (field.type) {
    case 'boolean':
    case 'string':
      return typeof value === field.type;
    case 'number':
      return (
        typeof value === 'number' &&
        (field.integer ? Number.isInteger(value) : Number.isFinite(value)) &&
        value >= (field.min ?? -Infinity) &&
        value <= (field.max ?? Infinity)
      );
    case 'choice':
      return typeof value === 'string' && field.choices.includes(value);
    case 'list':
      return Array.isArray(value) && value.length === (field.length ?? value.length);
    default:
      return isRecord(value);
  }
}

function advice(field: Field, value: unknown): string {
  if (typeof value !== 'string') return '';
  if (field.type === 'choice') return didYouMean(value, field.choices);
  return field.type === 'number' && /\d,\d/.test(value) ? 'Use a point as the decimal mark, not a comma. ' : '';
}

/**
 * Checks a value, records every fault, and returns its normal form: camelCase keys in the table's order, and nothing
 * for null. `locate` finds a key's place in the file that the value came from.
 */
export function validate(
  root: Field,
  rootValue: unknown,
  diagnostics: Diagnostics,
  locate: (path: KeyPath) => SourceLocation | undefined = () => undefined,
): unknown {
  const reject = (path: KeyPath, problem: string, hint: string): void => {
    const subject = path.length > 0 ? `option ${path.join('.')}` : 'the configuration';
    diagnostics.error('invalid-option', `${subject} ${problem}`, locate(path), hint);
  };

  const checkObject = (fields: Readonly<Record<string, Field>>, value: object, path: KeyPath): object => {
    const checked = new Map<string, unknown>();
    for (const [typed, entry] of Object.entries(value)) {
      const key = camelCase(typed);
      if (!Object.hasOwn(fields, key)) {
        const keys = Object.keys(fields);
        reject([...path, typed], 'does not exist', didYouMean(key, keys).trim() || `Use one of ${keys.join(', ')}.`);
      } else if (entry !== undefined && entry !== null) {
        if (checked.has(key)) reject([...path, typed], 'is given twice, in two spellings', 'Keep one of them.');
        checked.set(key, check(fields[key], entry, [...path, typed]));
      }
    }
    return Object.fromEntries(
      Object.keys(fields).flatMap((key) => (checked.has(key) ? [[key, checked.get(key)]] : [])),
    );
  };

  const check = (field: Field, value: unknown, path: KeyPath): unknown => {
    if (field.type === 'perName' && !isRecord(value)) return check(field.of, value, path);
    // YAML and the command line turn names such as 1 or true into other types.
    if (field.type === 'string' && (typeof value === 'number' || typeof value === 'boolean')) return String(value);
    if (field.type === 'number' && typeof value === 'string' && /^[-+\d.e]+$/i.test(value)) {
      if (fits(field, Number(value))) return Number(value);
    }
    if (field.type === 'list' && field.of.type === 'string' && typeof value === 'string') return [value];
    if (!fits(field, value)) {
      const shown = inspect(value, { depth: 0, breakLength: Infinity });
      reject(path, `cannot be ${shown}`, `${advice(field, value)}It must be ${expectation(field)}.`);
      return undefined;
    }
    if (field.type === 'object') return checkObject(field.fields, value as object, path);
    if (field.type === 'list') return (value as unknown[]).map((item, at) => check(field.of, item, [...path, at]));
    if (field.type !== 'map' && field.type !== 'perName') return value;
    const entries = Object.entries(value as object);
    return Object.fromEntries(entries.map(([key, item]) => [key, check(field.of, item, [...path, key])]));
  };

  return check(root, rootValue, []);
}
