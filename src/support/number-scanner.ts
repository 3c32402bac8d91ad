import { fail } from './diagnostics.js';
import { asBuffer, lineAtByte, type SourceFile } from './source-file.js';

// Powers of ten that a double holds exactly, so that one multiplication or division rounds correctly (Clinger, 1990).
const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));

/** Reads decimal numbers straight from bytes, without making a string for each. */
export class NumberScanner {
  /** The offset just after the last number read. */
  end = 0;

  private readonly buffer: Buffer;

  constructor(readonly bytes: Uint8Array) {
    this.buffer = asBuffer(bytes);
  }

  /**
   * Reads the number that starts exactly at `start`, or gives NaN if none does. It stops at the first byte that is no
   * part of a number, which the caller checks. Beyond 15 digits the result may be off in the last bits of a double.
   */
  readFloat(start: number): number {
    const { bytes } = this;
    const length = bytes.length;
    let at = start;
    let byte = at < length ? bytes[at] : 0;
    const negative = byte === 0x2d;
    if (negative || byte === 0x2b) byte = ++at < length ? bytes[at] : 0;

    let mantissa = 0;
    let exponent = 0;
    let digits = -at;
    for (; byte >= 0x30 && byte <= 0x39; byte = ++at < length ? bytes[at] : 0) mantissa = mantissa * 10 + (byte - 0x30);
    digits += at;
    if (byte === 0x2e) {
      exponent = ++at;
      for (byte = at < length ? bytes[at] : 0; byte >= 0x30 && byte <= 0x39; byte = ++at < length ? bytes[at] : 0) {
        mantissa = mantissa * 10 + (byte - 0x30);
      }
      exponent -= at;
      digits -= exponent;
    }
    this.end = at;
    if (digits === 0) return NaN;
    if ((byte | 0x20) === 0x65) exponent += this.readInteger(at + 1);

    if (digits > 30 || !(exponent >= -22 && exponent <= 22)) {
      return Number(this.buffer.toString('latin1', start, this.end));
    }
    const magnitude = exponent < 0 ? mantissa / POWERS_OF_TEN[-exponent] : mantissa * POWERS_OF_TEN[exponent];
    return negative ? -magnitude : magnitude;
  }

  /** The same for a whole number with an optional sign. */
  readInteger(start: number): number {
    const { bytes } = this;
    const length = bytes.length;
    let at = start;
    let byte = at < length ? bytes[at] : 0;
    const negative = byte === 0x2d;
    if (negative || byte === 0x2b) byte = ++at < length ? bytes[at] : 0;
    const first = at;
    let value = 0;
    for (; byte >= 0x30 && byte <= 0x39; byte = ++at < length ? bytes[at] : 0) value = value * 10 + (byte - 0x30);
    this.end = at;
    if (at === first) return NaN;
    return negative ? -value : value;
  }
}

/** Whether a number is still finite once it is stored in 32 bits. */
export function fitsFloat32(value: number): boolean {
  return Math.abs(value) < 3.4028235677973366e38;
}

/** The text from `start` to the next white space, short and printable enough to quote. */
export function wordAt(bytes: Uint8Array, start: number): string {
  let end = start;
  while (end < bytes.length && end < start + 40 && bytes[end] > 0x20) end++;
  return asBuffer(bytes)
    .toString('latin1', start, end)
    .replace(/[^!-~]/g, '?');
}

export const USE_POINTS = 'Replace decimal commas with points, or export with an English locale.';

/** Two commas or more separate values instead. */
export const hasDecimalComma = (word: string): boolean => /^[-+]?\d*,\d[^,]*$/.test(word);

/** Refuses a text mesh file that should have a finite number at `start`. */
export function failOnMeshNumber({ path, bytes }: SourceFile, start: number): never {
  const word = wordAt(bytes, start);
  const at = { file: path, line: lineAtByte(bytes, start) };
  if (hasDecimalComma(word)) fail('mesh-invalid', `"${word}" has a decimal comma.`, at, USE_POINTS);
  if (start + word.length >= bytes.length) {
    fail('mesh-invalid', 'The file is truncated: it ends where a number should be.', at, 'Copy or export it again.');
  }
  const message = word ? `"${word}" is not a finite number.` : 'A number is missing.';
  fail('mesh-invalid', message, at, 'Correct this line, or repair the mesh and export it again.');
}
