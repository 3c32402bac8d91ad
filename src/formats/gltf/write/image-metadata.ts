// glTF ignores an image's colour profile, gamma and pixel shape, and its validator warns of them.
import type { Image } from '../../../model/appearance.js';
import { pixelChunks } from '../../../support/png.js';
import { asBuffer } from '../../../support/source-file.js';

const PNG_SIGNATURE_SIZE = 8;
const JPEG = { marker: 0xff, jfif: 0xe0, exif: 0xe1, profile: 0xe2, scan: 0xda };
/** The unit and the two densities of a JFIF segment. */
const SQUARE_PIXELS = { offset: 11, bytes: [0, 0, 1, 0, 1] };

function barePng(file: Buffer): Uint8Array | undefined {
  const chunks = pixelChunks(file);
  return chunks && Buffer.concat([file.subarray(0, PNG_SIGNATURE_SIZE), ...chunks.map(({ bytes }) => bytes)]);
}

function bareJpeg(bytes: Buffer): Uint8Array | undefined {
  const kept = [bytes.subarray(0, 2)];
  for (let at = 2; at + 4 <= bytes.length && bytes[at] === JPEG.marker;) {
    const type = bytes[at + 1];
    if (type === JPEG.scan) return Buffer.concat([...kept, bytes.subarray(at)]);
    if (type === JPEG.marker) {
      at++;
      continue;
    }
    const segment = Buffer.from(bytes.subarray(at, at + 2 + bytes.readUInt16BE(at + 2)));
    if (type === JPEG.jfif && segment.length >= 16 && segment.toString('latin1', 4, 9) === 'JFIF\0') {
      segment.set(SQUARE_PIXELS.bytes, SQUARE_PIXELS.offset);
    }
    if (type !== JPEG.exif && type !== JPEG.profile) kept.push(segment);
    at += segment.length;
  }
  return undefined;
}

/** A PNG or JPEG file with its pixels untouched. Undefined for another format, or a file that is cut short. */
export function withoutMetadata({ format, bytes }: Image): Uint8Array | undefined {
  if (format === 'png') return barePng(asBuffer(bytes));
  return format === 'jpg' ? bareJpeg(asBuffer(bytes)) : undefined;
}
