import type { GLTF } from '@gltf-transform/core';
import type { Image, Texture, TextureWrap } from '../../../model/appearance.js';
import { remember } from '../../../support/collections.js';
import type { Diagnostics } from '../../../support/diagnostics.js';
import { sha256 } from '../../../support/files.js';
import type { GlbBuilder } from './builder.js';
import { withoutMetadata } from './image-metadata.js';
import { decodeImage, repack, type Decoded, type Recipe } from './repack.js';

const WRAPS = { repeat: 10497, clamp: 33071, mirror: 33648 } as const satisfies Record<TextureWrap, number>;

/** The transform between a flip of v and a flip back, since glTF counts v from the top of the image. */
function flipTransform({ scale, rotation, offset: [u, v] }: NonNullable<Texture['transform']>): object {
  return { scale, rotation, offset: [u - scale[1] * Math.sin(rotation), 1 - v - scale[1] * Math.cos(rotation)] };
}

/** Embeds each image once. */
export class TextureWriter {
  private readonly files = new Map<Image, Uint8Array | undefined>();
  private readonly pixels = new Map<Image, Decoded | undefined>();
  private readonly hashes = new Map<Image, string>();
  private readonly packed = new Map<string, Image>();
  private readonly indices = new Map<string, number>();

  constructor(
    private readonly glb: GlbBuilder,
    private readonly diagnostics: Diagnostics,
  ) {}

  /** Whether glTF can hold the image. Warns if not. */
  accepts(image: Image): boolean {
    const file = remember(this.files, image, () => withoutMetadata(image));
    if (!file) this.refuse(image);
    return file !== undefined;
  }

  /** One image with the recipe's channels. Undefined, with a warning, if a source is corrupt. */
  pack(recipe: Recipe): Image | undefined {
    const sources = new Map<Image, Decoded>();
    for (const { image } of Object.values(recipe)) {
      const pixels = remember(this.pixels, image, () => decodeImage(image));
      if (!pixels) {
        this.refuse(image);
        return undefined;
      }
      sources.set(image, pixels);
    }
    const key = Object.entries(recipe).map(([to, { image, channel }]) => [to, this.hashOf(image), channel]);
    return remember(this.packed, key.join(), () => ({
      name: [...sources.keys()].map(({ name }) => name).join('_'),
      format: 'png',
      bytes: repack(recipe, (image) => sources.get(image) as Decoded),
    }));
  }

  info({ image, wrap, transform }: Texture): GLTF.ITextureInfo {
    const { glb } = this;
    const source = this.once(`image ${this.hashOf(image)}`, () =>
      glb.add('images', {
        name: image.name,
        mimeType: image.format === 'png' ? 'image/png' : 'image/jpeg',
        bufferView: glb.addView(this.files.get(image) ?? image.bytes),
      }),
    );
    const sampler =
      wrap &&
      this.once(`sampler ${wrap.join()}`, () => glb.add('samplers', { wrapS: WRAPS[wrap[0]], wrapT: WRAPS[wrap[1]] }));
    return {
      index: this.once(`texture ${source} ${sampler ?? ''}`, () => glb.add('textures', { source, sampler })),
      extensions: transform && glb.extension('KHR_texture_transform', flipTransform(transform)),
    };
  }

  private once(key: string, add: () => number): number {
    return remember(this.indices, key, add);
  }

  private hashOf(image: Image): string {
    return remember(this.hashes, image, () => sha256(image.bytes));
  }

  private refuse({ name, format }: Image): void {
    const fault = ['png', 'jpg'].includes(format) ? 'is corrupt' : `is a ${format} file, which GLB cannot hold`;
    const message = `texture "${name}" ${fault}, and was left out`;
    this.diagnostics.warn('not-representable', message, undefined, 'Save it as PNG or JPEG.');
  }
}
