import { fail, type SourceLocation } from '../../support/diagnostics.js';
import { failOnMeshNumber, fitsFloat32, NumberScanner } from '../../support/number-scanner.js';
import { asBuffer, lineAtByte, type SourceFile } from '../../support/source-file.js';
import { narrowText } from '../../support/text.js';

export type Scalar = `${'i' | 'u'}${8 | 16 | 32 | 64}` | 'f32' | 'f64';

const SCALARS: Record<Scalar, [size: number, read: (view: DataView, at: number, little: boolean) => number]> = {
  i8: [1, (view, at) => view.getInt8(at)],
  u8: [1, (view, at) => view.getUint8(at)],
  i16: [2, (view, at, little) => view.getInt16(at, little)],
  u16: [2, (view, at, little) => view.getUint16(at, little)],
  i32: [4, (view, at, little) => view.getInt32(at, little)],
  u32: [4, (view, at, little) => view.getUint32(at, little)],
  i64: [8, (view, at, little) => Number(view.getBigInt64(at, little))],
  u64: [8, (view, at, little) => Number(view.getBigUint64(at, little))],
  f32: [4, (view, at, little) => view.getFloat32(at, little)],
  f64: [8, (view, at, little) => view.getFloat64(at, little)],
};

const [LINE_FEED, RETURN, SPACE] = [0x0a, 0x0d, 0x20];
const LONGEST_TEXT = 1024;

/** Reads a file that has lines of text around blocks of numbers, which are text too or else binary. */
export class Cursor {
  offset = 0;
  /** Unset for text. */
  byteOrder?: 'little' | 'big';
  private readonly source: SourceFile;
  private readonly bytes: Buffer;
  private readonly view: DataView;
  private readonly scanner: NumberScanner;

  constructor({ path, bytes }: SourceFile) {
    this.bytes = asBuffer(narrowText(bytes));
    this.source = { path, bytes: this.bytes };
    this.view = new DataView(this.bytes.buffer, this.bytes.byteOffset, this.bytes.length);
    this.scanner = new NumberScanner(this.bytes);
  }

  /** It scans from the start, so call it only to report a problem. */
  locate(): SourceLocation {
    const file = this.source.path;
    return this.byteOrder ? { file } : { file, line: lineAtByte(this.bytes, this.offset) };
  }

  fail(message: string, hint = 'Export the mesh again.'): never {
    fail('mesh-invalid', message, this.locate(), hint);
  }

  /** Empty at the end of the file. */
  word(): string {
    this.skipSpace();
    const start = this.offset;
    this.skipWord();
    return this.textFrom(start);
  }

  /** Takes the next word only if it is this one, in either case. */
  accept(word: string): boolean {
    const start = this.offset;
    this.skipSpace();
    const end = this.offset + word.length;
    const isThere = this.bytes.toString('latin1', this.offset, end).toUpperCase() === word.toUpperCase();
    this.offset = isThere ? end : start;
    return isThere;
  }

  /** What is left of the line, trimmed. A binary block starts right after it. */
  line(): string {
    const { bytes, offset: start } = this;
    while (this.offset < bytes.length && bytes[this.offset] !== LINE_FEED && bytes[this.offset] !== RETURN)
      this.offset++;
    const text = this.textFrom(start).trim();
    if (bytes[this.offset] === RETURN) this.offset++;
    if (bytes[this.offset] === LINE_FEED) this.offset++;
    return text;
  }

  skipPast(marker: string): void {
    const found = this.bytes.indexOf(marker, this.offset);
    if (found < 0) this.fail(`the file is truncated: it has no ${marker}`, 'Copy or export it again.');
    this.offset = found + marker.length;
  }

  /** A finite number, stored as `type` if the file is binary. Without a type it is always text. */
  number(type?: Scalar): number {
    if (type && this.byteOrder) {
      const [size, read] = SCALARS[type];
      this.requireRoom(size);
      const value = read(this.view, this.offset, this.byteOrder === 'little');
      if (!fitsFloat32(value)) this.fail(`byte ${this.offset} starts ${value}, which is no usable number`);
      this.offset += size;
      return value;
    }
    this.skipSpace();
    const value = this.scanner.readFloat(this.offset);
    if (!fitsFloat32(value) || this.bytes[this.scanner.end] > SPACE) failOnMeshNumber(this.source, this.offset);
    this.offset = this.scanner.end;
    return value;
  }

  /** A whole number from 0 up. */
  index(type?: Scalar): number {
    const value = this.number(type);
    return Number.isSafeInteger(value) && value >= 0 ? value : this.fail(`${value} is no count or index`);
  }

  numbers(count: number, type: Scalar): Float64Array {
    this.requireRoom(this.byteOrder ? count * SCALARS[type][0] : 2 * count - 1);
    const values = new Float64Array(count);
    for (let at = 0; at < count; at++) values[at] = this.number(type);
    return values;
  }

  /** Passes over values, which need not be finite. */
  skip(count: number, type: Scalar): void {
    const size = this.byteOrder ? SCALARS[type][0] : 0;
    this.requireRoom(count * size);
    this.offset += count * size;
    for (let left = size ? 0 : count; left > 0; left--) {
      this.skipSpace();
      this.requireRoom(1);
      this.skipWord();
    }
  }

  private requireRoom(size: number): void {
    if (this.offset + size <= this.bytes.length) return;
    this.fail('the file is truncated: it has less data than it announces', 'Copy or export it again.');
  }

  private textFrom(start: number): string {
    return this.bytes.toString('utf8', start, Math.min(this.offset, start + LONGEST_TEXT));
  }

  private skipSpace(): void {
    while (this.offset < this.bytes.length && this.bytes[this.offset] <= SPACE) this.offset++;
  }

  private skipWord(): void {
    while (this.offset < this.bytes.length && this.bytes[this.offset] > SPACE) this.offset++;
  }
}

/** Short and printable enough for a message. */
export const quoted = (text: string): string => `"${text.slice(0, 40).replace(/[\p{C}\ufffd]/gu, '?')}"`;
