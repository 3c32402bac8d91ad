// ESRI's ASCII grid: a header of keys and values, then the heights of the cells' centres, from the north-west.
import type { TerrainOptions } from '../../schemas/terrain-options.js';
import { fail, type Diagnostics, type SourceLocation } from '../../support/diagnostics.js';
import type { SourceFile } from '../../support/source-file.js';
import { didYouMean } from '../../support/suggest.js';
import { BLANKS, CellReader, type Line } from './cells.js';
import { inMetres } from './degrees.js';
import type { GridFile } from './grid.js';

const KEYS = 'ncols nrows xllcorner yllcorner xllcenter yllcenter cellsize dx dy nodata_value'.split(' ');
const EXPORT_AGAIN = 'Export it as an ESRI ASCII grid, as `gdal_translate -of AAIGrid` does.';
/** The format's own, where the header names none. */
const USUAL_NO_DATA = -9999;

type Header = Map<string, { value: number; at: SourceLocation }>;

/** Returns false for the first line of heights. */
function readHeaderLine(cells: CellReader, line: Line, header: Header): boolean {
  const found = /^\s*(?!nan\b|inf\b|null\b)([a-z_]+)\s+(\S+)/i.exec(cells.headOf(line));
  if (!found) return false;
  const [key, at] = [found[1].toLowerCase(), cells.placeOf(line)];
  if (!KEYS.includes(key) || header.has(key)) {
    const message = `the header has ${header.has(key) ? 'a second' : 'the unknown key'} "${found[1]}"`;
    fail('terrain-invalid', message, at, `${header.has(key) ? '' : didYouMean(key, KEYS)}${EXPORT_AGAIN}`);
  }
  header.set(key, { value: cells.readWord(found[2], line), at });
  return true;
}

function positive(header: Header, keys: readonly string[], file: string): number {
  const key = keys.find((each) => header.has(each)) ?? keys[0];
  const { value, at } = header.get(key) ?? fail('terrain-invalid', `the header has no ${key}`, { file }, EXPORT_AGAIN);
  const isCount = key.startsWith('n');
  if (value > 0 && (isCount ? Number.isInteger(value) : value < Infinity)) return value;
  fail('terrain-invalid', `${key} is ${value}`, at, `Give a positive ${isCount ? 'whole ' : ''}number.`);
}

function centreOf(header: Header, axis: string, count: number, spacing: number): number {
  const corner = header.get(`${axis}llcorner`)?.value;
  const first = corner === undefined ? header.get(`${axis}llcenter`)?.value : corner + spacing / 2;
  return (first ?? NaN) + ((count - 1) * spacing) / 2;
}

export function readEsriGrid(source: SourceFile, diagnostics: Diagnostics, options: TerrainOptions): GridFile {
  const file = source.path;
  const cells = new CellReader(source);
  const header: Header = new Map();
  const lines = cells.lines();
  let line = lines.next().value;
  while (line && readHeaderLine(cells, line, header)) line = lines.next().value;
  const [columns, rows] = ['ncols', 'nrows'].map((key) => positive(header, [key], file));
  const [dx, dy] = ['dx', 'dy'].map((key) => positive(header, header.has(key) ? [key] : ['cellsize'], file));

  // Rows may wrap or run on, so an odd line is to blame only if the total is wrong.
  let odd: { line: Line; count: number } | undefined;
  for (; line; line = lines.next().value) {
    const count = cells.readRow(line, BLANKS);
    if (count !== columns) odd ??= { line, count };
  }
  const values = cells.values.view();
  if (values.length !== rows * columns) {
    const detail = odd ? `, and this line has ${odd.count}` : '';
    const message = `the grid has ${values.length} values, not ${rows} rows of ${columns}${detail}`;
    const hint = 'Copy it again if it was cut short, or mark the missing cells with the NODATA_value.';
    fail('terrain-invalid', message, odd ? cells.placeOf(odd.line) : { file }, hint);
  }
  cells.reportCommas(diagnostics);

  // GDAL writes the marker of a single-precision band with more digits than its cells.
  const marker = Math.fround(header.get('nodata_value')?.value ?? USUAL_NO_DATA);
  for (let at = 0; at < values.length; at++) if (Math.fround(values[at]) === marker) values[at] = NaN;
  const centre: [number, number] = [centreOf(header, 'x', columns, dx), centreOf(header, 'y', rows, dy)];
  const grid: GridFile = {
    rows,
    columns,
    valueAt: (row, column) => values[row * columns + column],
    firstRow: 'north',
    spacing: [dx, dy],
    centre: centre.every(Number.isFinite) ? centre : undefined,
  };
  return (options.spacing ?? options.halfExtents) ? grid : inMetres(grid, values, { file }, diagnostics);
}
