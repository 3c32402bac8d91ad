import { spanOf } from '../../../model/heightfield.js';
import type { Heightfield } from '../../../model/shape.js';

const HEADER = 8;
/** In metres. MuJoCo wants a positive height and base. */
const LEAST_SIZE = 1e-6;

/** MuJoCo stretches the heights to run from 0 to 1, so `size` and the `lift` of the geom undo that. */
export function encodeHeightfield(field: Heightfield): { bytes: Uint8Array; size: number[]; lift: number } {
  const { rows, columns, heights, size, range, base } = field;
  const span = range[1] - range[0];
  const ends = spanOf(heights).map((height) => range[0] + span * height);
  const [low, high] = [Math.min(...ends), Math.max(...ends)];
  const bytes = Buffer.alloc(HEADER + 4 * heights.length);
  bytes.writeUInt32LE(rows, 0);
  bytes.writeUInt32LE(columns, 4);
  heights.forEach((height, index) => bytes.writeFloatLE(span < 0 ? 1 - height : height, HEADER + 4 * index));
  const depths = [high - low || Math.abs(span), base + low - Math.min(...range)];
  return { bytes, size: [size[0] / 2, size[1] / 2, ...depths.map((depth) => Math.max(depth, LEAST_SIZE))], lift: low };
}
