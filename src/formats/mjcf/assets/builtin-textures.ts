// MuJoCo's procedural textures, pixel for pixel.
import { mersenneTwister } from '../../../support/mersenne-twister.js';
import type { Pixels } from '../../../support/png.js';
import type { Budget } from '../limits.js';
import type { Spec } from '../spec.js';
import { choice, locationOf, number, numbers, text } from '../values.js';
import { reject } from './references.js';

export const PATTERNS = ['none', 'gradient', 'checker', 'flat'] as const;
const RANDOM_SEED = 42;
/** The faces of a cube, counted from +X, that MuJoCo paints as its top and bottom, and the first of its last pair. */
const [UP, DOWN, FRONT] = [2, 3, 4];

/** How much of the first colour a pixel has. The rest is the second. */
type Share = (face: number, row: number, column: number) => number;

const blend = (x: number): number =>
  Math.min(Math.max(0.5 * (1 + x / Math.sqrt(1 + x * x) / (1 / Math.sqrt(2))), 0), 1);

function gradient(width: number, height: number, isCube: boolean): Share {
  return (face, row, column) => {
    const x = (2 * column) / (width - 1) - 1;
    const y = 1 - (2 * row) / (height - 1);
    if (!isCube) return blend(2 * Math.sqrt(x * x + y * y) - 1);
    const sine = (face === UP ? 1 : face === DOWN ? -1 : y) / Math.sqrt(1 + x * x + y * y);
    return blend(Math.asin(sine) / (Math.PI / 2));
  };
}

export function firstColor(spec: Spec): number[] {
  return numbers(spec, 'rgb1', 3) ?? [0.8, 0.8, 0.8];
}

/** An even count has two middles. */
const isMiddle = (index: number, count: number): boolean => Math.abs(2 * index + 1 - count) <= 1;

function markTest(spec: Spec, width: number, height: number): (row: number, column: number) => boolean {
  const mark = choice(spec, 'mark', ['none', 'edge', 'cross', 'random']);
  if (mark === 'edge') return (row, column) => row === 0 || column === 0 || row === height - 1 || column === width - 1;
  if (mark === 'cross') return (row, column) => isMiddle(row, height) || isMiddle(column, width);
  if (mark !== 'random') return () => false;
  const chance = number(spec, 'random') ?? 0.01;
  const random = mersenneTwister(RANDOM_SEED);
  return () => random() < chance;
}

/** A cube's six faces are stacked from the top down. */
export function paintBuiltin(spec: Spec, isCube: boolean, budget: Budget): Pixels {
  const width = number(spec, 'width') ?? 0;
  const height = isCube ? width : (number(spec, 'height') ?? 0);
  const faces = isCube ? 6 : 1;
  if (![width, height].every((side) => Number.isInteger(side) && side > 0)) {
    reject(spec, `is ${width} by ${height} pixels`, 'Give it a width and a height.');
  }
  budget.spend('pixels', faces * width * height, locationOf(spec));
  const pattern = choice(spec, 'builtin', PATTERNS);
  const colors = [firstColor(spec), numbers(spec, 'rgb2', 3) ?? [0.5, 0.5, 0.5]];
  // A 2D gradient has its first colour in the middle.
  const [first, second] = pattern === 'gradient' && !isCube ? colors.reverse() : colors;
  const checker: Share = (face, row, column) => Number((row < height >> 1 === column < width >> 1) === face < FRONT);
  const flat: Share = (face) => Number(face !== DOWN);
  const shareAt = pattern === 'gradient' ? gradient(width, height, isCube) : pattern === 'checker' ? checker : flat;
  const isMarked = markTest(spec, width, height);
  const markColor = numbers(spec, 'markrgb', 3) ?? [0, 0, 0];
  const rgb = new Uint8Array(faces * width * height * 3);
  const hasBands = pattern !== 'gradient' && text(spec, 'mark')?.trim() !== 'random';
  const rowSize = width * 3;
  for (let line = 0, to = 0; line < faces * height; line++) {
    const face = Math.floor(line / height);
    // Checkers and marks change only at the edges and in the middle, so any other row is a copy of the one above.
    const row = line % height;
    if (hasBands && row > 1 && row < height - 1 && Math.abs(row - height / 2) > 2) {
      rgb.copyWithin(to, to - rowSize, to);
      to += rowSize;
      continue;
    }
    for (let column = 0; column < width; column++) {
      const marked = isMarked(row, column);
      const share = shareAt(face, row, column);
      for (let channel = 0; channel < 3; channel++) {
        rgb[to++] = 255 * (marked ? markColor[channel] : share * first[channel] + (1 - share) * second[channel]);
      }
    }
  }
  return { width, height: faces * height, rgb };
}
