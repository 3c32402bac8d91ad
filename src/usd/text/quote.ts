import { fail } from '../../support/diagnostics.js';
import { checkAssetPath, checkText } from '../components.js';

const ESCAPES: Partial<Record<string, string>> = { '\n': '\n', '\r': '\\r', '\t': '\\t', '\\': '\\\\' };

/** Line breaks stay as they are, inside triple quotes; so does everything beyond ASCII. */
export function quoteString(text: string): string {
  if (/^[\w :.-]*$/.test(text)) return `"${text}"`;
  checkText(text);
  const quote = text.includes('"') && !text.includes("'") ? "'" : '"';
  const delimiter = text.includes('\n') ? quote.repeat(3) : quote;
  const escaped = text.replace(/["\\]|[^ -~\x80-\uffff]/g, (character) => {
    if (character === '"') return quote === '"' ? '\\"' : '"';
    return ESCAPES[character] ?? `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`;
  });
  return delimiter + escaped + delimiter;
}

export function quoteAssetPath(path: string): string {
  checkAssetPath(path);
  if (!path.includes('@')) return `@${path}@`;
  // The backslash would escape the closing delimiter, and has no escape of its own.
  if (/\\@{0,2}$/.test(path)) {
    const message = `USD text cannot hold the file name ${JSON.stringify(path)}.`;
    fail('not-representable', message, undefined, 'Rename the file, or write a .usdc file.');
  }
  return `@@@${path.replaceAll('@@@', '\\@@@')}@@@`;
}
