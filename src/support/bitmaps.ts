// Converts the plain forms of TGA and BMP, which old mesh files name as textures, to PNG.
import { encode } from 'fast-png';
import { checkPixelCount } from './image-size.js';
import { asBuffer } from './source-file.js';

/** Pixels of grey, of blue, green and red, or of those and alpha. */
interface Raster {
  width: number;
  height: number;
  pixelSize: number;
  rowSize: number;
  data: Uint8Array;
  hasAlpha: boolean;
  topFirst: boolean;
}

const TGA = { headerSize: 18, color: 2, grey: 3, runLengthCoded: 8, rightFirst: 0x10, topFirst: 0x20, longestRun: 128 };
const BMP = { headerSize: 54, infoSize: 40, uncompressed: 0 };

/** Nothing for another format, a palette, 16-bit colour or a damaged file. */
export function bitmapToPng(format: string, bytes: Uint8Array): Uint8Array | undefined {
  const file = asBuffer(bytes);
  const raster = format === 'tga' ? readTga(file) : format === 'bmp' ? readBmp(file) : undefined;
  if (!raster) return undefined;
  const { width, height, pixelSize, rowSize, data, hasAlpha, topFirst } = raster;
  if (width <= 0 || height <= 0 || data.length < rowSize * (height - 1) + width * pixelSize) return undefined;

  const order = pixelSize === 1 ? [0] : hasAlpha ? [2, 1, 0, 3] : [2, 1, 0];
  const pixels = new Uint8Array(width * height * order.length);
  for (let row = 0, to = 0; row < height; row++) {
    const start = (topFirst ? row : height - 1 - row) * rowSize;
    for (let from = start; from < start + width * pixelSize; from += pixelSize) {
      for (const channel of order) pixels[to++] = data[from + channel];
    }
  }
  return encode({ width, height, data: pixels, channels: order.length });
}

function readTga(file: Buffer): Raster | undefined {
  if (file.length < TGA.headerSize) return undefined;
  const [idSize, hasPalette, type] = file;
  const [depth, descriptor] = file.subarray(16);
  const kind = type & ~TGA.runLengthCoded;
  const isPlain = kind === TGA.grey ? depth === 8 : kind === TGA.color && (depth === 24 || depth === 32);
  if (!isPlain || hasPalette || descriptor & TGA.rightFirst) return undefined;

  const [width, height, pixelSize] = [file.readUInt16LE(12), file.readUInt16LE(14), depth / 8];
  const stored = file.subarray(TGA.headerSize + idSize);
  if (stored.length * TGA.longestRun < width * height * pixelSize) return undefined;
  checkPixelCount(width, height, 'TGA');
  const data = type & TGA.runLengthCoded ? expandRuns(stored, width * height * pixelSize, pixelSize) : stored;
  const topFirst = (descriptor & TGA.topFirst) !== 0;
  return { width, height, pixelSize, rowSize: width * pixelSize, data, hasAlpha: depth === 32, topFirst };
}

/** Shorter than `size` if the packets end early. */
function expandRuns(packets: Buffer, size: number, pixelSize: number): Uint8Array {
  const data = Buffer.alloc(size);
  let to = 0;
  for (let from = 0; to < data.length && from < packets.length;) {
    const header = packets[from++];
    const runSize = ((header % TGA.longestRun) + 1) * pixelSize;
    const storedSize = header >= TGA.longestRun ? pixelSize : runSize;
    if (from + storedSize > packets.length) break;
    data.fill(packets.subarray(from, from + storedSize), to, Math.min(to + runSize, data.length));
    from += storedSize;
    to += runSize;
  }
  return data.subarray(0, to);
}

function readBmp(file: Buffer): Raster | undefined {
  if (file.length < BMP.headerSize || file.readUInt32LE(14) < BMP.infoSize) return undefined;
  const depth = file.readUInt16LE(28);
  if ((depth !== 24 && depth !== 32) || file.readUInt32LE(30) !== BMP.uncompressed) return undefined;
  const [width, height, pixelSize] = [file.readInt32LE(18), file.readInt32LE(22), depth / 8];
  const rowSize = Math.ceil((width * pixelSize) / 4) * 4;
  const data = file.subarray(file.readUInt32LE(10));
  if (data.length >= rowSize * (Math.abs(height) - 1)) checkPixelCount(width, Math.abs(height), 'BMP');
  return { width, height: Math.abs(height), pixelSize, rowSize, data, hasAlpha: false, topFirst: height < 0 };
}
