import type { Diagnostics, SourceLocation } from '../../support/diagnostics.js';

/** What is being mended, as messages call it, and where it is. */
export interface Subject {
  label: string;
  source: SourceLocation | undefined;
  diagnostics: Diagnostics;
}

export const brief = (value: number): number => Number(value.toPrecision(6));

/** `change` follows the label, and gives the old and the new values. */
export function reportRepair({ label, source, diagnostics }: Subject, change: string, hint: string): void {
  diagnostics.info('repaired', `${label} ${change}`, source, hint);
}
