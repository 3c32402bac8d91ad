import type { Image } from '../../model/appearance.js';
import { remember } from '../../support/collections.js';
import type { Diagnostics } from '../../support/diagnostics.js';
import { sha256 } from '../../support/files.js';
import { toIdentifier } from '../../usd/names.js';
import type { OutputFile } from '../format.js';

const WIDELY_READ = ['png', 'jpg', 'exr', 'hdr', 'tga', 'bmp'];

/** The `Textures` folder. A file's name includes a hash of its content, so outputs that share the folder never clash. */
export class TextureFolder {
  private readonly byImage = new Map<Image, string>();
  private readonly byHash = new Map<string, OutputFile>();

  constructor(private readonly diagnostics: Diagnostics) {}

  get files(): OutputFile[] {
    return [...this.byHash.values()];
  }

  /** Relative to the main layer. */
  pathOf(image: Image): string {
    return remember(this.byImage, image, () => {
      const hash = sha256(image.bytes).slice(0, 10);
      const stem = toIdentifier(image.name, 'texture').slice(0, 60);
      const path = `Textures/${stem}_${hash}.${toIdentifier(image.format, 'png')}`;
      if (!WIDELY_READ.includes(image.format)) {
        const message = `texture "${image.name}" is a ${image.format} file, which many USD renderers cannot read`;
        this.diagnostics.warn('not-representable', message, undefined, 'Save it as PNG or JPEG.');
      }
      return remember(this.byHash, hash, () => ({ path, bytes: image.bytes })).path;
    });
  }
}
