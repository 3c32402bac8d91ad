import type { Diagnostics, SourceLocation } from '../support/diagnostics.js';
import type { FieldDescription } from './metadata-fields.js';

// What both readers say about content that the layer model cannot hold.

export function reportUnknownType(diagnostics: Diagnostics, name: string, typeName: string, at: SourceLocation): void {
  const message = `"${name}" is left out, because "${typeName}" is not a USD value type.`;
  diagnostics.warn('unsupported-feature', message, at, 'Give it one of the standard types.');
}

export function reportUnreadValue(
  diagnostics: Diagnostics,
  name: string,
  kind: 'array edit' | 'animation block',
  at: SourceLocation,
): void {
  const message = `The ${kind} on "${name}" is not applied.`;
  diagnostics.warn('unsupported-feature', message, at, 'Write the value out, or flatten the stage with usdcat.');
}

/** Whether a field may have this value. Warns if not. */
export function isAllowed(
  diagnostics: Diagnostics,
  field: FieldDescription,
  value: unknown,
  at: SourceLocation,
): boolean {
  if (!field.allowed || field.allowed.includes(value as string)) return true;
  const message = `${field.keyword} = ${JSON.stringify(value)} is not valid, and is ignored.`;
  diagnostics.warn('invalid-value', message, at, `Use one of ${field.allowed.join(', ')}.`);
  return false;
}
