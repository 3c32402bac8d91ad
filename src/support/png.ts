import { constants, crc32, deflateSync, inflateSync } from 'node:zlib';
import { decode, type DecodedPng } from 'fast-png';
import { fail, SimkilnError, type SourceLocation } from './diagnostics.js';
import { checkPixelCount } from './image-size.js';
import { asBuffer } from './source-file.js';

/** Red, green and blue bytes, row by row from the top. */
export interface Pixels {
  width: number;
  height: number;
  rgb: Uint8Array;
}

const SIGNATURE = Buffer.from('\x89PNG\r\n\x1a\n', 'latin1');
const CHUNK_FRAME = 12;
const PIXEL_CHUNKS = ['IHDR', 'PLTE', 'tRNS', 'IDAT', 'IEND'];
/** By colour type. */
const CHANNELS = [1, 0, 3, 1, 2, 0, 4];

/** The chunks that make the picture, each with its frame. Undefined for a file that is cut short. */
export function pixelChunks(file: Uint8Array): { type: string; bytes: Buffer }[] | undefined {
  const bytes = asBuffer(file);
  const chunks = [];
  for (let at = SIGNATURE.length; at + CHUNK_FRAME <= bytes.length;) {
    const type = bytes.toString('latin1', at + 4, at + 8);
    const end = at + CHUNK_FRAME + bytes.readUInt32BE(at);
    if (PIXEL_CHUNKS.includes(type)) chunks.push({ type, bytes: bytes.subarray(at, end) });
    if (type === 'IEND') return chunks;
    at = end;
  }
  return undefined;
}

/** fast-png trusts the header, and unpacks pixels and colour profiles without bound. */
function decodeChecked(file: Uint8Array, name: string, at?: SourceLocation): DecodedPng {
  const chunks = pixelChunks(file);
  if (!chunks) throw new RangeError('it is cut short');
  if (chunks.findLastIndex(({ type }) => type === 'IHDR') !== 0) throw new RangeError('it needs one header');
  const header = chunks[0].bytes.subarray(8);
  const [width, height] = [header.readUInt32BE(0), header.readUInt32BE(4)];
  checkPixelCount(width, height, name, at);
  // fast-png would scramble these.
  if (header[8] < 8 && header[12] !== 0) throw new RangeError('it is interlaced with under 8 bits a pixel');
  const size = height * (1 + Math.ceil((width * header[8] * CHANNELS[header[9]]) / 8));
  const packed = Buffer.concat(chunks.filter(({ type }) => type === 'IDAT').map(({ bytes }) => bytes.subarray(8, -4)));
  // Interlacing adds rows, and some programs write a little too much.
  const { length } = inflateSync(packed, { maxOutputLength: size + 2 * height + 65536 });
  if (width * height === 0 || length < size) throw new RangeError('it has too few pixels');
  return decode(Buffer.concat([file.subarray(0, SIGNATURE.length), ...chunks.map(({ bytes }) => bytes)]));
}

/** The pixels of an image at its own depth, counted row by row from the top. */
export interface Samples {
  width: number;
  height: number;
  white: number;
  hasColour: boolean;
  /** Red, green or blue. */
  sample: (pixel: number, channel: number) => number;
  /** Absent if the image has no alpha channel. */
  alpha?: (pixel: number) => number;
  /** Whether it is wholly transparent, by its alpha or its colour. */
  isClear: (pixel: number) => boolean;
}

