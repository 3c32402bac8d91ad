import { fail, type SourceLocation } from '../../support/diagnostics.js';
import { hasDecimalComma, NumberScanner, USE_POINTS } from '../../support/number-scanner.js';
import { textOf, type XmlElement } from '../../support/xml.js';
import { lineInBody, type Body } from './skeleton.js';

export const EXPORT_AGAIN = 'Export the mesh again from its source.';

const SPACE = 0x20;
const MINUS = 0x2d;
const ZERO = 0x30;
const MOST_INDEX_DIGITS = 9;
/** In bytes. A list of one polygon is not worth a call into WebAssembly. */
const SHORT_LIST = 128;
// As XML Schema, C libraries and Visual C++ print them.
const NOT_FINITE = /^[+-]?(nan|inf|1\.#)/i;

function wordAt({ bytes, ranges }: Body, start: number): string {
  const end = Math.min(start + 40, ranges[ranges.length - 1]);
  return bytes.toString('utf8', start, end).split(/[\s<]/)[0];
}

function rejectWord(word: string, wanted: string, subject: string, at: SourceLocation): never {
  if (hasDecimalComma(word))
    fail('mesh-invalid', `${subject} holds "${word}", which has a decimal comma`, at, USE_POINTS);
  fail('mesh-invalid', `${subject} holds "${word}", which is not ${wanted}`, at, EXPORT_AGAIN);
}

function rejectAt(body: Body, offset: number, wanted: string): never {
  const { name, file } = body.element;
  rejectWord(wordAt(body, offset), wanted, `<${name}>`, { file, line: lineInBody(body, offset) });
}

/** In bytes. */
export function sizeOf(bodies: Body[]): number {
  return bodies.reduce((sum, { ranges }) => sum + ranges[ranges.length - 1] - ranges[0], 0);
}

/** The most numbers that fit in the bodies. Memory that is never written to costs nothing. */
function capacity(bodies: Body[]): number {
  return Math.ceil((sizeOf(bodies) + bodies.length) / 2);
}

/** Reads a list of decimal numbers. Those spelt as not finite become NaN, for the caller to judge. */
export function readFloats(body: Body): Float32Array {
  const { bytes, ranges, plain } = body;
  const values = new Float32Array(capacity([body]));
  const scanner = new NumberScanner(bytes);
  const end = ranges[1];
  let count = 0;
  for (let at = ranges[0]; at < end; at++) {
    if (plain) {
      at = plain.scan('scanFloats', at);
      count = plain.copy(0, values, count);
    }
    if (at === end || bytes[at] <= SPACE) continue;
    const start = at;
    let value = scanner.readFloat(at);
    at = scanner.end;
    if (Number.isNaN(value) || (at < end && bytes[at] > SPACE)) {
      if (!NOT_FINITE.test(wordAt(body, start))) rejectAt(body, start, 'a number');
      while (at < end && bytes[at] > SPACE) at++;
      value = NaN;
    }
    values[count++] = value;
  }
  return values.subarray(0, count);
}

function scanIntegers(body: Body, from: number, end: number, values: Int32Array, first: number): number {
  const { bytes } = body;
  const plain = end - from > SHORT_LIST ? body.plain : undefined;
  let count = first;
  for (let at = from; at < end; at++) {
    if (plain) {
      at = plain.scan('scanIntegers', at);
      count = plain.copy(0, values, count);
    }
    let byte = bytes[at];
    if (at === end || byte <= SPACE) continue;
    const start = at;
    const negative = byte === MINUS;
    if (negative) at++;
    const firstDigit = at;
    let value = 0;
    for (; at < end && (byte = bytes[at]) >= ZERO && byte <= ZERO + 9; at++) value = (value * 10 + byte - ZERO) | 0;
    if (at === firstDigit || at - firstDigit > MOST_INDEX_DIGITS || (at < end && byte > SPACE)) {
      rejectAt(body, start, 'an index');
    }
    values[count++] = negative ? 0 - value : value;
  }
  return count;
}

export interface IntegerLists {
  values: Int32Array;
  /** How many of `values` each list holds. */
  lengths: number[];
}

/** Reads lists of whole numbers, end to end. */
export function readIntegers(bodies: Body[]): IntegerLists {
  const values = new Int32Array(capacity(bodies));
  const lengths: number[] = [];
  let count = 0;
  for (const body of bodies) {
    for (let range = 0; range < body.ranges.length; range += 2) {
      const before = count;
      count = scanIntegers(body, body.ranges[range], body.ranges[range + 1], values, count);
      lengths.push(count - before);
    }
  }
  return { values: values.subarray(0, count), lengths };
}

/** Where the number at `index` of the joined lists stands. It scans, so call it only to report a problem. */
export function locateNumber(bodies: Body[], index: number): SourceLocation {
  let seen = 0;
  for (const body of bodies) {
    const { bytes, ranges, element } = body;
    for (let range = 0; range < ranges.length; range += 2) {
      for (let at = ranges[range]; at < ranges[range + 1]; at++) {
        const startsWord = bytes[at] > SPACE && (at === ranges[range] || bytes[at - 1] <= SPACE);
        if (startsWord && seen++ === index) return { file: element.file, line: lineInBody(body, at) };
      }
    }
  }
  return bodies[0].element;
}

/** The few finite numbers of a transform, a colour or an attribute. */
export function shortList(element: XmlElement, least: number, most = least, text = textOf(element)): number[] {
  const subject = `<${element.name}>`;
  const words = text.split(/\s+/).filter(Boolean);
  const wrong = words.find((word) => !Number.isFinite(Number(word)));
  if (wrong !== undefined) rejectWord(wrong, 'a finite number', subject, element);
  if (words.length < least || words.length > most) {
    fail('mesh-invalid', `${subject} holds ${words.length} numbers, but needs ${most}`, element, EXPORT_AGAIN);
  }
  return words.map(Number);
}

export function wholeAttribute(element: XmlElement, name: string): number | undefined {
  const text = element.attributes.get(name);
  if (text === undefined) return undefined;
  if (!/^\s*\d{1,15}\s*$/.test(text)) rejectWord(text, 'a whole number', `${name} of <${element.name}>`, element);
  return Number(text);
}
