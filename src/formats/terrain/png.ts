import { basename } from 'node:path';
import type { Diagnostics } from '../../support/diagnostics.js';
import { decodePngSamples } from '../../support/png.js';
import type { SourceFile } from '../../support/source-file.js';
import type { GridFile } from './grid.js';

/** Grey at the image's own depth, or its red as in MuJoCo. A pixel that is wholly transparent has no height. */
export function readPngGrid({ path, bytes }: SourceFile, diagnostics: Diagnostics): GridFile {
  const at = { file: path };
  const image = decodePngSamples(bytes, basename(path), at);
  const { width, height, white, sample } = image;
  let isColoured = false;
  for (let pixel = 0; image.hasColour && !isColoured && pixel < width * height; pixel++) {
    const red = sample(pixel, 0);
    isColoured = (sample(pixel, 1) !== red || sample(pixel, 2) !== red) && !image.isClear(pixel);
  }
  if (isColoured) {
    const message = 'the image has colours, and its red was taken for the height';
    diagnostics.warn('convention-assumed', message, at, 'Export the heights as 16-bit grey, without a colour map.');
  }
  const valueAt = (row: number, column: number): number =>
    image.isClear(row * width + column) ? NaN : sample(row * width + column, 0);
  return { rows: height, columns: width, valueAt, firstRow: 'north', white };
}
