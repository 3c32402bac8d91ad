import { inspect } from 'node:util';
import { Diagnostics, type SourceLocation } from '../support/diagnostics.js';
import { didYouMean } from '../support/suggest.js';
import { advice, expectation, fits, isRecord } from './expectation.js';
import type { Field } from './field.js';

export type KeyPath = readonly (string | number)[];

const MAX_FAULTS = 100;

type Fields = Readonly<Record<string, Field>>;

export function camelCase(key: string): string {
  return key.replace(/_([a-z\d])/g, (_, letter: string) => letter.toUpperCase());
}

export function snakeCase(key: string): string {
  return key.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
}

/** The table's key for a key as typed. */
export function keyIn(fields: Fields, typed: string): string | undefined {
  const key = camelCase(typed);
  return Object.hasOwn(fields, key) ? key : Object.keys(fields).find((name) => fields[name].aliases?.includes(key));
}

/** Where else in the configuration a key exists. */
function homesOf(field: Field, typed: string, path: readonly string[] = []): string[] {
  if (field.type !== 'object') return [];
  const key = keyIn(field.fields, typed);
  const below = Object.entries(field.fields).flatMap(([name, inner]) => homesOf(inner, typed, [...path, name]));
  return key === undefined ? below : [[...path, key].join('.'), ...below];
}

/** YAML and the command line turn names such as 1 or true into other types, and numbers such as 1e3 into text. */
function coerce(field: Field, value: unknown): unknown {
  if (field.type === 'string' && (typeof value === 'number' || typeof value === 'boolean')) return String(value);
  if (typeof value !== 'string') return value;
  if (field.type === 'list' && field.of.type === 'string') return [value];
  if (field.type === 'object' && field.shorthand !== undefined) return { [field.shorthand]: value };
  if (field.type === 'choice' && Object.hasOwn(field.synonyms ?? {}, value)) return field.synonyms?.[value];
  if (field.type === 'number' && /^\+?\.?inf(inity)?$/i.test(value)) return Infinity;
  return field.type === 'number' && /^[-+\d.e]+$/i.test(value) && !Number.isNaN(Number(value)) ? Number(value) : value;
}

/**
 * Checks a value, records its faults, and returns its normal form: the table's keys in the table's order, and nothing
 * for null. `locate` finds a key's place in the file that the value came from.
 */
export function validate(
  root: Field,
  rootValue: unknown,
  diagnostics: Diagnostics,
  locate: (path: KeyPath) => SourceLocation | undefined = () => undefined,
): unknown {
  let faults = 0;
  const reject = (path: KeyPath, problem: string, hint: string): void => {
    const subject = path.length > 0 ? `option ${path.join('.')}` : 'the configuration';
    diagnostics.error('invalid-option', `${subject} ${problem}`, locate(path), hint);
    // Finding the line of each, and a key that it might mean, takes a search.
    if (++faults === MAX_FAULTS) diagnostics.throwIfErrors();
  };

  const rejectKey = (fields: Fields, typed: string, path: KeyPath): void => {
    const below = homesOf({ type: 'object', fields }, typed, path.map(String));
    const [keys, homes] = [Object.keys(fields), below.length > 0 ? below : homesOf(root, typed)];
    const nearest =
      homes.length > 0 ? `Did you mean ${homes.join(' or ')}?` : didYouMean(camelCase(typed), keys).trim();
    reject([...path, typed], 'does not exist', nearest || `Use one of ${keys.join(', ')}.`);
  };

  const checkObject = ({ fields, required = [] }: Field & { type: 'object' }, value: object, path: KeyPath): object => {
    const checked = new Map<string, unknown>();
    for (const [typed, entry] of Object.entries(value)) {
      const key = keyIn(fields, typed);
      if (key === undefined) {
        rejectKey(fields, typed, path);
      } else if (entry !== undefined && entry !== null) {
        const normal = check(fields[key], entry, [...path, typed]);
        if (checked.has(key) && JSON.stringify(checked.get(key)) !== JSON.stringify(normal)) {
          reject([...path, typed], 'is given twice, in two spellings', 'Keep one of them.');
        }
        checked.set(key, normal);
      }
    }
    for (const key of required) if (!checked.has(key)) reject(path, `has no ${key}`, `Add ${key} to it.`);
    return Object.fromEntries(
      Object.keys(fields).flatMap((key) => (checked.has(key) ? [[key, checked.get(key)]] : [])),
    );
  };

  const check = (field: Field, typed: unknown, path: KeyPath): unknown => {
    if (field.type === 'perName' && !isRecord(typed)) return check(field.of, typed, path);
    if (field.type === 'list' && field.orOne && !Array.isArray(typed)) return check(field.of, typed, path);
    if (field.type === 'object' && field.orSwitch && typeof typed === 'boolean') return typed;
    const value = coerce(field, typed);
    if (!fits(field, value)) {
      const shown = inspect(value, { depth: 0, breakLength: Infinity });
      reject(path, `cannot be ${shown}`, `${advice(field, value)}It must be ${expectation(field)}.`);
      return undefined;
    }
    if (field.type === 'object') return checkObject(field, value as object, path);
    if (field.type === 'list') return (value as unknown[]).map((item, at) => check(field.of, item, [...path, at]));
    if (field.type !== 'map' && field.type !== 'perName') return value;
    const entries = Object.entries(value as object);
    return Object.fromEntries(entries.map(([key, item]) => [key, check(field.of, item, [...path, key])]));
  };

  return check(root, rootValue, []);
}

/** The normal form of the options of a call that is no job. It throws if they have a fault. */
export function checked<T extends object>(fields: Fields, options: T, required?: readonly string[]): T {
  const diagnostics = new Diagnostics();
  const normal = validate({ type: 'object', fields, required }, options, diagnostics) as T;
  diagnostics.throwIfErrors();
  return normal;
}
