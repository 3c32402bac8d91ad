import type { Image } from '../../../model/appearance.js';
import { remember } from '../../../support/collections.js';
import { decodeJpeg } from '../../../support/jpeg.js';
import { decodePng, encodePng } from '../../../support/png.js';
import { xmlNode, type XmlAttributes, type XmlNode } from '../../../support/xml-writer.js';
import { contentFileName } from '../../file-names.js';
import type { OutputFile } from '../../format.js';
import type { Model } from './model.js';

/** With a `channel`, a grey picture of that alone. */
function asPng(image: Image, channel: number | undefined): Uint8Array {
  if (image.format === 'png' && channel === undefined) return image.bytes;
  const pixels =
    image.format === 'png' ? decodePng(image.bytes, image.name, { file: image.name }) : decodeJpeg(image.bytes);
  const { rgb } = pixels;
  return encodePng(
    channel === undefined ? pixels : { ...pixels, rgb: rgb.map((_, at) => rgb[at - (at % 3) + channel]) },
  );
}

/** The `<texture>` assets and their files. MuJoCo reads PNG, so JPEG is converted. */
export class TextureLibrary {
  readonly nodes: XmlNode[] = [];
  private readonly paths = new Map<Image, Map<number | undefined, string | undefined>>();
  private readonly contents = new Map<string, Uint8Array>();
  private readonly names = new Map<string, string>();

  constructor(private readonly model: Model) {}

  get files(): OutputFile[] {
    return [...this.contents].map(([path, bytes]) => ({ path, bytes }));
  }

  /** Undefined if the image cannot be converted, which has been reported. */
  nameOf(image: Image, attributes: XmlAttributes, channel?: number): string | undefined {
    const paths = remember(this.paths, image, () => new Map<number | undefined, string | undefined>());
    const file = remember(paths, channel, () => this.store(image, channel));
    if (file === undefined) return undefined;
    return remember(this.names, JSON.stringify([file, attributes]), () => {
      const name = this.model.claim('texture', image.name || 'texture');
      this.nodes.push(xmlNode('texture', { name, file, ...attributes }));
      return name;
    });
  }

  private store(image: Image, channel: number | undefined): string | undefined {
    let reason = `it is a ${image.format} file, which MuJoCo does not read`;
    try {
      if (image.format === 'png' || image.format === 'jpg') {
        const bytes = asPng(image, channel);
        const path = `textures/${contentFileName(image.name, bytes, 'png')}`;
        this.contents.set(path, bytes);
        return path;
      }
    } catch {
      reason = 'its file is damaged, or of a kind that cannot be decoded';
    }
    this.model.diagnostics.warn(
      'not-representable',
      `texture "${image.name}" was left out: ${reason}`,
      undefined,
      'Save it as PNG.',
    );
    return undefined;
  }
}
