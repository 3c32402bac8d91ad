import type { FirstRow, TerrainOptions } from '../../schemas/terrain-options.js';
import type { Diagnostics } from '../../support/diagnostics.js';
import type { SourceFile } from '../../support/source-file.js';

/** Values as a file lays them out, and what it says of their meaning. */
export interface GridFile {
  rows: number;
  columns: number;
  /** NaN where there is none. */
  valueAt(row: number, column: number): number;
  firstRow: FirstRow;
  /** Set if the format does not say where the first row is. */
  isOrderAssumed?: boolean;
  /** Along X and Y. */
  spacing?: [x: number, y: number];
  /** Set if `spacing` is not in the unit of the values. */
  isSpacingInMetres?: boolean;
  /** Where the middle of the grid is, in the file's own coordinates. */
  centre?: [x: number, y: number];
  /** Set for an image, whose values are no lengths. */
  white?: number;
  /** Rounds a number as the file would store it. */
  asStored?: (value: number) => number;
}

export type GridReader = (source: SourceFile, diagnostics: Diagnostics, options: TerrainOptions) => GridFile;

export const rounded = (value: number, digits = 6): number => Number(value.toPrecision(digits));
