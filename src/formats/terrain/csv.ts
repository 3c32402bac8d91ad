import { fail, type Diagnostics, type SourceLocation } from '../../support/diagnostics.js';
import type { SourceFile } from '../../support/source-file.js';
import { BLANKS, CellReader, type Line } from './cells.js';
import { fromLabelledTable, fromPoints, type Table } from './coordinates.js';
import type { GridFile } from './grid.js';

const MOST_HEADER_LINES = 20;
const MOST_ROWS_OF_THREE = 30;

/** Where another delimiter separates the cells, a comma is a decimal comma. */
function delimiterOf(head: string): number {
  const text = head.replace(/"[^"]*"/g, '0');
  if (/[;|]/.test(text)) return (text.includes(';') ? ';' : '|').charCodeAt(0);
  if (text.includes(',') && !/\d[ \t]+[-+.\d]/.test(text)) return ','.charCodeAt(0);
  // Only tabs that stand alone can mark a cell that is empty.
  return text.includes('\t') && !text.includes(' ') ? '\t'.charCodeAt(0) : BLANKS;
}

/** A line of names, as against one of numbers with a mistake in it. */
function isHeader(cells: CellReader, line: Line): boolean {
  let words = 0;
  cells.readRow(line, delimiterOf(cells.headOf(line)), (word) => (words += Number(/^[^-+.\d]/.test(word))));
  const numbers = cells.values.view().filter((value) => !Number.isNaN(value)).length;
  cells.values.length = 0;
  return words > numbers;
}

function readTable(cells: CellReader, first: Line, rest: Iterable<Line>): Table {
  const delimiter = delimiterOf(cells.headOf(first));
  // The corner of a table with labels may name them.
  let corner: string | undefined;
  const columns = cells.readRow(first, delimiter, (word) => {
    if (cells.values.length > 0) cells.refuse(word, first);
    corner = word;
  });
  let rows = 1;
  for (const line of rest) {
    const count = cells.readRow(line, delimiter);
    rows++;
    if (count === columns) continue;
    const message = `this row has ${count} ${count === 1 ? 'cell' : 'cells'}, and the one on line ${first.number} has ${columns}`;
    const hint = 'Make the rows equally long, with NaN or an empty cell where there is no height.';
    fail('terrain-invalid', message, cells.placeOf(line), hint);
  }
  const values = cells.values.view();
  const valueAt = (row: number, column: number): number => values[row * columns + column];
  // A delimiter may end every line.
  const isOpen = columns > 1 && values.every((value, at) => at % columns < columns - 1 || Number.isNaN(value));
  return { rows, columns: columns - Number(isOpen && cells.endsWith(first, delimiter)), valueAt, corner };
}

function reportDoubts({ rows, columns, valueAt }: Table, at: SourceLocation, diagnostics: Diagnostics): void {
  const counts = (length: number, valueOf: (index: number) => number): boolean =>
    length > 2 && Array.from({ length }).every((_, index) => valueOf(index) === index);
  if (rows > 1 && counts(columns, (column) => valueAt(0, column)) && !Number.isInteger(valueAt(1, 1))) {
    const message = 'the first row counts 0, 1, 2 like the names of columns, and was read as heights';
    diagnostics.warn('convention-assumed', message, at, 'If it is a header, put # before it.');
  }
  if (columns === 3 && rows > MOST_ROWS_OF_THREE) {
    const message = 'the three columns were read as a strip of heights';
    diagnostics.warn('convention-assumed', message, at, 'If they are points, add the header x,y,z.');
  }
}

/** Rows of heights along +Y, as `numpy.savetxt` writes an array; or a table with coordinates. */
export function readCsvGrid(source: SourceFile, diagnostics: Diagnostics): GridFile {
  const cells = new CellReader(source);
  const lines = cells.lines();
  const headers: Line[] = [];
  let first = lines.next().value;
  for (; first && headers.length < MOST_HEADER_LINES && isHeader(cells, first); first = lines.next().value) {
    headers.push(first);
  }
  if (!first)
    fail('terrain-invalid', 'the file has no numbers', { file: source.path }, 'Give a row of heights a line.');
  const at = cells.placeOf(first);
  const table = readTable(cells, first, lines);
  cells.reportCommas(diagnostics);

  const names = headers
    .slice(-1)
    .map((line) => cells.headOf(line).toLowerCase())
    .join();
  if (/^\W*x\W+y\W+(z|height|elevation)\W*$/.test(names) && table.columns === 3) return fromPoints(table, at);
  if (headers.length > 0) {
    const message = `${headers.length === 1 ? 'a header line was' : `${headers.length} header lines were`} skipped`;
    diagnostics.info('ignored-element', message, cells.placeOf(headers[0]));
  }
  const labelled = fromLabelledTable(table, /^"?"?[,;\t]/.test(names), at, diagnostics);
  if (labelled) return labelled;
  if (table.corner !== undefined) cells.refuse(table.corner, first);
  reportDoubts(table, at, diagnostics);
  return { ...table, firstRow: 'south', isOrderAssumed: true };
}
