import * as Flags from '@oclif/core/flags';
import type { InferredFlags } from '@oclif/core/interfaces';
import { FIRST_ROWS, TERRAIN_FILLS, type TerrainOptions } from '../../src/schemas/terrain-options.js';
import { numberFlag, numbersFlag, oneOrAll } from './number-flags.js';

const terrain = { helpGroup: 'terrain' };

/** The flags that say how a grid of heights is read. */
export const terrainFlags = {
  'terrain-spacing': numbersFlag({ ...terrain, helpValue: 'D|X,Y', summary: 'Metres between neighbouring heights.' }),
  'terrain-half-extents': numbersFlag({
    ...terrain,
    helpValue: 'H|X,Y',
    summary: 'Metres from the middle to the edge.',
  }),
  'terrain-height-range': numbersFlag({
    ...terrain,
    helpValue: 'LOW,HIGH',
    summary: 'The Z of the lowest and the highest value.',
  }),
  'terrain-height-scale': numberFlag({ ...terrain, helpValue: 'Z', summary: 'The Z of a value of 1.' }),
  'terrain-first-row': Flags.option({ options: FIRST_ROWS })({
    ...terrain,
    summary: 'The edge that the first row lies along. North is +Y.',
  }),
  'terrain-no-data': numberFlag({ ...terrain, helpValue: 'VALUE', summary: 'The value that stands for no height.' }),
  'terrain-fill': Flags.option({ options: TERRAIN_FILLS })({
    ...terrain,
    summary: 'What becomes of cells without a height. Default smooth.',
  }),
  'terrain-stride': numberFlag({ ...terrain, helpValue: 'N', summary: 'Keep every Nth row and column.' }),
};

export function terrainOptionsFrom(given: InferredFlags<typeof terrainFlags>): TerrainOptions | undefined {
  const options = {
    spacing: oneOrAll(given['terrain-spacing']),
    halfExtents: oneOrAll(given['terrain-half-extents']),
    heightRange: given['terrain-height-range'],
    heightScale: given['terrain-height-scale'],
    firstRow: given['terrain-first-row'],
    noData: given['terrain-no-data'],
    fill: given['terrain-fill'],
    stride: given['terrain-stride'],
  };
  // The library checks the lengths of the lists.
  return Object.values(options).some((value) => value !== undefined) ? (options as TerrainOptions) : undefined;
}
