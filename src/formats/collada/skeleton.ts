// Nearly all of a COLLADA file is number lists. They are cut out as byte ranges, and only the rest is parsed as XML.
import { fail, SimkilnError } from '../../support/diagnostics.js';
import { PlainScanner } from '../../support/kernels.js';
import { asBuffer, type SourceFile } from '../../support/source-file.js';
import { decodeText, narrowText } from '../../support/text.js';
import { parseXmlText, textOf, type XmlElement } from '../../support/xml.js';

/** The text of an element as bytes. A run of `<p>` siblings is one element, with one range for each. */
export interface Body {
  bytes: Buffer;
  /** Start and end offsets into `bytes`, in pairs. */
  ranges: number[];
  element: XmlElement;
  /** Over `bytes`, where each range ends at a "<". */
  plain?: PlainScanner;
}

export interface Skeleton {
  root: XmlElement;
  /** Of the file, in bytes. */
  size: number;
  bodyOf: (element: XmlElement) => Body;
}

interface Cut {
  ranges: number[];
  lineBreaks: number;
}

const BULK_TAG = /^<(float_array|int_array|p|vcount|v|hex|data)[\s>]/;
const BULK_INITIALS = new Set(Buffer.from('fipvhd'));
const CUT_ATTRIBUTE = 'simkiln-cut';
const [LINE_FEED, RETURN, SPACE, BANG, AMPERSAND, SLASH, LESS, GREATER] = Buffer.from('\n\r !&/<>');

function countLineBreaks(bytes: Buffer): number {
  const mark = bytes.includes(LINE_FEED) ? LINE_FEED : RETURN;
  let count = 0;
  for (let at = bytes.indexOf(mark); at !== -1; at = bytes.indexOf(mark, at + 1)) count++;
  return count;
}

function hasText(bytes: Buffer, at: number, text: string): boolean {
  for (let index = 0; index < text.length; index++) if (bytes[at + index] !== text.charCodeAt(index)) return false;
  return true;
}

/** The ranges of the bulk element that opens at `open`. There are none if it holds markup, which the parser must see. */
function bulkRanges(bytes: Buffer, open: number): number[] {
  const ranges: number[] = [];
  const name = BULK_TAG.exec(bytes.toString('latin1', open, open + 13))?.[1];
  if (name === undefined) return ranges;
  const closing = `</${name}>`;
  let start = bytes.indexOf(GREATER, open) + 1;
  if (start === 0 || bytes[start - 2] === SLASH) return ranges;
  while (true) {
    const end = bytes.indexOf(LESS, start);
    if (end === -1 || !hasText(bytes, end, closing)) return ranges;
    ranges.push(start, end);
    let next = end + closing.length;
    while (bytes[next] <= SPACE) next++;
    if (name !== 'p' || !hasText(bytes, next, '<p>')) return ranges;
    start = next + 3;
  }
}

function findCuts(bytes: Buffer): Cut[] {
  const cuts: Cut[] = [];
  for (let at = bytes.indexOf(LESS); at !== -1; at = bytes.indexOf(LESS, at + 1)) {
    if (bytes[at + 1] === BANG) {
      if (hasText(bytes, at, '<!--')) at = bytes.indexOf('-->', at);
      else if (hasText(bytes, at, '<![CDATA[')) at = bytes.indexOf(']]>', at);
      if (at === -1) break;
    } else if (BULK_INITIALS.has(bytes[at + 1])) {
      const ranges = bulkRanges(bytes, at);
      if (ranges.length === 0) continue;
      at = ranges[ranges.length - 1];
      const text = bytes.subarray(ranges[0], at);
      if (!text.includes(AMPERSAND)) cuts.push({ ranges, lineBreaks: countLineBreaks(text) });
    }
  }
  return cuts;
}

function withoutCuts(bytes: Buffer, cuts: Cut[], keepLines: boolean): string {
  const pieces: Buffer[] = [];
  let from = 0;
  cuts.forEach(({ ranges, lineBreaks }, index) => {
    const stub = ` ${CUT_ATTRIBUTE}="${index}">${keepLines ? '\n'.repeat(lineBreaks) : ''}`;
    pieces.push(bytes.subarray(from, ranges[0] - 1), Buffer.from(stub));
    from = ranges[ranges.length - 1];
  });
  pieces.push(bytes.subarray(from));
  return decodeText(Buffer.concat(pieces)).text;
}

function parseRest(bytes: Buffer, cuts: Cut[], file: string, keepLines = false): XmlElement {
  try {
    return parseXmlText(withoutCuts(bytes, cuts, keepLines), file);
  } catch (error) {
    if (!(error instanceof SimkilnError)) throw error;
    // Blank lines are slow to parse, so they are put back only to find the line of an error.
    if (!keepLines) return parseRest(bytes, cuts, file, true);
    const [{ message, line, hint }] = error.diagnostics;
    fail('mesh-invalid', message, { file, line: line ?? 1 }, hint ?? undefined);
  }
}

export function parseSkeleton(source: SourceFile): Skeleton {
  const bytes = asBuffer(narrowText(source.bytes));
  const cuts = findCuts(bytes);
  const root = parseRest(bytes, cuts, source.path);

  const bodies = new Map<XmlElement, Body>();
  const plain = PlainScanner.over(bytes);
  let linesCut = 0;
  const restoreLines = (element: XmlElement): void => {
    element.line += linesCut;
    const index = element.attributes.get(CUT_ATTRIBUTE);
    const cut = index === undefined ? undefined : cuts.at(Number(index));
    if (cut) {
      bodies.set(element, { bytes, ranges: cut.ranges, element, plain });
      linesCut += cut.lineBreaks;
    }
    for (const node of element.content) if (typeof node !== 'string') restoreLines(node);
  };
  restoreLines(root);

  const uncutBody = (element: XmlElement): Body => {
    const text = Buffer.from(textOf(element));
    return { bytes: text, ranges: [0, text.length], element };
  };
  return { root, size: bytes.length, bodyOf: (element) => bodies.get(element) ?? uncutBody(element) };
}

/** The line of the file on which an offset into a body lies. */
export function lineInBody({ bytes, ranges, element }: Body, offset: number): number {
  return element.line + countLineBreaks(bytes.subarray(ranges[0], offset));
}
