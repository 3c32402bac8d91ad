import { fail, type SourceLocation } from './diagnostics.js';

const MOST_SIDE = 8192;

/** Called before an image is decoded. One that is only copied may have any size. */
export function checkPixelCount(width: number, height: number, name: string, at?: SourceLocation): void {
  if (width * height <= MOST_SIDE ** 2) return;
  const message = `image "${name}" has ${width} × ${height} pixels, more than the ${MOST_SIDE} × ${MOST_SIDE} that are decoded`;
  fail('limit-exceeded', message, at, 'Scale it down.');
}
