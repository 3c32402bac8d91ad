import { fail, type SourceLocation } from '../../support/diagnostics.js';
import { asBuffer, lineAtByte, type SourceFile } from '../../support/source-file.js';
import { checkLimit, ITEM_SIZE, type Allowance } from '../limits.js';

const TAB = 0x09;
const LINE_FEED = 0x0a;
const RETURN = 0x0d;
const SPACE = 0x20;
const HASH = 0x23;
const STAR = 0x2a;
const SLASH = 0x2f;
const BACKSLASH = 0x5c;
const END = -1;

const ESCAPES: Partial<Record<string, string>> = { a: '\x07', b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' };
const CLOSERS: Partial<Record<string, string>> = { '(': ')', '[': ']', '{': '}' };

/** Letters, digits, `_`, `:` and all of Unicode. */
const IS_WORD_BYTE = Uint8Array.from({ length: 256 }, (_, byte) =>
  Number(/[\w:\x80-\xff]/.test(String.fromCharCode(byte))),
);

/** The words, strings and punctuation of a text layer. Each method first skips white space and comments. */
export class Scanner {
  at = 0;
  readonly bytes: Buffer;
  private readonly file: string;
  private currentLine = 0;
  private lineEnd = -1;

  constructor(
    { path, bytes }: SourceFile,
    readonly allowance: Allowance,
  ) {
    this.bytes = asBuffer(bytes);
    this.file = path;
  }

  /** The next byte that means something, or -1 at the end. */
  peekByte(): number {
    const { bytes } = this;
    while (this.at < bytes.length) {
      const byte = bytes[this.at];
      if (byte === SPACE || byte === LINE_FEED || byte === TAB || byte === RETURN) this.at++;
      else if (byte === HASH || (byte === SLASH && bytes[this.at + 1] === SLASH)) this.at = this.endOfLine();
      else if (byte === SLASH && bytes[this.at + 1] === STAR) {
        const end = bytes.indexOf('*/', this.at + 2);
        if (end < 0) this.fail('This comment is never closed.');
        this.at = end + 2;
      } else return byte;
    }
    return END;
  }

  atEnd(): boolean {
    return this.peekByte() === END;
  }

  sees(character: string): boolean {
    return this.peekByte() === character.charCodeAt(0);
  }

  seesString(): boolean {
    return this.sees('"') || this.sees("'");
  }

  take(character: string): boolean {
    if (!this.sees(character)) return false;
    this.at++;
    return true;
  }

  expect(character: string): void {
    if (!this.take(character)) this.failExpecting(`"${character}"`);
  }

  takeWord(word: string): boolean {
    if (!this.sees(word)) return false;
    for (let i = 1; i < word.length; i++) if (this.bytes[this.at + i] !== word.charCodeAt(i)) return false;
    if (IS_WORD_BYTE[this.bytes[this.at + word.length]]) return false;
    this.at += word.length;
    return true;
  }

  word(expected: string): string {
    const first = this.peekByte();
    const start = this.at;
    // Digits and the colon are 0x30 to 0x3a.
    if (!IS_WORD_BYTE[first] || first <= 0x3a) this.failExpecting(expected);
    while (IS_WORD_BYTE[this.bytes[this.at]]) this.at++;
    checkLimit('textLength', this.at - start, { file: this.file, line: this.currentLine });
    return this.bytes.toString('utf8', start, this.at);
  }

  string(): string {
    if (!this.seesString()) this.failExpecting('text in quotes');
    const { bytes } = this;
    const quote = bytes[this.at];
    const isTriple = (at: number): boolean => bytes[at + 1] === quote && bytes[at + 2] === quote;
    const quotes = isTriple(this.at) ? 3 : 1;
    const start = this.at + quotes;
    let end = start;
    let hasEscapes = false;
    for (; bytes[end] !== quote || (quotes === 3 && !isTriple(end)); end++) {
      if (end >= bytes.length || (quotes === 1 && bytes[end] === LINE_FEED)) this.fail('This quote is never closed.');
      if (bytes[end] === BACKSLASH) {
        hasEscapes = true;
        end++;
      }
    }
    checkLimit('textLength', end - start, this.location());
    this.at = end + quotes;
    return hasEscapes ? unescape(bytes.toString('latin1', start, end)) : bytes.toString('utf8', start, end);
  }

  assetPath(): string {
    if (!this.sees('@')) this.failExpecting('a file name between @ signs');
    const { bytes } = this;
    if (bytes.toString('latin1', this.at, this.at + 3) !== '@@@') return this.until('@');
    const start = this.at + 3;
    let end = bytes.indexOf('@@@', start);
    while (end >= 0 && bytes[end - 1] === BACKSLASH) end = bytes.indexOf('@@@', end + 3);
    if (end < 0 || bytes.subarray(start, end).includes(LINE_FEED)) this.fail('The closing "@@@" is missing.');
    // Of up to five signs, the last three close the path.
    for (let extra = 0; extra < 2 && bytes[end + 3] === bytes[end]; extra++) end++;
    checkLimit('pathLength', end - start, this.location());
    this.at = end + 3;
    return bytes.toString('utf8', start, end).replaceAll('\\@@@', '@@@');
  }

  /** As it is written, which may be relative. */
  path(): string {
    if (!this.sees('<')) this.failExpecting('a path between < and >');
    return this.until('>');
  }

  /** Calls `readItem` for each item up to `closer`. Commas separate them, and may follow the last. */
  items(closer: string, readItem: () => void): void {
    while (!this.take(closer)) {
      this.allowance.allocate(ITEM_SIZE, this.location());
      readItem();
      if (!this.take(',') && !this.sees(closer)) this.failExpecting(`"," or "${closer}"`);
    }
  }

  /** The same for statements, which line breaks or semicolons separate. */
  statements(closer: string, readStatement: () => void): void {
    while (!this.take(closer)) {
      if (this.take(';')) continue;
      this.allowance.count('layerEntries', 1, this.location());
      readStatement();
    }
  }

  /** Passes over one value of any type. */
  skipValue(): void {
    const closers: string[] = [];
    do {
      const character = String.fromCharCode(this.peekByte());
      const closer = CLOSERS[character];
      if (closer) {
        checkLimit('dictionaryDepth', closers.push(closer), this.location());
        this.at++;
      } else if (this.seesString()) this.string();
      else if (character === '@') this.assetPath();
      else if (character === '<') this.path();
      else if (this.atEnd() || ')]}'.includes(character)) this.expect(closers.pop() ?? this.failExpecting('a value'));
      else if (!this.skipAtom()) this.at++;
    } while (closers.length > 0);
  }

  /** Of the next thing to be read. It is cheap, because it only counts forwards. */
  line(): number {
    this.peekByte();
    while (this.lineEnd < this.at) {
      const next = this.bytes.indexOf(LINE_FEED, this.lineEnd + 1);
      this.lineEnd = next < 0 ? Infinity : next;
      this.currentLine++;
    }
    return this.currentLine;
  }

  location(line = this.line()): SourceLocation {
    return { file: this.file, line };
  }

  fail(message: string, hint = 'Correct this line, or export the file again.', line?: number): never {
    fail('malformed-usd', message, this.location(line ?? lineAtByte(this.bytes, this.at)), hint);
  }

  failExpecting(expected: string): never {
    if (this.atEnd()) this.fail(`The file ends where ${expected} should be.`, 'It may be truncated: copy it again.');
    const [found] = this.bytes.toString('utf8', this.at, this.at + 30).split(/\s/);
    const message = `Expected ${expected}, but found ${JSON.stringify(found)}.`;
    if (!this.isAtDecimalComma()) this.fail(message);
    const hint = 'Replace decimal commas with points, or export with an English locale.';
    this.fail(`${message} The numbers here seem to have a decimal comma.`, hint);
  }

  private isAtDecimalComma(): boolean {
    const start = Math.max(this.bytes.lastIndexOf(LINE_FEED, this.at) + 1, this.at - 40);
    const near = this.bytes.toString('latin1', start, this.at + 2);
    return /\d,\d/.test(near) && !/\.\d/.test(near);
  }

  private skipAtom(): boolean {
    const start = this.at;
    // 0x2b to 0x2e are + , - and the point.
    const isPart = (byte: number): boolean =>
      IS_WORD_BYTE[byte] === 1 || byte === 0x2b || byte === 0x2d || byte === 0x2e;
    while (isPart(this.bytes[this.at])) this.at++;
    return this.at > start;
  }

  private until(closer: string): string {
    const end = this.bytes.indexOf(closer, this.at + 1);
    checkLimit('pathLength', end - this.at, this.location());
    const text = end < 0 ? '\n' : this.bytes.toString('utf8', this.at + 1, end);
    if (text.includes('\n')) this.fail(`The closing "${closer}" is missing.`);
    this.at = end + 1;
    return text;
  }

  private endOfLine(): number {
    const { bytes } = this;
    let end = this.at;
    while (end < bytes.length && bytes[end] !== LINE_FEED && bytes[end] !== RETURN) end++;
    return end;
  }
}

/** Numeric escapes stand for bytes of UTF-8, so `raw` has one character for each byte. */
function unescape(raw: string): string {
  const bytes = raw.replace(/\\(x[\da-fA-F]{0,2}|[0-7]{1,3}|.)/gs, (_, code: string) => {
    if (code.startsWith('x')) return String.fromCharCode(parseInt(`0${code.slice(1)}`, 16));
    return /^[0-7]/.test(code) ? String.fromCharCode(parseInt(code, 8)) : (ESCAPES[code] ?? code);
  });
  return Buffer.from(bytes, 'latin1').toString();
}
