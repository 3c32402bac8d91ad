import type { SourceLocation, Diagnostics } from '../../../support/diagnostics.js';

// eslint-disable-next-line no-control-regex
const NOT_IN_XML = /[\0-\x08\v\f\x0e-\x1f\ufffe\uffff\p{Surrogate}]/gu;

/** Without the characters that XML cannot hold. They go before names are made unique, as two may differ only in them. */
export function writableName(name: string, diagnostics: Diagnostics, at?: SourceLocation): string {
  const writable = name.replace(NOT_IN_XML, '_');
  if (writable !== name) {
    diagnostics.info('name-changed', `"${writable}" has underscores for characters that XML cannot hold`, at);
  }
  return writable;
}
