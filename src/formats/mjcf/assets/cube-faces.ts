import type { Pixels } from '../../../support/png.js';
import type { Spec } from '../spec.js';
import { flag, numbers, text } from '../values.js';
import { firstColor } from './builtin-textures.js';
import { reject } from './references.js';

/** In the order +X, −X, +Y, −Y, +Z, −Z. */
export const FACE_FILES = ['fileright', 'fileleft', 'fileup', 'filedown', 'filefront', 'fileback'];
const FACE_LETTERS = ['R', 'L', 'U', 'D', 'F', 'B'];

/** A square of a picture, by its top left corner. */
type Tile = { picture: Pixels; top: number; left: number } | undefined;

export function gridSize(spec: Spec): number[] {
  return numbers(spec, 'gridsize', 2) ?? [1, 1];
}

/** Flips apply to whole pictures, before they are cut. Faces without a tile have the first colour. */
function stack(spec: Spec, side: number, tiles: Tile[]): Pixels {
  const [hflip, vflip] = [flag(spec, 'hflip'), flag(spec, 'vflip')];
  const plain = firstColor(spec);
  const rgb = new Uint8Array(6 * side * side * 3);
  let to = 0;
  for (const tile of tiles) {
    if (!tile) {
      for (const end = to + side * side * 3; to < end; to++) rgb[to] = 255 * plain[to % 3];
      continue;
    }
    const { picture, top, left } = tile;
    for (let row = top; row < top + side; row++) {
      const start = (vflip ? picture.height - 1 - row : row) * picture.width;
      for (let column = left; column < left + side; column++) {
        const from = (start + (hflip ? picture.width - 1 - column : column)) * 3;
        for (let channel = 0; channel < 3; channel++) rgb[to++] = picture.rgb[from + channel];
      }
    }
  }
  return { width: side, height: 6 * side, rgb };
}

/** The six faces in one picture that `gridsize` and `gridlayout` describe, stacked from the top down. */
export function facesFromGrid(spec: Spec, picture: Pixels): Pixels {
  const [rows, columns] = gridSize(spec);
  const side = picture.width / columns;
  if (!Number.isInteger(side) || side < 1 || side * rows !== picture.height) {
    const problem = `is ${picture.width} by ${picture.height} pixels, which is not ${rows} rows of ${columns} squares`;
    reject(spec, problem, 'Correct its gridsize.');
  }
  const layout = text(spec, 'gridlayout') ?? '.'.repeat(rows * columns);
  if (layout.length !== rows * columns || /[^.RLUDFB]/.test(layout)) {
    reject(spec, `has gridlayout "${layout}"`, `Give one of .RLUDFB for each of its ${rows * columns} squares.`);
  }
  const tileAt = (cell: number): Tile =>
    cell < 0 ? undefined : { picture, top: Math.floor(cell / columns) * side, left: (cell % columns) * side };
  return stack(
    spec,
    side,
    FACE_LETTERS.map((letter) => tileAt(layout.lastIndexOf(letter))),
  );
}

/** The same from one picture for each of `FACE_FILES`, of which at least one is there. */
export function facesFromFiles(spec: Spec, pictures: (Pixels | undefined)[]): Pixels {
  const side = pictures.find(Boolean)?.width ?? 0;
  if (pictures.some((picture) => picture && (picture.width !== side || picture.height !== side))) {
    reject(spec, 'has faces that are not squares of one size', 'Resize its files.');
  }
  return stack(
    spec,
    side,
    pictures.map((picture) => picture && { picture, top: 0, left: 0 }),
  );
}
