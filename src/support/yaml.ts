import { Lexer, LineCounter, parseDocument, type Document, type SchemaOptions } from 'yaml';
import { fail } from './diagnostics.js';
import { withLineFeeds } from './text.js';

// The parser needs about half a kilobyte for each.
const MAX_TOKENS = 500_000;

export interface ParsedYaml {
  document: Document.Parsed;
  /** With LF for every line break, which is what the document's offsets count. */
  text: string;
  lineAt: (offset: number) => number;
  /** The first syntax error. */
  error?: { message: string; line: number; hint: string };
}

function limitTokens(text: string, file: string): void {
  // A character makes three tokens at most.
  if (3 * text.length < MAX_TOKENS) return;
  const tokens = new Lexer().lex(text);
  for (let count = 0; !tokens.next().done; count++) {
    if (count < MAX_TOKENS) continue;
    fail('limit-exceeded', `the file has more than ${MAX_TOKENS} YAML tokens`, { file }, 'Split it into several.');
  }
}

/** The parser's messages name what it expected, and seldom what was typed instead. */
function remedy(text: string): string {
  if (/^\s*```/.test(text)) return 'Remove the ``` lines around the text.';
  if (/(^ *|:)\u00a0/m.test(text)) return 'Replace the no-break spaces with plain ones.';
  if (/^[ \t]*\/[/*]|,[ \t]*\/\//m.test(text)) return 'Start a comment with #, not with // or /*.';
  if (/^ *\t/m.test(text) && !/^\s*[{[]/.test(text)) return 'Indent with spaces, not tabs.';
  if (/"[A-Za-z]:\\/.test(text)) return 'Write a path with / or \\\\ between double quotes.';
  return 'Correct it. Text that starts with { or * needs quotes.';
}

/** Repeated keys are left to the caller, since the parser takes quadratic time to find them. */
export function parseYaml(source: string, file: string, schema: SchemaOptions): ParsedYaml {
  const text = withLineFeeds(source);
  limitTokens(text, file);
  const lineCounter = new LineCounter();
  const options = { ...schema, lineCounter, uniqueKeys: false, prettyErrors: false, logLevel: 'error' } as const;
  const document = parseDocument(text, options);
  const lineAt = (offset: number): number => lineCounter.linePos(offset).line;
  const first = document.errors.at(0);
  if (first?.code === 'RESOURCE_EXHAUSTION') {
    fail('limit-exceeded', 'the YAML nests too deeply', { file, line: lineAt(first.pos[0]) }, 'Flatten it.');
  }
  const error = first && { message: first.message, line: lineAt(first.pos[0]), hint: remedy(text) };
  return { document, text, lineAt, error };
}
