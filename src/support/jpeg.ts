import { createRequire } from 'node:module';
import type { Pixels } from './png.js';

interface JpegDecoder {
  decode(bytes: Uint8Array): { width: number; height: number; data: Uint8ClampedArray };
}

/** Throws if the file is corrupt. */
export function decodeJpeg(bytes: Uint8Array): Pixels {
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
