import { fail, type SourceLocation } from '../../support/diagnostics.js';
import { hasDecimalComma, USE_POINTS } from '../../support/number-scanner.js';
import type { SourceFile } from '../../support/source-file.js';
import { decodeText } from '../../support/text.js';

export interface MtlStatement {
  keyword: string;
  text: string;
  at: SourceLocation;
}

export interface MtlDefinition {
  name: string;
  /** By lower-case keyword. */
  statements: Map<string, MtlStatement>;
}

export interface MapStatement {
  reference: string;
  /** The words after each option, by its name without the dash. */
  options: Map<string, string[]>;
}

const LARGEST_FILE = 10_000_000;
const LONGEST_STATEMENT = 4096;

const NUMBER = String.raw`[-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[-+]?\d+)?`;
const MAP_OPTION = new RegExp(
  String.raw`(?:^|(?<!\s)\s+)-(?:([ost]|mm|bm|boost|texres)((?:\s+${NUMBER}){1,3})|(blend[uv]|cc|clamp|imfchan|type|colorspace)\s+(\S+))(?=\s|$)`,
  'gi',
);

export function unquote(text: string): string {
  return text.replace(/^"([^"]*)"$/, '$1');
}

/** Splits a material library into definitions. Their values are read later, and only if a face uses them. */
export function* parseMtl({ path, bytes }: SourceFile): Generator<MtlDefinition> {
  if (bytes.length > LARGEST_FILE) {
    const message = `the material library is larger than ${LARGEST_FILE / 1e6} MB`;
    fail('limit-exceeded', message, { file: path }, 'Remove the materials that no face uses.');
  }
  let definition: MtlDefinition | undefined;
  const lines = decodeText(bytes).text.split(/\r\n?|\n/);
  for (let index = 0; index < lines.length; index++) {
    const at = { file: path, line: index + 1 };
    let line = lines[index].trim();
    if (line === '' || line.startsWith('#')) continue;
    while (line.endsWith('\\') && line.length <= LONGEST_STATEMENT && ++index < lines.length) {
      line = `${line.slice(0, -1).trim()} ${lines[index].trim()}`;
    }
    if (line.length > LONGEST_STATEMENT) {
      fail('limit-exceeded', `a statement has more than ${LONGEST_STATEMENT} characters`, at, 'Shorten it.');
    }
    const [keyword] = line.split(/\s/, 1);
    const text = line.slice(keyword.length).trim();
    if (keyword.toLowerCase() === 'newmtl') {
      if (definition) yield definition;
      definition = { name: text, statements: new Map() };
    } else {
      definition?.statements.set(keyword.toLowerCase(), { keyword, text, at });
    }
  }
  if (definition) yield definition;
}

export function parseNumbers(words: readonly string[], { keyword, at }: MtlStatement): number[] {
  return words.map((word) => {
    if (word !== '' && Number.isFinite(Number(word))) return Number(word);
    if (hasDecimalComma(word)) fail('mesh-invalid', `"${word}" has a decimal comma`, at, USE_POINTS);
    fail(
      'mesh-invalid',
      `${keyword} needs a finite number, not "${word}"`,
      at,
      'Correct this line, or export the mesh again.',
    );
  });
}

/** Takes the options out of a texture statement. What is left is the file name, which may hold spaces. */
export function parseMap({ text }: MtlStatement): MapStatement {
  const options = new Map<string, string[]>();
  const rest = text.replace(MAP_OPTION, (option) => {
    const [name, ...words] = option.trim().toLowerCase().split(/\s+/);
    options.set(name.slice(1), words);
    return '';
  });
  return { reference: unquote(rest.replace(/(?<=\.\w{3,4}"?)\s+#.*/, '').trim()), options };
}
