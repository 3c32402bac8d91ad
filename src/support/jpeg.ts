import { createRequire } from 'node:module';
import { checkPixelCount } from './image-size.js';
import type { Pixels } from './png.js';
import { asBuffer } from './source-file.js';

interface JpegDecoder {
  decode(bytes: Uint8Array): { width: number; height: number; data: Uint8ClampedArray };
}

const MARKER = 0xff;
/** The other markers from 0xc0 to 0xcf start a frame. */
const TABLES = [0xc4, 0xc8, 0xcc];

/** From the header of the frame. Like the decoder, it passes over stray bytes between segments. */
function sizeOf(bytes: Buffer): [width: number, height: number] {
  for (let at = 2; at + 9 <= bytes.length;) {
    const type = bytes[at + 1];
    const hasLength = type > 1 && type !== MARKER && !(type >= 0xd0 && type <= 0xd9);
    if (bytes[at] !== MARKER || !hasLength) at++;
    else if (type >> 4 !== 0xc || TABLES.includes(type)) at += 2 + bytes.readUInt16BE(at + 2);
    else return [bytes.readUInt16BE(at + 7), bytes.readUInt16BE(at + 5)];
  }
  throw new RangeError('it has no frame');
}

/** Throws if the file is corrupt. */
export function decodeJpeg(bytes: Uint8Array, name = 'JPEG'): Pixels {
  checkPixelCount(...sizeOf(asBuffer(bytes)), name);
  // It compiles its WebAssembly as it loads, which most models can do without.
  const { width, height, data } = (createRequire(import.meta.url)('@cwasm/jpeg-turbo') as JpegDecoder).decode(bytes);
  const rgb = new Uint8Array(width * height * 3);
  for (let from = 0, to = 0; to < rgb.length; from += 4) {
    rgb[to++] = data[from];
    rgb[to++] = data[from + 1];
    rgb[to++] = data[from + 2];
  }
  return { width, height, rgb };
}
