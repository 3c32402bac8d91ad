import type { Image } from '../../../model/appearance.js';
import { fail } from '../../../support/diagnostics.js';
import type { Pixels } from '../../../support/png.js';
import type { ReadContext } from '../../format.js';
import type { Budget } from '../limits.js';
import type { Spec } from '../spec.js';
import { choice, flag, locationOf, text } from '../values.js';
import { paintBuiltin, PATTERNS } from './builtin-textures.js';
import { FACE_FILES, facesFromFiles, facesFromGrid, gridSize } from './cube-faces.js';
import { pngSize } from './png-size.js';
import { locateFile } from './references.js';

export interface TextureAsset {
  image: Image;
  /** For a cube texture, how many faces the image holds. */
  faces?: 1 | 6;
  /** Flips that are left to the UVs, so that a file is copied as it is. */
  flip: [horizontal: boolean, vertical: boolean];
}

export const TEXTURE_TYPES = ['2d', 'cube', 'skybox'] as const;

/** The path of its one file, or of each of `FACE_FILES`. */
export function locateTextureFiles(spec: Spec, context: ReadContext): (string | undefined)[] {
  if ((choice(spec, 'builtin', PATTERNS) ?? 'none') !== 'none') return [];
  const attributes = text(spec, 'file') ? ['file'] : FACE_FILES;
  if (!attributes.some((attribute) => text(spec, attribute))) {
    fail('missing-value', `texture "${spec.name}" has no picture`, locationOf(spec), 'Give it a file or a builtin.');
  }
  return attributes.map((attribute) => locateFile(spec, attribute, context));
}

/** Undefined if its files are missing. */
export async function readTexture(
  spec: Spec,
  paths: (string | undefined)[],
  context: ReadContext,
  budget: Budget,
): Promise<TextureAsset | undefined> {
  const { name } = spec;
  const at = locationOf(spec);
  const isCube = choice(spec, 'type', TEXTURE_TYPES) !== '2d';
  const images = paths.map((path) => (path === undefined ? undefined : context.loadImage(path, at)));
  if (images.length > 0 && !images.some(Boolean)) return undefined;
  if (images.length === 1 && images[0] && (!isCube || gridSize(spec).every((count) => count === 1))) {
    const flip: TextureAsset['flip'] = [flag(spec, 'hflip') ?? false, flag(spec, 'vflip') ?? false];
    return { image: images[0], faces: isCube ? 1 : undefined, flip };
  }

  const sizes = images.flatMap((image) => (image ? [pngSize(image.bytes)] : []));
  const decoded = sizes.reduce((sum, [width, height]) => sum + width * height, 0);
  const side = (sizes.at(0)?.[0] ?? 0) / (images.length === 1 ? Math.max(gridSize(spec)[1], 1) : 1);
  budget.spend('pixels', Math.max(decoded, FACE_FILES.length * side ** 2), at);
  const { decodePng, encodePng } = await import('../../../support/png.js');
  const pictures = images.map((image) => image && decodePng(image.bytes, image.name, at));
  let pixels: Pixels;
  if (pictures.length === 0) pixels = paintBuiltin(spec, isCube, budget);
  else
    pixels = pictures.length === 1 && pictures[0] ? facesFromGrid(spec, pictures[0]) : facesFromFiles(spec, pictures);
  const image = { name, format: 'png', bytes: encodePng(pixels) };
  return { image, faces: isCube || pictures.length > 1 ? 6 : undefined, flip: [false, false] };
}
