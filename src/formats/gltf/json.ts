import { inspect } from 'node:util';
import { fail, type SourceLocation } from '../../support/diagnostics.js';

export const EXPORT_AGAIN = 'Export the file again; the Khronos glTF Validator lists what is wrong with it.';

export const COPY_AGAIN = 'Copy or export it again.';
export const DECIMAL_COMMA = 'If it was written with decimal commas, export it again with decimal points.';
/** The product of two such numbers still fits single precision. */
const LARGEST = 1e18;

const isNumber = (value: unknown): value is number => typeof value === 'number' && Math.abs(value) <= LARGEST;
const shown = (value: unknown): string =>
  inspect(value, { depth: 0, breakLength: Infinity, maxArrayLength: 32, compact: true });

export const isCount = (value: unknown): boolean => Number.isSafeInteger(value) && (value as number) >= 0;

export function invalid(message: string, at: SourceLocation, hint = EXPORT_AGAIN): never {
  fail('mesh-invalid', message, at, hint);
}

/** Follows one of the indices by which the parts of a glTF file refer to each other. */
export function itemAt<T>(items: readonly T[] | undefined, index: number, noun: string, at: SourceLocation): T {
  const item = isCount(index) ? items?.[index] : undefined;
  return item ?? invalid(`the file refers to ${noun} ${shown(index)}, which it does not have`, at);
}

export function extensionOf(owner: { extensions?: Record<string, unknown> }, name: string): object | undefined {
  return owner.extensions?.[name] ?? undefined;
}

/** A vector of the length of `fallback`, which stands in when the file gives none. */
export function vectorOr<T extends number[]>(value: unknown, fallback: [...T], noun: string, at: SourceLocation): T {
  if (value === undefined) return fallback;
  if (Array.isArray(value) && value.length === fallback.length && value.every(isNumber)) return value as T;
  const hint = Array.isArray(value) && value.length > fallback.length ? DECIMAL_COMMA : undefined;
  invalid(`"${noun}" must be ${fallback.length} numbers within ±1e18, not ${shown(value)}`, at, hint);
}

export function numberOr(value: unknown, fallback: number, noun: string, at: SourceLocation): number {
  if (value === undefined) return fallback;
  if (isNumber(value)) return value;
  invalid(`"${noun}" must be a number within ±1e18, not ${shown(value)}`, at);
}

/** Empty if it has none. */
export function nameOf({ name }: { name?: unknown }, at: SourceLocation): string {
  if (name === undefined || name === null) return '';
  if (typeof name === 'string' || typeof name === 'number') return String(name);
  invalid(`"name" must be text, not ${shown(name)}`, at);
}
