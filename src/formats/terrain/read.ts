import { parse } from 'node:path';
import { identityPose } from '../../geometry/pose.js';
import { emptyAsset, type Asset } from '../../model/asset.js';
import {
  countGaps,
  fillGrid,
  heightfieldFrom,
  MOST_HEIGHTS,
  spanOf,
  type HeightGrid,
} from '../../model/heightfield.js';
import type { Shape } from '../../model/shape.js';
import type { TerrainOptions } from '../../schemas/terrain-options.js';
import { fail, type Diagnostics, type SourceLocation } from '../../support/diagnostics.js';
import type { SourceFile } from '../../support/source-file.js';
import type { ReadContext } from '../format.js';
import { METRES } from '../mesh-format.js';
import { rounded, type GridFile, type GridReader } from './grid.js';

/** In metres. That of Isaac Lab's terrains. */
const USUAL_SPACING = 0.1;
/** In metres. Beyond it is a marker or a mistake. */
const MOST_LENGTH = 1e9;
const USUAL_MARKERS = [-9999, -32767, -32768, -99999, -999999];

/** A grid file as it is being read. */
interface Reading {
  file: GridFile;
  options: TerrainOptions;
  /** Metres for each unit of the file. */
  unit: number;
  at: SourceLocation;
  diagnostics: Diagnostics;
}

function checkOptions({ spacing, halfExtents, heightRange, heightScale }: TerrainOptions): void {
  const refuse = (message: string, hint: string): never => fail('invalid-option', message, undefined, hint);
  if (spacing && halfExtents) refuse('options terrain.spacing and terrain.halfExtents both give the size', 'Give one.');
  if (heightRange && heightScale !== undefined) {
    refuse('options terrain.heightRange and terrain.heightScale both give the heights', 'Give one.');
  }
  if (heightRange && heightRange[0] > heightRange[1]) {
    refuse('option terrain.heightRange runs downward', 'Give the lower first. For depths, use a negative heightScale.');
  }
}

/** The count of the file's heights along X and Y. */
function sidesOf({ file, options }: Reading): [x: number, y: number] {
  return (options.firstRow ?? file.firstRow) === 'west' ? [file.rows, file.columns] : [file.columns, file.rows];
}

/** Rows along +Y and columns along +X. A stride starts from the south-west. */
function arrange(reading: Reading): HeightGrid {
  const { file, options, at, diagnostics } = reading;
  const { stride = 1, firstRow = file.firstRow, noData = NaN } = options;
  const sides = sidesOf(reading);
  const countsAt = (step: number): number[] => sides.map((side) => Math.ceil(side / step));
  const [columns, rows] = countsAt(stride);
  if (rows < 2 || columns < 2) {
    const hint = stride > 1 ? 'Give a smaller stride.' : 'A surface needs two rows and two columns.';
    fail('terrain-invalid', `the grid has only ${columns} × ${rows} heights`, at, hint);
  }
  if (rows * columns > MOST_HEIGHTS) {
    let least = stride;
    while (countsAt(least).reduce((a, b) => a * b) > MOST_HEIGHTS) least++;
    const message = `the grid has ${columns} × ${rows} heights, more than ${MOST_HEIGHTS.toLocaleString('en-US')}`;
    fail('limit-exceeded', message, at, `Crop it, or thin it out with --terrain-stride ${least}.`);
  }
  if (file.isOrderAssumed && !options.firstRow) {
    const message = 'the first row was taken to be the southern edge, at -Y, as in Newton';
    diagnostics.info('convention-assumed', message, at, 'Name another with --terrain-first-row.');
  }
  const marker = file.asStored?.(noData) ?? noData;
  const values = new Float64Array(rows * columns);
  for (let y = 0, to = 0; y < sides[1]; y += stride) {
    for (let x = 0; x < sides[0]; x += stride) {
      const value =
        firstRow === 'west' ? file.valueAt(x, y) : file.valueAt(firstRow === 'north' ? sides[1] - 1 - y : y, x);
      values[to++] = value === marker || !Number.isFinite(value) ? NaN : value;
    }
  }
  return { rows, columns, values };
}

function fillNoData(grid: HeightGrid, { options: { fill, noData }, at, diagnostics }: Reading): void {
  const { values, columns } = grid;
  const [low, high] = spanOf(values);
  const marker = [low, high].find((value) => USUAL_MARKERS.includes(value) || Math.abs(value) > MOST_LENGTH);
  if (marker !== undefined && Number.isFinite(marker) && noData === undefined) {
    const message = `the value ${marker} looks like a mark for no data, and was read as a height`;
    diagnostics.warn('convention-assumed', message, at, `If it is one, add --terrain-no-data=${marker}.`);
  }
  const gaps = countGaps(grid);
  if (gaps === 0) return;
  if (gaps === values.length) fail('terrain-gaps', 'no cell has a height', at, 'Check the value that marks no data.');
  const first = values.findIndex(Number.isNaN);
  const where = `${first % columns} east and ${Math.floor(first / columns)} north of the south-west corner`;
  const subject = `there is no height in ${gaps} of the ${values.length} cells, the first being ${where}`;
  if (fill === 'refuse') fail('terrain-gaps', subject, at, 'Complete the grid, or give --terrain-fill smooth.');
  const message = `${subject}; they were ${fillGrid(grid, fill ?? 'smooth')}`;
  if (fill) diagnostics.info('terrain-gaps', message, at);
  else diagnostics.warn('terrain-gaps', message, at, 'Choose smooth, lowest or refuse with --terrain-fill.');
}

