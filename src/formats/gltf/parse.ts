import type { SourceLocation } from '../../support/diagnostics.js';
import { lineAtByte } from '../../support/source-file.js';
import { COPY_AGAIN, DECIMAL_COMMA, invalid } from './json.js';

/** A string need not end, or the search would start again at each quote inside it. */
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"?|[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?/gi;

/** Editing by hand leaves numbers such as `+1.` and `.5`, which JSON lacks. */
const withPlainNumbers = (text: string): string =>
  text.replace(STRING_OR_NUMBER, (token) =>
    token.startsWith('"')
      ? token
      : token
          .replace(/^\+/, '')
          .replace(/(?<!\d)\./, '0.')
          .replace(/\.(?!\d)/, ''),
  );

function refuse(text: string, reason: string, at: SourceLocation, hasLines: boolean): never {
  const position = reason.includes('end of JSON') ? text.length : Number(/position (\d+)/.exec(reason)?.[1]);
  const before = Buffer.from(text.slice(0, position));
  const where = hasLines && position >= 0 ? { ...at, line: lineAtByte(before, before.length) } : at;
  if (position >= text.length) invalid('the glTF file is truncated', where, COPY_AGAIN);
  const hint = position >= 2 && /^\d,\d/.test(text.slice(position - 2, position + 1)) ? DECIMAL_COMMA : undefined;
  invalid(`the glTF file is not valid JSON: ${reason.replace(/\s+/g, ' ')}`, where, hint);
}

export function parseJson(text: string, at: SourceLocation, hasLines: boolean): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const reason = (error as Error).message;
    try {
      return JSON.parse(withPlainNumbers(text));
    } catch {
      refuse(text, reason, at, hasLines);
    }
  }
}
