import { isUtf8 } from 'node:buffer';
import { fail, type SourceLocation } from '../../support/diagnostics.js';
import { failOnMeshNumber, fitsFloat32, NumberScanner, wordAt } from '../../support/number-scanner.js';
import { lineAtByte, type SourceFile } from '../../support/source-file.js';
import { decodeText } from '../../support/text.js';

const LINE_FEED = 0x0a;
const RETURN = 0x0d;
const SPACE = 0x20;
const HASH = 0x23;
const BACKSLASH = 0x5c;
const LONGEST_TEXT = 4096;

/** A cursor over the statements of an OBJ file. A statement is a line, which a closing backslash continues. */
export class LineReader {
  readonly bytes: Uint8Array;
  readonly scanner: NumberScanner;
  at = 0;

  constructor(readonly source: SourceFile) {
    this.bytes = source.bytes;
    this.scanner = new NumberScanner(source.bytes);
  }

  /** The byte at an offset. Beyond the file every line ends. */
  byteAt(offset: number): number {
    return offset < this.bytes.length ? this.bytes[offset] : LINE_FEED;
  }

  /** Moves past white space and comments. False at the end of the file. */
  nextStatement(): boolean {
    const { bytes } = this;
    for (let { at } = this; at < bytes.length; at++) {
      if (bytes[at] === HASH) {
        at = this.lineEnd(at);
      } else if (bytes[at] > SPACE) {
        this.at = at;
        return true;
      }
    }
    return false;
  }

  /** Moves to the next word of the statement. False if there is none. */
  nextWord(): boolean {
    for (let { at } = this; ; at++) {
      const byte = this.byteAt(at);
      if (byte === SPACE) continue;
      if (byte === BACKSLASH && this.continues(at)) {
        at = this.lastByteOfLine(at);
      } else if (byte > SPACE || byte === LINE_FEED || byte === RETURN) {
        this.at = at;
        return byte > SPACE && byte !== HASH;
      }
    }
  }

  endsWord(offset: number): boolean {
    const byte = this.byteAt(offset);
    return byte <= SPACE || byte === HASH || (byte === BACKSLASH && this.continues(offset));
  }

  /** The next word as a finite number. */
  readNumber(): number {
    this.nextWord();
    const value = this.scanner.readFloat(this.at);
    if (!fitsFloat32(value) || !this.endsWord(this.scanner.end)) failOnMeshNumber(this.source, this.at);
    this.at = this.scanner.end;
    return value;
  }

  /** The same, but NaN for the ways in which programs print a NaN or an infinity. */
  readNumberOrNaN(): number {
    this.nextWord();
    const value = this.scanner.readFloat(this.at);
    if (fitsFloat32(value) && this.endsWord(this.scanner.end)) {
      this.at = this.scanner.end;
      return value;
    }
    const word = wordAt(this.bytes, this.at);
    if (!/nan|in[fd]/i.test(word)) failOnMeshNumber(this.source, this.at);
    this.at += word.length;
    return NaN;
  }

  skipStatement(): void {
    while (this.nextWord()) this.at++;
  }

  /** Moves to the end of the statement, past any "#". */
  skipText(): void {
    let { at } = this;
    while (this.byteAt(at) !== LINE_FEED && this.byteAt(at) !== RETURN) {
      const continues = this.bytes[at] === BACKSLASH && this.continues(at) && !this.endsShiftJis(at);
      at = (continues ? this.lastByteOfLine(at) : at) + 1;
    }
    this.at = at;
  }

  /** The rest of the statement. A "#" stays, since names such as "Material #25" are common. */
  readText(): string {
    const start = this.at;
    this.skipText();
    if (this.at - start > LONGEST_TEXT)
      this.refuse(start, `a name takes more than ${LONGEST_TEXT} bytes`, 'Shorten it.');
    const lines = decodeText(this.bytes.subarray(start, this.at)).text.split(/\\[ \t]*[\r\n]/);
    return lines
      .map((line) => line.trim())
      .filter(Boolean)
      .join(' ');
  }

  locate(offset: number): SourceLocation {
    return { file: this.source.path, line: lineAtByte(this.bytes, offset) };
  }

  fail(offset: number, message: string, hint = 'Correct this line, or export the mesh again.'): never {
    fail('mesh-invalid', message, this.locate(offset), hint);
  }

  refuse(offset: number, message: string, hint: string): never {
    fail('limit-exceeded', message, this.locate(offset), hint);
  }

  private lineEnd(from: number): number {
    let at = from;
    while (this.byteAt(at) !== LINE_FEED && this.bytes[at] !== RETURN) at++;
    return at;
  }

  private lastByteOfLine(from: number): number {
    const end = this.lineEnd(from);
    return this.byteAt(end) === RETURN && this.byteAt(end + 1) === LINE_FEED ? end + 1 : end;
  }

  /** Many Shift-JIS characters have the byte of a backslash as their second. */
  private endsShiftJis(backslash: number): boolean {
    let start = backslash;
    while (start > 0 && this.bytes[start - 1] > 0x7f) start--;
    return !isUtf8(this.bytes.subarray(start, backslash));
  }

  private continues(backslash: number): boolean {
    let at = backslash + 1;
    while (this.byteAt(at) === SPACE || this.byteAt(at) === 0x09) at++;
    return this.byteAt(at) === LINE_FEED || this.byteAt(at) === RETURN;
  }
}
