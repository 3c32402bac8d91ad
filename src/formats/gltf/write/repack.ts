import { encode } from 'fast-png';
import type { Image, Texture } from '../../../model/appearance.js';
import { SimkilnError } from '../../../support/diagnostics.js';
import { checkPixelCount } from '../../../support/image-size.js';
import { decodeJpeg } from '../../../support/jpeg.js';
import { decodePngWithAlpha, type Pixels } from '../../../support/png.js';

export type Channel = NonNullable<Texture['channel']>;
/** Where each channel of a new image comes from. One without a source is full. */
export type Recipe = Partial<Record<Channel, { image: Image; channel: Channel }>>;
export type Decoded = Pixels & { alpha?: Uint8Array };

const CHANNELS: readonly Channel[] = ['r', 'g', 'b', 'a'];

/** Undefined if the PNG or JPEG file is corrupt. */
export function decodeImage({ name, format, bytes }: Image): Decoded | undefined {
  try {
    return format === 'png' ? decodePngWithAlpha(bytes, name) : decodeJpeg(bytes, name);
  } catch (error) {
    if (error instanceof SimkilnError) throw error;
    return undefined;
  }
}

/** A PNG file as large as the largest source. Smaller ones are stretched to it. */
export function repack(recipe: Recipe, pixelsOf: (image: Image) => Decoded): Uint8Array {
  const sources = Object.values(recipe).map(({ image }) => pixelsOf(image));
  const width = Math.max(...sources.map((source) => source.width));
  const height = Math.max(...sources.map((source) => source.height));
  checkPixelCount(
    width,
    height,
    Object.values(recipe)
      .map(({ image }) => image.name)
      .join(' with '),
  );
  const channels = recipe.a ? 4 : 3;
  const data = new Uint8Array(width * height * channels).fill(255);
  CHANNELS.forEach((name, target) => {
    const from = recipe[name];
    if (!from) return;
    const source = pixelsOf(from.image);
    const values = from.channel === 'a' ? source.alpha : source.rgb;
    if (!values) return;
    const [stride, offset] = from.channel === 'a' ? [1, 0] : [3, CHANNELS.indexOf(from.channel)];
    for (let row = 0, at = target; row < height; row++) {
      const start = Math.floor(((row + 0.5) * source.height) / height) * source.width;
      for (let column = 0; column < width; column++, at += channels) {
        data[at] = values[(start + Math.floor(((column + 0.5) * source.width) / width)) * stride + offset];
      }
    }
  });
  return encode({ width, height, data, channels });
}
