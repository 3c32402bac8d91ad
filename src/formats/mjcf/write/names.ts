import type { SourceLocation, Diagnostics } from '../../../support/diagnostics.js';
import { NOT_IN_XML } from '../../../support/xml-writer.js';

/** Without the characters that XML cannot hold. They go before names are made unique, as two may differ only in them. */
export function writableName(name: string, diagnostics: Diagnostics, at?: SourceLocation): string {
  const writable = name.replace(NOT_IN_XML, '_');
  if (writable !== name) {
    diagnostics.info('name-changed', `"${writable}" has underscores for characters that XML cannot hold`, at);
  }
  return writable;
}
