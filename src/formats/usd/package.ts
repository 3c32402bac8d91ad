import type { Image } from '../../model/appearance.js';
import type { Diagnostics } from '../../support/diagnostics.js';
import { bitmapToPng } from '../../support/bitmaps.js';
import { writeUsdc } from '../../usd/crate/write.js';
import { inlineReferences } from '../../usd/inline-references.js';
import type { Layer } from '../../usd/layer.js';
import { writeZip } from '../../usd/zip.js';
import type { OutputFile, WriteContext } from '../format.js';

const PACKAGE_IMAGES = ['png', 'jpg', 'exr'];

export function isPackage(fileName: string): boolean {
  return /\.usdz$/i.test(fileName);
}

/** The image in a format that a package may hold, or nothing, with a warning. */
export function packageImage(image: Image, diagnostics: Diagnostics): Image | undefined {
  const { name, format } = image;
  if (PACKAGE_IMAGES.includes(format)) return image;
  const bytes = bitmapToPng(format, image.bytes);
  const reason = `a .usdz package cannot hold a ${format} file`;
  if (bytes) diagnostics.info('not-representable', `texture "${name}" was converted to PNG: ${reason}`);
  else
    diagnostics.warn(
      'not-representable',
      `texture "${name}" was left out: ${reason}`,
      undefined,
      'Save it as PNG or JPEG.',
    );
  return bytes && { name, format: 'png', bytes };
}

/** Web viewers read only the first layer and follow no references, so that layer holds every mesh in place. */
export function writePackage({ metadata, prims }: Layer, textures: OutputFile[], context: WriteContext): OutputFile {
  for (const option of ['meshLayer', 'makeInstanceable'] as const) {
    if (!context.options[option]) continue;
    const message = `option ${option} has no effect: a .usdz package holds every mesh in place`;
    context.diagnostics.warn('option-unused', message, undefined, 'Leave it out, or write a .usdc file.');
  }
  const layer = writeUsdc({ metadata, prims: inlineReferences(prims) });
  const files = new Map([[`${metadata.defaultPrim}.usdc`, layer]]);
  for (const texture of textures) files.set(texture.path, texture.bytes);
  return { path: context.fileName, bytes: writeZip(files) };
}
