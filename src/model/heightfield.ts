import { boundsOf } from '../geometry/bounds.js';
import { fillGaps } from '../geometry/fill-gaps.js';
import type { Vec3 } from '../geometry/vector.js';
import type { Asset } from './asset.js';
import type { MeshGeometry } from './shape-mesh.js';
import type { Heightfield } from './shape.js';

/** A grid of 2049 × 2049 fits. */
export const MOST_HEIGHTS = 5_000_000;
/** Of a cell, how far a vertex may be from its node. */
const GRID_TOLERANCE = 1e-3;
/** The solid under a surface that has none of its own, as a share of its longer side. */
const BASE_SHARE = 0.01;
/** Beyond this many times its relief from Z = 0, single precision would show in a field's heights. */
const MOST_ALTITUDE = 100;

/** Heights in rows along +Y, with NaN where there is none. */
export interface HeightGrid {
  rows: number;
  columns: number;
  values: Float64Array;
}

/** A height field, and where its origin is. */
export interface PlacedHeightfield {
  field: Heightfield;
  position: Vec3;
}

/** Whether an asset is nothing but height fields. */
export function isTerrain({ shapes, bodies, sites, softBodies, particles }: Asset): boolean {
  const isBare = [bodies, sites, softBodies, particles].every(({ length }) => length === 0);
  return isBare && shapes.length > 0 && shapes.every(({ geometry }) => geometry.type === 'heightfield');
}

/** The least and the greatest value that is not NaN. */
export function spanOf(values: ArrayLike<number>): [low: number, high: number] {
  let [low, high] = [Infinity, -Infinity];
  for (let at = values.length - 1; at >= 0; at--) {
    if (values[at] < low) low = values[at];
    if (values[at] > high) high = values[at];
  }
  return [low, high];
}

export function countGaps({ values }: HeightGrid): number {
  return values.reduce((count, value) => count + Number(Number.isNaN(value)), 0);
}

/** Gives every node a height, in place. Returns what was done, to end a sentence. */
export function fillGrid({ rows, columns, values }: HeightGrid, fill: 'smooth' | 'lowest'): string {
  if (fill === 'smooth') {
    fillGaps(values, rows, columns);
    return 'filled in from their neighbours';
  }
  const [low] = spanOf(values);
  for (let at = 0; at < values.length; at++) if (Number.isNaN(values[at])) values[at] = low;
  return 'given the lowest height';
}

/** Normalises a grid without gaps, whose values are Z in metres. */
export function heightfieldFrom(
  { rows, columns, values }: HeightGrid,
  size: [x: number, y: number],
  [x, y] = [0, 0],
): PlacedHeightfield {
  const [low, high] = spanOf(values);
  const heights = new Float32Array(values.length);
  if (high > low) for (let at = 0; at < values.length; at++) heights[at] = (values[at] - low) / (high - low);
  const lift = Math.abs(low) > MOST_ALTITUDE * (high - low) ? low : 0;
  const base = BASE_SHARE * Math.max(...size);
  return {
    field: { type: 'heightfield', rows, columns, heights, size, range: [low - lift, high - lift], base },
    position: [x, y, lift],
  };
}

/** How many heights sample a side, with one at each end. Newton counts them so too. */
export const nodesAlong = (side: number, spacing: number): number => Math.max(Math.round(side / spacing), 1) + 1;

export function hasResolution({ size, rows, columns }: Heightfield, spacing: number): boolean {
  return nodesAlong(size[0], spacing) === columns && nodesAlong(size[1], spacing) === rows;
}

export function spacingOf({ size, rows, columns }: Heightfield): [x: number, y: number] {
  return [size[0] / (columns - 1), size[1] / (rows - 1)];
}

/** The Z of the surface over a point, or over the nearest one of the field. Cells are cut as `gridMesh` cuts them. */
export function heightAt({ rows, columns, heights, size, range }: Heightfield, x: number, y: number): number {
  const u = Math.min(Math.max(x / size[0] + 0.5, 0), 1) * (columns - 1);
  const v = Math.min(Math.max(y / size[1] + 0.5, 0), 1) * (rows - 1);
  const column = Math.min(Math.floor(u), columns - 2);
  const row = Math.min(Math.floor(v), rows - 2);
  const at = row * columns + column;
  const [more, less] = [Math.max(u - column, v - row), Math.min(u - column, v - row)];
  const side = heights[u - column >= v - row ? at + 1 : at + columns];
  const height = (1 - more) * heights[at] + (more - less) * side + less * heights[at + columns + 1];
  return range[0] + height * (range[1] - range[0]);
}

/** A negative factor mirrors the nodes. Cells keep their diagonal, since engines know only the one. */
export function stretchHeightfield(field: Heightfield, [x, y, z]: Vec3): Heightfield {
  const { rows, columns, size, range, base } = field;
  const heights = field.heights.map((_, at, all) => {
    const [row, column] = [Math.floor(at / columns), at % columns];
    const height = all[(y < 0 ? rows - 1 - row : row) * columns + (x < 0 ? columns - 1 - column : column)];
    return z < 0 ? 1 - height : height;
  });
  return {
    ...field,
    heights,
    size: [size[0] * Math.abs(x), size[1] * Math.abs(y)],
    range: z < 0 ? [range[1] * z, range[0] * z] : [range[0] * z, range[1] * z],
    base: base * Math.abs(z),
  };
}

/** The height field whose nodes are the vertices of a mesh, if there is one. */
export function asHeightfield({ mesh, scale }: MeshGeometry): PlacedHeightfield | undefined {
  const points = mesh.positions.map((value, at) => value * scale[at % 3]);
  const { min, max } = boundsOf(points);
  const count = points.length / 3;
  const [columns, rows] = [1, 0].map(
    (axis) => points.filter((value, at) => at % 3 === axis && value === min[axis]).length,
  );
  if (rows < 2 || columns < 2 || rows * columns !== count || mesh.indices.length !== 6 * (rows - 1) * (columns - 1))
    return undefined;

  const grid = { rows, columns, values: new Float64Array(count).fill(NaN) };
  const size: [number, number] = [max[0] - min[0], max[1] - min[1]];
  for (let at = 0; at < points.length; at += 3) {
    const column = ((points[at] - min[0]) / size[0]) * (columns - 1);
    const row = ((points[at + 1] - min[1]) / size[1]) * (rows - 1);
    if (!(Math.abs(column - Math.round(column)) + Math.abs(row - Math.round(row)) < GRID_TOLERANCE)) return undefined;
    grid.values[Math.round(row) * columns + Math.round(column)] = points[at + 2];
  }
  if (countGaps(grid) > 0) return undefined;
  return heightfieldFrom(grid, size, [(min[0] + max[0]) / 2, (min[1] + max[1]) / 2]);
}
