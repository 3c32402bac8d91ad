// Cascadic multigrid (Bornemann and Deuflhard, 1996) on Laplace's equation, with the known values held.

const SWEEPS = 8;

/** Each cell is the mean of the known values in a block of two by two. */
function halve(values: Float64Array, rows: number, columns: number, halfColumns: number): Float64Array {
  const sums = new Float64Array(Math.ceil(rows / 2) * halfColumns);
  const counts = new Uint8Array(sums.length);
  for (let row = 0, at = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++, at++) {
      if (Number.isNaN(values[at])) continue;
      const block = (row >> 1) * halfColumns + (column >> 1);
      sums[block] += values[at];
      counts[block]++;
    }
  }
  return sums.map((sum, block) => sum / counts[block]);
}

/** Gauss–Seidel. A cell on the edge stands in for the neighbours that it lacks. */
function relax(values: Float64Array, columns: number, gaps: readonly number[]): void {
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    for (const at of gaps) {
      const column = at % columns;
      const along = values[column > 0 ? at - 1 : at] + values[column < columns - 1 ? at + 1 : at];
      const across =
        values[at >= columns ? at - columns : at] + values[at + columns < values.length ? at + columns : at];
      values[at] = (along + across) / 4;
    }
  }
}

/** Replaces each NaN of a grid with a blend of the values around it, and never goes beyond their range. */
export function fillGaps(values: Float64Array, rows: number, columns: number): void {
  const gaps: number[] = [];
  for (let at = 0; at < values.length; at++) if (Number.isNaN(values[at])) gaps.push(at);
  if (gaps.length === 0 || gaps.length === values.length) return;
  const halfColumns = Math.ceil(columns / 2);
  const coarse = halve(values, rows, columns, halfColumns);
  fillGaps(coarse, Math.ceil(rows / 2), halfColumns);
  for (const at of gaps) values[at] = coarse[(Math.floor(at / columns) >> 1) * halfColumns + ((at % columns) >> 1)];
  relax(values, columns, gaps);
}
