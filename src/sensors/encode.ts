// Frames as files.
import { labelColor } from '../model/collider-shapes.js';
import type { Channel } from '../schemas/render-options.js';
import { fail } from '../support/diagnostics.js';
import { encodePng } from '../support/png.js';
import { LAYOUTS } from './channels.js';
import { toByte } from './painter.js';
import type { Numbers } from './shared.js';
import type { Frame } from './tiled-camera.js';

type AnyFrame = Partial<Frame> & Frame<never>;

const NPY_ALIGNMENT = 64;
/** Of the furthest depth, which stays apart from a miss. */
const DARKEST = 50;

function valuesOf(frame: AnyFrame, channel: Channel): Numbers {
  return (
    frame[channel] ??
    fail('invalid-value', `the frame has no channel ${channel}`, undefined, 'Add it to option channels.')
  );
}

/** NumPy's format, of the shape worlds × cameras × height × width, and × parts if the channel has several. */
export function toNpy(frame: AnyFrame, channel: Channel): Uint8Array {
  const [values, { worldCount, cameraCount, height, width }] = [valuesOf(frame, channel), frame];
  const parts = LAYOUTS[channel][1];
  const type = values instanceof Float32Array ? '<f4' : values instanceof Int32Array ? '<i4' : '|u1';
  const shape = [worldCount, cameraCount, height, width, ...(parts > 1 ? [parts] : [])].join(', ');
  const text = `{'descr': '${type}', 'fortran_order': False, 'shape': (${shape}), }`;
  const header = Buffer.alloc(Math.ceil((11 + text.length) / NPY_ALIGNMENT) * NPY_ALIGNMENT, ' ');
  header.write('\x93NUMPY\x01\x00', 'latin1');
  header.writeUInt16LE(header.length - 10, 8);
  header.write(text, 10);
  header.write('\n', header.length - 1);
  return Buffer.concat([header, new Uint8Array(values.buffer, values.byteOffset, values.byteLength)]);
}

/** Gives the red, green and blue that show a pixel. */
function shower(channel: Channel, values: Numbers): (pixel: number) => ArrayLike<number> {
  const parts = LAYOUTS[channel][1];
  const own = (pixel: number): number[] => [...values.subarray(parts * pixel, parts * pixel + Math.min(parts, 3))];
  if (values instanceof Uint8Array) return (pixel) => values.subarray(4 * pixel, 4 * pixel + 3);
  if (values instanceof Int32Array)
    return (pixel) => (values[pixel] < 0 ? [0, 0, 0] : labelColor(values[pixel]).map(toByte));
  if (channel === 'linearColor') return (pixel) => own(pixel).map(toByte);
  if (channel === 'normal')
    return (pixel) => (own(pixel).some(Boolean) ? own(pixel).map((part) => 127.5 * (1 + part)) : [0, 0, 0]);
  let [least, most] = [Infinity, 0];
  for (const value of values) {
    if (value > 0) least = Math.min(least, value);
    most = Math.max(most, channel === 'motion' ? Math.abs(value) : value);
  }
  if (channel === 'motion') return (pixel) => [...own(pixel), 0].map((part) => 127.5 * (1 + part / (most || 1)));
  // By the inverse, so that a floor that runs to the horizon leaves some grey for the robot.
  const nearness = (value: number): number => (1 / value - 1 / most) / (1 / least - 1 / most || 1);
  return (pixel) =>
    new Array<number>(3).fill(values[pixel] < 0 ? 0 : DARKEST + (255 - DARKEST) * nearness(values[pixel]));
}

/**
 * One image, with a tile for each camera of each world. Depths are grey and brighter when near, and ids are colours.
 * By default the grid is near to square. Spare tiles are black, or for `color` as its first pixel.
 */
export function toPng(frame: AnyFrame, channel: Channel, { columns }: { columns?: number } = {}): Uint8Array {
  const { width, height } = frame;
  const count = frame.worldCount * frame.cameraCount;
  const across = columns ?? (count <= 3 ? count : Math.ceil(Math.sqrt(count)));
  if (!Number.isInteger(across) || across < 1)
    fail('invalid-option', `option columns cannot be ${across}`, undefined, 'Give a count.');
  const rows = Math.ceil(count / across);
  const show = shower(channel, valuesOf(frame, channel));
  const rgb = Buffer.alloc(3 * across * rows * width * height, channel === 'color' ? Uint8Array.from(show(0)) : 0);
  for (let tile = 0, pixel = 0; tile < count; tile++) {
    for (let row = 0; row < height; row++) {
      const start = (Math.floor(tile / across) * height + row) * across * width + (tile % across) * width;
      for (let column = 0; column < width; column++) rgb.set(show(pixel++), 3 * (start + column));
    }
  }
  return encodePng({ width: across * width, height: rows * height, rgb });
}
