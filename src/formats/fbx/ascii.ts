import { NumberScanner, wordAt } from '../../support/number-scanner.js';
import { asBuffer, lineAtByte, type SourceFile } from '../../support/source-file.js';
import {
  checkVersion,
  DECIMAL_COMMA,
  invalid,
  makeRecord,
  RecordBudget,
  type FbxRecord,
  type Numbers,
  type Value,
} from './record.js';

const [NEWLINE, RETURN, SPACE, QUOTE, STAR, COMMA, COLON, SEMICOLON, OPEN, CLOSE] = Buffer.from('\n\r "*,:;{}');
const PUNCTUATION = new Set([QUOTE, COMMA, COLON, SEMICOLON, OPEN, CLOSE]);
const SNIFFED_BYTES = 16384;
/** As C libraries print them: `nan`, `-nan(ind)`, `inf`, `1.#QNAN`, `-1.#IND`. */
const NOT_FINITE = /^[+-]?(nan|inf|1\.#)/i;

const endsLine = (byte: number): boolean => byte === NEWLINE || byte === RETURN;
const endsWord = (byte: number | undefined): boolean => byte === undefined || byte <= SPACE || PUNCTUATION.has(byte);

class AsciiParser {
  private readonly bytes: Buffer;
  private readonly scanner: NumberScanner;
  private readonly tree: RecordBudget;
  private position = 0;

  constructor(private readonly source: SourceFile) {
    this.bytes = asBuffer(source.bytes);
    this.scanner = new NumberScanner(source.bytes);
    this.tree = new RecordBudget(source.path);
  }

  records(depth: number): FbxRecord[] {
    this.tree.enter(depth);
    const records: FbxRecord[] = [];
    const last = depth === 0 ? undefined : CLOSE;
    while (this.peek() !== last) {
      const offset = this.position;
      if (!this.isAtName()) this.expected('the name of a record');
      this.tree.count();
      const name = this.word();
      this.position++;
      if (this.peek() === undefined) this.truncated();
      const values = this.values();
      records.push(makeRecord(name, values, this.accept(OPEN) ? this.records(depth + 1) : [], offset));
    }
    this.position++;
    return records;
  }

  private values(): Value[] {
    if (this.accept(STAR)) return [this.array()];
    const values: Value[] = [];
    // Embedded files start with a comma.
    this.accept(COMMA);
    do {
      const next = this.peek();
      if (next === undefined || next === OPEN || next === CLOSE || this.isAtName()) break;
      this.tree.count();
      values.push(next === QUOTE ? this.quoted() : this.bare());
    } while (this.accept(COMMA));
    return values;
  }

  private quoted(): string {
    const start = this.position + 1;
    this.position = this.find(QUOTE, start) + 1;
    return this.bytes.toString('utf8', start, this.position - 1).replaceAll('&quot;', '"');
  }

  /** A number, or else a word. Identifiers too long for a double stay words. */
  private bare(): number | string {
    const number = this.scanner.readFloat(this.position);
    const word = this.word();
    if (word === '') this.expected('a value');
    if (this.scanner.end !== this.position) return word;
    return word.length > 15 && /^-?\d+$/.test(word) ? word : number;
  }

  private array(): () => Numbers {
    const count = this.bare();
    if (!this.accept(OPEN)) this.expected('"{"');
    if (this.peek() !== CLOSE && this.isAtName()) this.position = this.find(COLON, this.position) + 1;
    const start = this.position;
    const end = this.find(CLOSE, start);
    this.position = end + 1;
    return () => {
      this.position = start;
      const mismatch = (hint?: string): never =>
        this.fail(`an array does not hold the ${count} numbers that it declares`, hint);
      if (typeof count !== 'number' || !Number.isInteger(count) || count < 0 || count > end - start) return mismatch();
      const numbers = new Float64Array(count);
      for (let index = 0; index < count; index++) numbers[index] = this.peek() === CLOSE ? mismatch() : this.element();
      return this.peek() === CLOSE ? numbers : mismatch(DECIMAL_COMMA);
    };
  }

  private element(): number {
    const { bytes, scanner, position } = this;
    const number = scanner.readFloat(position);
    if (scanner.end > position && (bytes[scanner.end] === COMMA || endsWord(bytes[scanner.end]))) {
      this.position = scanner.end;
      this.accept(COMMA);
      return number;
    }
    if (!NOT_FINITE.test(wordAt(bytes, position))) this.expected('a number');
    this.word();
    this.accept(COMMA);
    return NaN;
  }

  /** Skips white space and comments, and gives the next byte. */
  private peek(): number | undefined {
    const { bytes } = this;
    for (; this.position < bytes.length; this.position++) {
      const byte = bytes[this.position];
      if (byte === SEMICOLON) {
        while (this.position + 1 < bytes.length && !endsLine(bytes[this.position + 1])) this.position++;
      } else if (byte > SPACE) return byte;
    }
    return undefined;
  }

  private accept(byte: number): boolean {
    if (this.peek() !== byte) return false;
    this.position++;
    return true;
  }

  private wordEnd(): number {
    let end = this.position;
    while (!endsWord(this.bytes[end])) end++;
    return end;
  }

  private isAtName(): boolean {
    return this.bytes[this.wordEnd()] === COLON;
  }

  private word(): string {
    const start = this.position;
    this.position = this.wordEnd();
    return this.bytes.toString('latin1', start, this.position);
  }

  private find(byte: number, from: number): number {
    const found = this.bytes.indexOf(byte, from);
    return found < 0 ? this.truncated() : found;
  }

  private expected(thing: string): never {
    if (this.wordEnd() >= this.bytes.length) this.truncated();
    this.fail(`"${wordAt(this.bytes, this.position)}" stands where ${thing} should be`);
  }

  private truncated(): never {
    this.fail('the file is truncated: it ends inside a record');
  }

  private fail(message: string, hint?: string): never {
    const line = lineAtByte(this.bytes, Math.min(this.position, this.bytes.length));
    invalid(message, { file: this.source.path, line }, hint);
  }
}

/** Of UTF-8 text without a byte-order mark. */
export function parseAscii(source: SourceFile): FbxRecord[] {
  const head = asBuffer(source.bytes).toString('utf8', 0, SNIFFED_BYTES);
  if (!/^[ \t]*(FBXHeaderExtension|Objects):/m.test(head)) {
    const hint = 'Export the mesh as FBX, or give the file the extension of its real format.';
    invalid('the file has no FBX header', { file: source.path }, hint);
  }
  const version = /\bFBXVersion:\s*(\d+)\s/.exec(head)?.[1];
  if (version) checkVersion(Number(version), source.path);
  return new AsciiParser(source).records(0);
}
