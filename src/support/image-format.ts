import { asBuffer } from './source-file.js';

const SIGNATURES: [format: string, start: string][] = [
  ['png', '\x89PNG\r\n\x1a\n'],
  ['jpg', '\xff\xd8\xff'],
  ['gif', 'GIF8'],
  ['tif', 'II*\0'],
  ['tif', 'MM\0*'],
  ['exr', '\x76\x2f\x31\x01'],
  ['hdr', '#?RADIANCE'],
  ['dds', 'DDS '],
  ['ktx2', '\xabKTX 20'],
];

const TGA_IMAGE_TYPES = [1, 2, 3, 9, 10, 11];
const TGA_DEPTHS = [8, 15, 16, 24, 32];

/** The usual extension of an image's encoding, told from its content. Undefined if it is no image. */
export function imageFormat(bytes: Uint8Array): string | undefined {
  const head = asBuffer(bytes).toString('latin1', 0, 18);
  const signed = SIGNATURES.find(([, start]) => head.startsWith(start));
  if (signed) return signed[0];
  if (head.startsWith('RIFF') && head.startsWith('WEBP', 8)) return 'webp';
  if (head.startsWith('BM') && head.startsWith('\0\0\0', 15)) return 'bmp';
  // TGA has no signature, only a header with few legal values.
  const isTga = bytes[1] <= 1 && TGA_IMAGE_TYPES.includes(bytes[2]) && TGA_DEPTHS.includes(bytes[16]);
  return isTga ? 'tga' : undefined;
}
