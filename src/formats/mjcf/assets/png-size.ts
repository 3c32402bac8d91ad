import { asBuffer } from '../../../support/source-file.js';

const [TAG, WIDTH, HEIGHT, END] = [12, 16, 20, 24];

/** The size that a PNG file claims, to check before it is decoded. Zero if it has no header, which decoding reports. */
export function pngSize(bytes: Uint8Array): [width: number, height: number] {
  const file = asBuffer(bytes);
  if (file.length < END || file.toString('latin1', TAG, WIDTH) !== 'IHDR') return [0, 0];
  return [file.readUInt32BE(WIDTH), file.readUInt32BE(HEIGHT)];
}
