import { fail, type SourceLocation } from '../../support/diagnostics.js';

export const EXPORT_AGAIN = 'Export the file again; the Khronos glTF Validator lists what is wrong with it.';

export function invalid(message: string, at: SourceLocation, hint = EXPORT_AGAIN): never {
  fail('mesh-invalid', message, at, hint);
}

/** Follows one of the indices by which the parts of a glTF file refer to each other. */
export function itemAt<T>(items: readonly T[] | undefined, index: number, noun: string, at: SourceLocation): T {
  return items?.[index] ?? invalid(`the file refers to ${noun} ${index}, which it does not have`, at);
}

export function extensionOf(owner: { extensions?: Record<string, unknown> }, name: string): object | undefined {
  return owner.extensions?.[name] ?? undefined;
}

/** A vector of the length of `fallback`, which stands in when the file gives none. */
export function vectorOr<T extends number[]>(value: unknown, fallback: [...T], noun: string, at: SourceLocation): T {
  if (value === undefined) return fallback;
  if (Array.isArray(value) && value.length === fallback.length && value.every(Number.isFinite)) return value as T;
  invalid(`"${noun}" must be ${fallback.length} finite numbers, not ${JSON.stringify(value)}`, at);
}

export function numberOr(value: unknown, fallback: number, noun: string, at: SourceLocation): number {
  if (value === undefined) return fallback;
  if (typeof value === 'number' && Number.isFinite(value)) return value;
  invalid(`"${noun}" must be a finite number, not ${JSON.stringify(value)}`, at);
}
