import { isAbsolute, relative, sep } from 'node:path';
import type { Diagnostic } from '../../src/support/diagnostics.js';
import { printable } from './terminal.js';

const COMMANDS = { error: 'error', warning: 'warning', info: 'notice' } as const;

/**
 * With forward slashes, from the root of the checkout in GitHub Actions, and else from the working folder.
 * Undefined for an address, or a file on another drive.
 */
export function repositoryPath(file: string): string | undefined {
  const path = isAbsolute(file) ? relative(process.env.GITHUB_WORKSPACE || process.cwd(), file) : file;
  return isAbsolute(path) || /^https?:/i.test(path) ? undefined : path.replaceAll(sep, '/');
}

const escaped = (text: string, special: RegExp): string => printable(text.replace(special, encodeURIComponent));

/** GitHub Actions' workflow commands, one a line, with no line break after the last. */
export function formatAnnotations(diagnostics: readonly Diagnostic[]): string {
  const lines = diagnostics.map(({ severity, code, message, file, line, hint }) => {
    const properties = Object.entries({ file: file && (repositoryPath(file) ?? file), line, title: code })
      .filter(([, value]) => value !== null)
      .map(([key, value]) => `${key}=${escaped(String(value), /[%\r\n:,]/g)}`);
    return `::${COMMANDS[severity]} ${properties.join()}::${escaped(hint ? `${message}\n${hint}` : message, /[%\r\n]/g)}`;
  });
  return lines.join('\n');
}
