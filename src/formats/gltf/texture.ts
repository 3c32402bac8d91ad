import type { GLTF } from '@gltf-transform/core';
import { parse } from 'node:path';
import type { Image, Texture, TextureWrap } from '../../model/appearance.js';
import type { SourceLocation } from '../../support/diagnostics.js';
import { decodeDataUri, uriToReference } from './container.js';
import { reportDropped, type GltfFile } from './file.js';
import { extensionOf, invalid, itemAt, nameOf, numberOr, vectorOr } from './json.js';

const WRAPS = new Map<number, TextureWrap>([
  [33071, 'clamp'],
  [33648, 'mirror'],
]);

interface TextureTransform {
  offset?: unknown;
  rotation?: unknown;
  scale?: unknown;
  texCoord?: number;
}

function transformOf(info: GLTF.ITextureInfo): TextureTransform {
  return extensionOf(info, 'KHR_texture_transform') ?? {};
}

export function uvSetOf(info: GLTF.ITextureInfo): number {
  return transformOf(info).texCoord ?? info.texCoord ?? 0;
}

/** The transform between a flip of v and a flip back, since glTF counts v from the top of the image. */
function flipTransform(source: TextureTransform, at: SourceLocation): Texture['transform'] {
  const [u, v] = vectorOr(source.offset, [0, 0] as [number, number], 'offset', at);
  const scale = vectorOr(source.scale, [1, 1] as [number, number], 'scale', at);
  const rotation = numberOr(source.rotation, 0, 'rotation', at);
  if (u === 0 && v === 0 && rotation === 0 && scale[0] === 1 && scale[1] === 1) return undefined;
  return { scale, rotation, offset: [u + scale[1] * Math.sin(rotation), 1 - v - scale[1] * Math.cos(rotation)] };
}

/** Loads each image once, when a material first needs it. */
export class TextureReader {
  private readonly images = new Map<number, Image | undefined>();

  constructor(private readonly file: GltfFile) {}

  read(info: GLTF.ITextureInfo): Texture | undefined {
    const { json, at } = this.file;
    const { source, sampler, extensions = {} } = itemAt(json.textures, info.index, 'texture', at);
    if (source === undefined) {
      const message = `textures without a PNG or JPEG source (${Object.keys(extensions).join(', ') || 'none at all'}) were dropped`;
      reportDropped(this.file, message, 'Export the file again with PNG or JPEG textures.');
      return undefined;
    }
    if (!this.images.has(source)) this.images.set(source, this.loadImage(source));
    const image = this.images.get(source);
    if (!image) return undefined;

    const texture: Texture = { image };
    const { wrapS = 0, wrapT = 0 } = sampler === undefined ? {} : itemAt(json.samplers, sampler, 'sampler', at);
    if (WRAPS.get(wrapS) ?? WRAPS.get(wrapT))
      texture.wrap = [WRAPS.get(wrapS) ?? 'repeat', WRAPS.get(wrapT) ?? 'repeat'];
    const transform = flipTransform(transformOf(info), at);
    if (transform) texture.transform = transform;
    return texture;
  }

  private loadImage(index: number): Image | undefined {
    const { json, views, budget, context, at } = this.file;
    const image = itemAt(json.images, index, 'image', at);
    const { uri, bufferView } = image;
    const bytes = bufferView === undefined ? decodeDataUri(uri ?? '') : itemAt(views, bufferView, 'buffer view', at);
    budget.spend(bytes?.length ?? 0);
    if (bytes)
      return context.embeddedImage(
        nameOf(image, at).replace(/\.(png|jpe?g)$/i, '') || `${parse(at.file).name}_${index}`,
        bytes,
        at,
      );
    return uri ? context.loadImage(uriToReference(uri, context, at), at) : invalid(`image ${index} has no data`, at);
  }
}
