import { extensionOf, PICTURE_EXTENSIONS } from '../formats/registry.js';
import { overlay } from '../schemas/overlay.js';
import { PICTURE_FIELDS, type PictureOptions } from '../schemas/render-options.js';
import { fail } from '../support/diagnostics.js';
import { convert, type ConvertOptions, type ConvertResult } from './convert.js';
import { stemOf } from './output-path.js';

export interface RenderOptions extends ConvertOptions, PictureOptions {}

/**
 * Draws an asset, as `convert` would make it with the same options, unless the picture is up to date. `output` ends in
 * `.png` or `.npy`. The default is `out/<stem>/<stem>.png`.
 *
 * @example
 * const { output } = await render('arm.urdf', 'arm.png', { views: ['front', 'left'], colliders: true });
 */
export async function render(input: string, output?: string, options: RenderOptions = {}): Promise<ConvertResult> {
  if (output !== undefined && !PICTURE_EXTENSIONS.includes(extensionOf(output)))
    fail('usage', `"${output}" is no picture`, undefined, 'End it in .png, or in .npy for the numbers.');
  const entries = Object.entries(options);
  const [picture, others] = [true, false].map((isOwn) =>
    Object.fromEntries(entries.filter(([key]) => key in PICTURE_FIELDS === isOwn)),
  );
  const settings = { ...others, render: overlay(options.render, picture) as PictureOptions };
  return convert(input, output ?? `out/${stemOf(input)}/${stemOf(input)}.png`, settings);
}
