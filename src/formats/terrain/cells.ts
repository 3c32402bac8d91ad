// What CSV and ESRI's grids share: lines of text, and a number or a gap in each cell.
import { Growable } from '../../geometry/growable.js';
import { fail, type Diagnostics } from '../../support/diagnostics.js';
import { NumberScanner } from '../../support/number-scanner.js';
import { asBuffer, type SourceFile } from '../../support/source-file.js';
import { narrowText } from '../../support/text.js';

/** Before any stride. A grid of 4097 × 4097 fits. */
const MOST_CELLS = 20_000_000;
const LONGEST_WORD = 400;
const GAP = /^([-+]?(nan(\(ind\))?|inf(inity)?|1\.#(qnan|ind|inf)0*)|#?n\/?a|null|none|nodata|\*|--?)$/i;
const [TAB, LF, CR, SPACE, QUOTE] = [9, 10, 13, 32, 34];

/** Stands for any run of spaces and tabs. */
export const BLANKS = SPACE;

export interface Line {
  /** Counted from 1. */
  number: number;
  start: number;
  end: number;
}

/** Reads rows of numbers from bytes, and makes a string only of a cell that is no plain number. */
export class CellReader {
  readonly values = new Growable(Float64Array);
  private readonly bytes: Buffer;
  private readonly scanner: NumberScanner;
  private firstComma?: { word: string; line: number };

  constructor(private readonly source: SourceFile) {
    this.bytes = asBuffer(narrowText(source.bytes));
    this.scanner = new NumberScanner(this.bytes);
  }

  /** Those that are neither blank nor a comment. */
  *lines(): Generator<Line, undefined> {
    const { bytes } = this;
    for (let start = 0, number = 1; start < bytes.length; number++) {
      let end = start;
      while (end < bytes.length && bytes[end] !== LF && bytes[end] !== CR) end++;
      const first = this.skipBlanks(start, end, BLANKS);
      const isComment = bytes[first] === 0x23 && bytes.toString('latin1', first, first + 4) !== '#N/A';
      if (first < end && !isComment) yield { number, start, end };
      start = end + (bytes[end] === CR && bytes[end + 1] === LF ? 2 : 1);
    }
  }

  /** Enough of a line to tell what it is. */
  headOf({ start, end }: Line): string {
    return this.bytes.toString('latin1', start, Math.min(end, start + LONGEST_WORD));
  }

  endsWith({ end }: Line, delimiter: number): boolean {
    return this.bytes[end - 1] === delimiter;
  }

  /** Adds the cells of a line to `values`, and returns how many there are. `onWord` hears of those that are text. */
  readRow(line: Line, delimiter: number, onWord = (word: string): void => this.refuse(word, line)): number {
    const { bytes, scanner, values } = this;
    const before = values.length;
    for (let at = this.skipBlanks(line.start, line.end, delimiter); ;) {
      let value = scanner.readFloat(at);
      let end = scanner.end;
      let next = this.skipBlanks(end, line.end, delimiter);
      const isWhole = next === line.end || (delimiter === BLANKS ? next > end : bytes[next] === delimiter);
      if (!isWhole || (Number.isNaN(value) && end > at)) {
        end = this.cellEnd(at, line.end, delimiter);
        next = this.skipBlanks(end, line.end, delimiter);
        value = this.readWord(bytes.toString('latin1', at, Math.min(end, at + LONGEST_WORD)), line, onWord);
      }
      if (values.length === MOST_CELLS) {
        const message = `the grid has more than ${MOST_CELLS.toLocaleString('en-US')} cells`;
        fail('limit-exceeded', message, this.placeOf(line), 'Crop it, or save it as .npy and give --terrain-stride.');
      }
      values.push(value);
      if (next === line.end) return values.length - before;
      at = delimiter === BLANKS ? next : this.skipBlanks(next + 1, line.end, delimiter);
    }
  }

  /** A number that may be quoted or have a decimal comma, or NaN. */
  readWord(typed: string, line: Line, onWord = (word: string): void => this.refuse(word, line)): number {
    const word = typed
      .trim()
      .replace(/^"(.*)"$/, '$1')
      .trim();
    if (!/^[-+]?(\d+([.,]\d*)?|[.,]\d+)(e[-+]?\d+)?$/i.test(word)) {
      if (word !== '' && !GAP.test(word)) onWord(word);
      return NaN;
    }
    if (word.includes(',')) this.firstComma ??= { word, line: line.number };
    return Number(word.replace(',', '.'));
  }

  refuse(word: string, line: Line): never {
    const shown = word.slice(0, 40).replace(/[^ -~]/g, '?');
    const hint = 'A cell holds one number without thousands separators, or NaN if it has no height.';
    fail('terrain-invalid', `"${shown}" is not a number`, this.placeOf(line), hint);
  }

  reportCommas(diagnostics: Diagnostics): void {
    if (!this.firstComma) return;
    const { word, line } = this.firstComma;
    const message = `commas were taken for decimal commas, so "${word}" is ${word.replace(',', '.')}`;
    diagnostics.warn('convention-assumed', message, { file: this.source.path, line }, 'Export with decimal points.');
  }

  placeOf({ number }: Line): { file: string; line: number } {
    return { file: this.source.path, line: number };
  }

  private skipBlanks(start: number, end: number, delimiter: number): number {
    const { bytes } = this;
    let at = start;
    while (at < end && (bytes[at] === SPACE || (bytes[at] === TAB && delimiter !== TAB))) at++;
    return at;
  }

  private cellEnd(start: number, end: number, delimiter: number): number {
    const { bytes } = this;
    let at = start;
    for (let isQuoted = false; at < end; at++) {
      if (bytes[at] === QUOTE) isQuoted = !isQuoted;
      else if (!isQuoted && (bytes[at] === delimiter || (delimiter === BLANKS && bytes[at] === TAB))) break;
    }
    return at;
  }
}
