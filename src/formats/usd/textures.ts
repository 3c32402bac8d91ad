import type { Image } from '../../model/appearance.js';
import { remember } from '../../support/collections.js';
import type { Diagnostics } from '../../support/diagnostics.js';
import { sha256 } from '../../support/files.js';
import { toIdentifier } from '../../usd/names.js';
import type { OutputFile } from '../format.js';
import { packageImage } from './package.js';

/** Nothing for an image that is left out. */
export type TexturePath = (image: Image) => string | undefined;

const WIDELY_READ = ['png', 'jpg', 'exr', 'hdr', 'tga', 'bmp'];

/** The `Textures` folder. A file's name includes a hash of its content, so outputs that share the folder never clash. */
export class TextureFolder {
  private readonly byImage = new Map<Image, string | undefined>();
  private readonly byHash = new Map<string, OutputFile>();

  constructor(
    private readonly diagnostics: Diagnostics,
    private readonly packaged: boolean,
  ) {}

  get files(): OutputFile[] {
    return [...this.byHash.values()];
  }

  /** `top` leads from a layer to the folder of the main layer. */
  seenFrom(top: string): TexturePath {
    return (image) => {
      const path = this.pathOf(image);
      return path && `${top}/${path}`;
    };
  }

  private pathOf(source: Image): string | undefined {
    return remember(this.byImage, source, () => {
      const image = this.packaged ? packageImage(source, this.diagnostics) : source;
      if (!image) return undefined;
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