function toSamples({ width, height, data, depth, channels, palette, transparency }: DecodedPng): Samples {
  const rowBytes = Math.ceil((width * depth) / 8);
  const most = 2 ** depth - 1;
  const stored = (pixel: number, channel: number): number => {
    if (depth >= 8) return data[pixel * channels + channel];
    const bit = (pixel % width) * depth;
    return (data[Math.floor(pixel / width) * rowBytes + (bit >> 3)] >> (8 - depth - (bit & 7))) & most;
  };
  const colours = channels === 1 ? palette : undefined;
  for (let pixel = 0; colours && pixel < width * height; pixel++) {
    if (stored(pixel, 0) >= colours.length) throw new RangeError('a pixel is not in its palette');
  }
  const value = colours ? (pixel: number, channel: number): number => colours[stored(pixel, 0)][channel] : stored;
  const count = colours ? colours[0].length : channels;
  const alpha = count % 2 === 0 ? (pixel: number): number => value(pixel, count - 1) : undefined;
  const key = transparency?.length === count ? transparency : undefined;
  return {
    width,
    height,
    white: colours ? 255 : most,
    hasColour: count > 2,
    sample: count > 2 ? value : (pixel) => value(pixel, 0),
    alpha,
    isClear: (pixel) => alpha?.(pixel) === 0 || key?.every((part, channel) => part === value(pixel, channel)) === true,
  };
}

const toByte = (value: number, white: number): number => (white > 255 ? value >> 8 : (value * 255) / white);

function toPixels({ width, height, white, sample }: Samples): Pixels {
  const rgb = new Uint8Array(width * height * 3);
  for (let pixel = 0, to = 0; pixel < width * height; pixel++) {
    for (let channel = 0; channel < 3; channel++) rgb[to++] = toByte(sample(pixel, channel), white);
  }
  return { width, height, rgb };
}

/** Any PNG at 8 bits a channel, with its alpha if it has one. Throws if it is corrupt. */
export function decodePngWithAlpha(bytes: Uint8Array, name: string): Pixels & { alpha?: Uint8Array } {
  const samples = toSamples(decodeChecked(bytes, name));
  const { width, height, white, alpha } = samples;
  const alphas = alpha && new Uint8Array(width * height).map((_, pixel) => toByte(alpha(pixel), white));
  return { ...toPixels(samples), alpha: alphas };
}

export function decodePngSamples(bytes: Uint8Array, name: string, at: SourceLocation): Samples {
  try {
    return toSamples(decodeChecked(bytes, name, at));
  } catch (error) {
    if (error instanceof SimkilnError) throw error;
    const reason = error instanceof Error ? error.message : String(error);
    fail('invalid-value', `"${name}" cannot be read as a PNG image (${reason})`, at, 'Save it again as PNG.');
  }
}

/** Any PNG at 8 bits a channel, without its alpha. */
export function decodePng(bytes: Uint8Array, name: string, at: SourceLocation): Pixels {
  return toPixels(decodePngSamples(bytes, name, at));
}

const BITS = 8;
const RGB_COLOR_TYPE = 2;
const FILTER_LEFT = 1;

function chunk(type: string, data: Uint8Array): Buffer {
  const bytes = Buffer.alloc(data.length + 12);
  bytes.writeUInt32BE(data.length);
  bytes.write(type, 4);
  bytes.set(data, 8);
  bytes.writeUInt32BE(crc32(bytes.subarray(4, -4)), bytes.length - 4);
  return bytes;
}

/** Run lengths of the differences along a row pack nearly as well as a search for matches, and far faster. */
export function encodePng({ width, height, rgb }: Pixels): Uint8Array {
  const rows = new Uint8Array(height + rgb.length);
  for (let from = 0, to = 0; from < rgb.length;) {
    const end = from + width * 3;
    rows[to++] = FILTER_LEFT;
    for (let channel = 0; channel < 3; channel++) rows[to++] = rgb[from++];
    for (; from < end; from++) rows[to++] = rgb[from] - rgb[from - 3];
  }
  const header = Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, BITS, RGB_COLOR_TYPE, 0, 0, 0]);
  header.writeUInt32BE(width);
  header.writeUInt32BE(height, 4);
  const data = deflateSync(rows, { strategy: constants.Z_RLE });
  return Buffer.concat([SIGNATURE, chunk('IHDR', header), chunk('IDAT', data), chunk('IEND', new Uint8Array())]);
}
