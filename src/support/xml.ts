import { XMLParser, XMLValidator } from 'fast-xml-parser';
import { fail, type Diagnostics } from './diagnostics.js';
import type { SourceFile } from './source-file.js';
import { decodeText } from './text.js';

/** An element knows where it came from, so it can be passed wherever a `SourceLocation` is wanted. */
export interface XmlElement {
  /** As typed, with its prefix. */
  name: string;
  attributes: Map<string, string>;
  /** Elements and text, in order. Comments are left out. */
  content: (XmlElement | string)[];
  /** The places in `content` of CDATA sections, if there are any. */
  cdata?: number[];
  file: string;
  line: number;
}

export function children(element: XmlElement, name?: string): XmlElement[] {
  return element.content.filter(
    (node): node is XmlElement => typeof node !== 'string' && (name === undefined || node.name === name),
  );
}

export function child(element: XmlElement, name: string): XmlElement | undefined {
  return element.content.find((node): node is XmlElement => typeof node !== 'string' && node.name === name);
}

export function textOf(element: XmlElement): string {
  return element.content.filter((node) => typeof node === 'string').join('');
}

const MAX_DEPTH = 2500;
const ATTRIBUTES = ':@';
const TEXT = '#text';
const CDATA = '#cdata';
// The parser refuses or renames names such as `constructor`; a prefix keeps them plain text.
const ATTRIBUTE_PREFIX = '@';
const POSITION = XMLParser.getMetaDataSymbol() as symbol;
const NAMED_ENTITIES = new Map(Object.entries({ lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" }));

type ParsedNode = Record<string | symbol, unknown>;

function decodeEntities(text: string, entities: ReadonlyMap<string, string>): string {
  if (!text.includes('&')) return text;
  return text.replace(/&(#x[\da-f]+|#\d+|[\w.-]+);/gi, (whole, name: string) => {
    if (!name.startsWith('#')) return entities.get(name) ?? whole;
    const code = Number(`0${name.slice(1)}`);
    return code <= 0x10ffff ? String.fromCodePoint(code) : whole;
  });
}

/** Short literal entities of the document's own DOCTYPE. They never nest or load a file, so they cannot blow up. */
function declaredEntities(text: string): Map<string, string> {
  const entities = new Map(NAMED_ENTITIES);
  for (const [, name, , value] of text.matchAll(/<!ENTITY\s+([\w.-]+)\s+(["'])([^&<"']{0,256})\2\s*>/g)) {
    entities.set(name, value);
  }
  return entities;
}

/** Maps offsets to lines in one pass. Offsets must be asked for in rising order. */
function lineCounter(text: string): (offset: number) => number {
  let line = 1;
  let next = text.indexOf('\n');
  return (offset) => {
    for (; next !== -1 && next < offset; next = text.indexOf('\n', next + 1)) line++;
    return line;
  };
}

function rejectMalformed(text: string, file: string): void {
  const hint = 'Correct the XML, or export the file again if it was cut short.';
  if (text.trim() === '') fail('malformed-xml', 'the file is empty', { file, line: 1 }, hint);
  // eslint-disable-next-line @typescript-eslint/no-deprecated -- the parser alone accepts malformed XML in silence
  const verdict = XMLValidator.validate(text);
  if (verdict === true) return;
  const unclosed = /^Invalid '\[(.*)\]' found/s.exec(verdict.err.msg)?.[1].match(/[^\s",]+/g);
  if (!unclosed) fail('malformed-xml', `malformed XML: ${verdict.err.msg}`, { file, line: verdict.err.line }, hint);
  const line = lineCounter(text)(text.trimEnd().length);
  fail('malformed-xml', `malformed XML: the file ends inside <${unclosed[unclosed.length - 1]}>`, { file, line }, hint);
}

function parseNodes(text: string, file: string): ParsedNode[] {
  const parser = new XMLParser({
    preserveOrder: true,
    captureMetaData: true,
    ignoreAttributes: false,
    attributeNamePrefix: ATTRIBUTE_PREFIX,
    cdataPropName: CDATA,
    parseTagValue: false,
    trimValues: false,
    processEntities: false,
    ignoreDeclaration: true,
    ignorePiTags: true,
    jPath: false,
    maxNestedTags: MAX_DEPTH,
  });
  try {
    return parser.parse(text) as ParsedNode[];
  } catch (error) {
    const cause = error instanceof Error ? error.message : String(error);
    fail('malformed-xml', `malformed XML: ${cause}`, { file, line: 1 }, 'Correct the XML.');
  }
}

/** Parses a document and returns its root element. */
export function parseXmlText(source: string, file: string): XmlElement {
  // The declaration has done its job once the text is decoded, and people often leave something above it.
  const text = source.replace(/\r\n?/g, '\n').replace(/<\?xml\s[^>]*\?>/, (found) => found.replace(/[^\n]/g, ' '));
  rejectMalformed(text, file);
  const entities = declaredEntities(text);
  const lineAt = lineCounter(text);

  const convert = (node: ParsedNode): XmlElement | string => {
    const name = Object.keys(node).find((key) => key !== ATTRIBUTES) ?? TEXT;
    if (name === TEXT) return decodeEntities(node[TEXT] as string, entities);
    const inner = node[name] as ParsedNode[];
    if (name === CDATA) return inner.map((part) => part[TEXT] as string).join('');
    const attributes = new Map<string, string>();
    for (const [key, value] of Object.entries((node[ATTRIBUTES] ?? {}) as Record<string, string>)) {
      attributes.set(key.slice(ATTRIBUTE_PREFIX.length), decodeEntities(value.replace(/[\t\n]/g, ' '), entities));
    }
    const line = lineAt((node[POSITION] as { startIndex: number }).startIndex);
    // A loop takes less of the stack than `map`, which the deepest documents need.
    const content: XmlElement['content'] = [];
    for (const nested of inner) content.push(convert(nested));
    const element: XmlElement = { name, attributes, file, line, content };
    inner.forEach((part, at) => CDATA in part && (element.cdata ??= []).push(at));
    return element;
  };

  const roots = parseNodes(text, file)
    .map(convert)
    .filter((node) => typeof node !== 'string');
  if (roots.length === 1) return roots[0];
  const at = roots.at(1) ?? { file, line: 1 };
  fail('malformed-xml', `malformed XML: ${roots.length} root elements`, at, 'Wrap the document in one element.');
}

export function parseXml(source: SourceFile, diagnostics: Diagnostics): XmlElement {
  const { text, guessed } = decodeText(source.bytes);
  if (guessed) {
    const message = `the file is not UTF-8 and declares no other encoding; it was read as ${guessed}`;
    diagnostics.info('text-encoding', message, { file: source.path }, 'Save it as UTF-8 if a name looks wrong.');
  }
  return parseXmlText(text, source.path);
}
