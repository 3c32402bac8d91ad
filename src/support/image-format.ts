import { asBuffer } from './source-file.js';

const SIGNATURES: [format: string, start: string][] = [
  ['png', '\x89PNG\r\n\x1a\n'],
  ['jpg', '\xff\xd8\xff'],
  ['gif', 'GIF87a'],
  ['gif', 'GIF89a'],
  ['tif', 'II*\0'],
  ['tif', 'MM\0*'],
  ['exr', '\x76\x2f\x31\x01'],
  ['hdr', '#?RADIANCE'],
  ['dds', 'DDS |\0\0\0'],
  ['ktx2', '\xabKTX 20'],
];

const TGA_IMAGE_TYPES = [1, 2, 3, 9, 10, 11];
const TGA_DEPTHS = [8, 15, 16, 24, 32];

const TGA_HEADER_SIZE = 18;
const TGA_LONGEST_RUN = 128;
/** An extension area, a thumbnail and a footer may follow the pixels. */
const TGA_MOST_TRAILER = 32768;

/** TGA has no signature, and other files can have a legal header by chance. So the length must fit it too. */
function isTga(file: Buffer): boolean {
  if (file.length < TGA_HEADER_SIZE) return false;
  const [idSize, hasPalette, type] = file;
  if (hasPalette > 1 || !TGA_IMAGE_TYPES.includes(type) || !TGA_DEPTHS.includes(file[16])) return false;
  const pixels = file.readUInt16LE(12) * file.readUInt16LE(14);
  const pixelSize = Math.ceil(file[16] / 8);
  const stored = file.length - TGA_HEADER_SIZE - idSize - hasPalette * file.readUInt16LE(5) * Math.ceil(file[7] / 8);
  const [least, most] = type < 8 ? [pixelSize, pixelSize] : [(pixelSize + 1) / TGA_LONGEST_RUN, pixelSize + 1];
  return pixels > 0 && stored >= pixels * least && stored <= pixels * most + TGA_MOST_TRAILER;
}

/** The usual extension of an image's encoding, told from its content. Undefined if it is no image. */
export function imageFormat(bytes: Uint8Array): string | undefined {
  const head = asBuffer(bytes).toString('latin1', 0, 18);
  const signed = SIGNATURES.find(([, start]) => head.startsWith(start));
  if (signed) return signed[0];
  if (head.startsWith('RIFF') && head.startsWith('WEBP', 8)) return 'webp';
  if (head.startsWith('BM') && head.startsWith('\0\0\0', 15)) return 'bmp';
  return isTga(asBuffer(bytes)) ? 'tga' : undefined;
}
