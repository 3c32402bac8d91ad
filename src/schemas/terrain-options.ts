import type { Field, FieldsOf } from './field.js';

export const FIRST_ROWS = ['north', 'south', 'west'] as const;
export const TERRAIN_FILLS = ['smooth', 'lowest', 'refuse'] as const;

export type FirstRow = (typeof FIRST_ROWS)[number];
export type TerrainFill = (typeof TERRAIN_FILLS)[number];

/** How a PNG, .npy, CSV or ESRI ASCII grid becomes a height field. Lengths are in metres. */
export interface TerrainOptions {
  /** Between neighbouring heights. */
  spacing?: number | [x: number, y: number];
  /** From the middle to the outermost heights, in place of `spacing`. */
  halfExtents?: number | [x: number, y: number];
  /** The Z of the lowest and the highest value in the grid. */
  heightRange?: [low: number, high: number];
  /** The Z of a value of 1, in place of `heightRange`. */
  heightScale?: number;
  /** The edge that the file's first row lies along. North is +Y, and east is +X. */
  firstRow?: FirstRow;
  /** The value that stands for no height. */
  noData?: number;
  /** What becomes of cells without a height. Default `smooth`. */
  fill?: TerrainFill;
  /** Keeps every so many rows and columns. */
  stride?: number;
}

export interface SampleTerrainOptions {
  /** In metres. It is rounded so that the grid ends where the scenery does. */
  spacing: number;
  /** What becomes of points with nothing under them. Default `lowest`. */
  fill?: TerrainFill;
}

const LENGTH = { type: 'number', min: 1e-9, max: 1e9 } as const;
const HEIGHT = { type: 'number', min: -1e9, max: 1e9 } as const;

const lengths = (doc: string): Field => ({ type: 'list', of: LENGTH, length: 2, orOne: true, unit: 'm', doc });
const fill = (doc: string): Field => ({ type: 'choice', choices: TERRAIN_FILLS, doc });

const TERRAIN_FIELDS: FieldsOf<TerrainOptions> = {
  spacing: { ...lengths('Between neighbouring heights, or one for X and one for Y.'), aliases: ['horizontalScale'] },
  halfExtents: lengths('From the middle to the outermost heights, in place of `spacing`.'),
  heightRange: { type: 'list', of: HEIGHT, length: 2, unit: 'm', doc: 'The Z of the lowest and the highest value.' },
  heightScale: {
    ...HEIGHT,
    unit: 'm',
    aliases: ['verticalScale'],
    doc: 'The Z of a value of 1, in place of `heightRange`.',
  },
  firstRow: { type: 'choice', choices: FIRST_ROWS, doc: 'The edge that the first row lies along. North is +Y.' },
  noData: { type: 'number', doc: 'The value that stands for no height.' },
  fill: fill('What becomes of cells without a height. Default `smooth`.'),
  stride: { type: 'number', integer: true, min: 1, doc: 'Keep every so many rows and columns.' },
};

const SAMPLE_FIELDS: FieldsOf<SampleTerrainOptions> = {
  spacing: { ...LENGTH, unit: 'm', doc: 'Between neighbouring heights.' },
  fill: fill('What becomes of points with nothing under them. Default `lowest`.'),
};

export const TERRAIN: Field = {
  type: 'object',
  fields: TERRAIN_FIELDS,
  doc: 'How a PNG, .npy, CSV or ESRI ASCII grid becomes a height field.',
};

export const SAMPLE_TERRAIN: Field = {
  type: 'object',
  fields: SAMPLE_FIELDS,
  required: ['spacing'],
  doc: 'Replace what is static with a height field of its top surface.',
};