/** Between the file's own heights, in metres. */
function spacingOf(reading: Reading): number[] {
  const { file, options, unit, at, diagnostics } = reading;
  const pair = (given: number | number[]): number[] => (typeof given === 'number' ? [given, given] : given);
  const sides = sidesOf(reading);
  if (options.halfExtents) return pair(options.halfExtents).map((half, axis) => (2 * half) / (sides[axis] - 1));
  if (options.spacing) return pair(options.spacing);
  if (file.spacing) return file.spacing.map((step) => step * (file.isSpacingInMetres ? 1 : unit));
  const size = sides.map((side) => rounded((side - 1) * USUAL_SPACING)).join(' × ');
  const message = `the file gives no size, so its heights are ${USUAL_SPACING} m apart and cover ${size} m`;
  diagnostics.warn('convention-assumed', message, at, 'Give --terrain-spacing or --terrain-half-extents.');
  return pair(USUAL_SPACING);
}

/** Turns the values into Z, in place. */
function scaleHeights({ values }: HeightGrid, { file: { white }, options, unit, at, diagnostics }: Reading): void {
  const { heightRange, heightScale } = options;
  let [from, to, factor] = [0, 0, heightScale ?? (white ? 1 / white : unit)];
  if (heightRange) {
    const [low, high] = spanOf(values);
    [from, to, factor] = [low, heightRange[0], high > low ? (heightRange[1] - heightRange[0]) / (high - low) : 0];
    if (factor === 0 && heightRange[1] > heightRange[0]) {
      diagnostics.warn('option-unused', 'the grid is flat, so it lies at the bottom of terrain.heightRange', at);
    }
  } else if (white && heightScale === undefined) {
    const message = 'an image gives no heights in metres, so black is at 0 and white at 1 m';
    diagnostics.warn('convention-assumed', message, at, 'Give --terrain-height-range or --terrain-height-scale.');
  }
  for (let index = 0; index < values.length; index++) values[index] = to + (values[index] - from) * factor;
}

function shapeOf(name: string, reading: Reading): Shape {
  const { file, options, unit, at, diagnostics } = reading;
  const grid = arrange(reading);
  fillNoData(grid, reading);
  scaleHeights(grid, reading);
  const [spacing, sides] = [spacingOf(reading), sidesOf(reading)];
  const [x, y] = [grid.columns, grid.rows].map((count, axis) => (count - 1) * (options.stride ?? 1) * spacing[axis]);
  // What a stride leaves off at the north and east moves the middle, and no height.
  const [east, north] = [x, y].map((side, axis) => (side - (sides[axis] - 1) * spacing[axis]) / 2);
  const { field, position } = heightfieldFrom(grid, [x, y], [east, north]);
  const [low, high] = field.range.map((end) => end + position[2]);
  if (![x, y, 1 / x, 1 / y, low, high].every((length) => Math.abs(length) <= MOST_LENGTH)) {
    const message = `the terrain would be ${rounded(x)} × ${rounded(y)} m, with Z from ${rounded(low)} to ${rounded(high)} m`;
    fail('terrain-invalid', message, at, 'Check its spacing, and name the mark for no data with --terrain-no-data.');
  }
  if (file.centre?.some((coordinate) => Math.abs(coordinate) > 1e-9)) {
    const centre = file.centre.map((coordinate) => rounded(coordinate * unit, 12)).join(',');
    const message = `the middle of the grid, which the file has at (${centre}), is at the origin`;
    diagnostics.info('convention-assumed', message, at, `To keep its place, add --translation=${centre},0.`);
  }
  const pose = { ...identityPose(), position };
  return { name, source: at, body: null, pose, geometry: field, visible: true, collider: {} };
}

/** Reads a grid of heights as one static height field, which is seen and collides. */
export function readTerrain(source: SourceFile, context: ReadContext, readGrid: GridReader): Asset {
  const { diagnostics } = context;
  const { terrain: options = {}, unit, upAxis = 'z' } = context.options;
  const at = { file: source.path };
  checkOptions(options);
  const file = readGrid(source, diagnostics, options);
  const hasOwnSize = file.spacing && !(options.spacing ?? options.halfExtents);
  const hasOwnHeights = !file.white && (options.heightRange ?? options.heightScale) === undefined;
  if (unit && !hasOwnSize && !hasOwnHeights) {
    diagnostics.warn(
      'option-unused',
      'option unit changes nothing: no length comes from the file',
      at,
      'Leave it out.',
    );
  }
  if (upAxis !== 'z') {
    diagnostics.warn('option-unused', 'option upAxis changes nothing: heights are up', at, 'Leave it out.');
  }
  const { name } = parse(source.path);
  return {
    ...emptyAsset(name),
    shapes: [shapeOf(name, { file, options, unit: METRES[unit ?? 'm'], at, diagnostics })],
  };
}
