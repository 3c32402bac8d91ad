// Tables whose cells are not all heights: some say where the others are.
import { fail, type Diagnostics, type SourceLocation } from '../../support/diagnostics.js';
import type { GridFile } from './grid.js';

/** Of a step, how far from its place a rounded coordinate may be. */
const EVENNESS = 0.02;
/** Points may leave this share of a grid empty. */
const MOST_EMPTY = 0.9;

export interface Table extends Pick<GridFile, 'rows' | 'columns' | 'valueAt'> {
  /** The first cell, if it is text. */
  corner?: string;
}

interface Axis {
  first: number;
  step: number;
  count: number;
}

/** Undefined unless the values are evenly spaced. */
function axisOf(values: Float64Array): Axis | undefined {
  const [first, count] = [values[0], values.length];
  const step = (values[count - 1] - first) / (count - 1);
  const isEven = values.every((value, at) => Math.abs(value - first - at * step) < EVENNESS * Math.abs(step));
  return count > 1 && isEven ? { first, step, count } : undefined;
}

const listOf = (length: number, valueAt: (index: number) => number): Float64Array =>
  new Float64Array(Math.max(length, 0)).map((_, index) => valueAt(index));
const isIndex = ({ first, step }: Axis): boolean => step === 1 && (first === 0 || first === 1);
const middleOf = ({ first, step, count }: Axis): number => first + (step * (count - 1)) / 2;

function onAxes(x: Axis, y: Axis, valueAt: GridFile['valueAt']): GridFile {
  return {
    rows: y.count,
    columns: x.count,
    valueAt: (row, column) => valueAt(row, x.step > 0 ? column : x.count - 1 - column),
    firstRow: y.step > 0 ? 'south' : 'north',
    spacing: [Math.abs(x.step), Math.abs(y.step)],
    centre: [middleOf(x), middleOf(y)],
  };
}

/**
 * A table with an empty corner and labels along its top and its side, as pandas and spreadsheets write it.
 * `isTopSkipped` says that the labels along the top were names, and are no part of `table`.
 */
export function fromLabelledTable(
  table: Table,
  isTopSkipped: boolean,
  at: SourceLocation,
  diagnostics: Diagnostics,
): GridFile | undefined {
  if (!isTopSkipped && !Number.isNaN(table.valueAt(0, 0))) return undefined;
  const top = isTopSkipped ? 0 : 1;
  const [rows, columns] = [table.rows - top, table.columns - 1];
  const x = axisOf(listOf(columns, (column) => (isTopSkipped ? column : table.valueAt(0, column + 1))));
  const y = axisOf(listOf(rows, (row) => table.valueAt(row + top, 0)));
  if (!x || !y) return undefined;
  const valueAt = (row: number, column: number): number => table.valueAt(row + top, column + 1);
  const areIndices = isTopSkipped || (isIndex(x) && isIndex(y));
  const message = `the first row and column were taken for ${areIndices ? 'labels' : 'X and Y'}, and not for heights`;
  diagnostics.info('convention-assumed', message, at, 'If they are heights, fill in the first cell.');
  return areIndices ? { rows, columns, valueAt, firstRow: 'south', isOrderAssumed: true } : onAxes(x, y, valueAt);
}

/** Rows of x, y and z, in any order, that lie on a regular grid. */
export function fromPoints(table: Table, at: SourceLocation): GridFile {
  const [xs, ys, zs] = [0, 1, 2].map((column) => listOf(table.rows, (row) => table.valueAt(row, column)));
  const [x, y] = [xs, ys].map((all) =>
    axisOf(all.toSorted().filter((value, index, sorted) => value !== sorted[index - 1])),
  );
  if (!x || !y || x.count * y.count * (1 - MOST_EMPTY) > table.rows) {
    const hint = 'Make a grid of them, as `gdal_grid` does, or mesh them and use --sample-terrain.';
    fail('terrain-invalid', 'the points do not lie on a regular grid', at, hint);
  }
  const values = new Float64Array(x.count * y.count).fill(NaN);
  zs.forEach((z, point) => {
    const node = Math.round((ys[point] - y.first) / y.step) * x.count + Math.round((xs[point] - x.first) / x.step);
    if (!Number.isNaN(values[node]) && values[node] !== z) {
      fail('terrain-invalid', `the point (${xs[point]}, ${ys[point]}) has two heights`, at, 'Keep only the top one.');
    }
    values[node] = z;
  });
  return onAxes(x, y, (row, column) => values[row * x.count + column]);
}
