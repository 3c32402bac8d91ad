import type { GLTF } from '@gltf-transform/core';
import type { Material, Texture, TextureSlot } from '../../../model/appearance.js';
import { remember } from '../../../support/collections.js';
import type { Losses } from '../../losses.js';
import type { GlbBuilder } from './builder.js';
import type { Channel, Recipe } from './repack.js';
import { TextureWriter } from './textures.js';

/** As in UsdPreviewSurface, so that a material looks alike in both. */
const DEFAULT_ROUGHNESS = 0.5;

/** The texture that each channel of an image is to hold. */
type Layout = Partial<Record<Channel, Texture>>;

const unit = (value: number): number => Math.min(Math.max(value, 0), 1);
const layingOf = ({ wrap, transform }: Texture): string => JSON.stringify([wrap, transform]);

export class MaterialWriter {
  private readonly known = new Map<Material, number>();
  private readonly written = new Map<string, number>();
  private readonly textures: TextureWriter;

  constructor(
    private readonly glb: GlbBuilder,
    private readonly losses: Losses,
  ) {
    this.textures = new TextureWriter(glb, losses.diagnostics);
  }

  indexOf(material: Material): number {
    return remember(this.known, material, () => {
      const content = this.describe(material);
      return remember(this.written, JSON.stringify(content), () => this.glb.add('materials', content));
    });
  }

  private describe(material: Material): GLTF.IMaterial {
    const { name, opacityThreshold, doubleSided } = material;
    const slot = (key: TextureSlot): Texture | undefined => {
      const texture = material.textures?.[key];
      return texture && this.textures.accepts(texture.image) ? texture : undefined;
    };
    const [color, opacity, metallic, roughness] = (['color', 'opacity', 'metallic', 'roughness'] as const).map(slot);
    const blends = material.opacity < 1 || opacity !== undefined;
    const alphaMode = opacityThreshold ? 'MASK' : blends ? 'BLEND' : undefined;
    const metallicFactor = unit(material.metallic ?? (metallic ? 1 : 0));
    const normal = slot('normal');
    return {
      name: name || undefined,
      pbrMetallicRoughness: {
        baseColorFactor: [...material.color, material.opacity].map(unit),
        baseColorTexture: this.combine(
          material,
          {
            ...(color && {
              r: { ...color, channel: 'r' },
              g: { ...color, channel: 'g' },
              b: { ...color, channel: 'b' },
            }),
            ...(opacity && { a: opacity }),
          },
          // A JPEG has no alpha that could show by accident.
          alphaMode && color?.image.format !== 'jpg' ? ['r', 'g', 'b', 'a'] : ['r', 'g', 'b'],
        ),
        metallicFactor,
        roughnessFactor: unit(material.roughness ?? (roughness ? 1 : DEFAULT_ROUGHNESS)),
        metallicRoughnessTexture: this.combine(
          material,
          { g: roughness, b: metallic },
          metallicFactor > 0 ? ['g', 'b'] : ['g'],
        ),
      },
      normalTexture: normal && this.textures.info(normal),
      occlusionTexture: this.combine(material, { r: slot('occlusion') }, ['r']),
      ...this.emission(material, slot('emissive')),
      alphaMode,
      alphaCutoff: alphaMode === 'MASK' ? opacityThreshold : undefined,
      doubleSided: doubleSided || undefined,
    };
  }

  private emission({ emissive }: Material, texture: Texture | undefined): GLTF.IMaterial {
    const color = emissive ?? (texture && [1, 1, 1]);
    if (!color?.some((channel) => channel > 0)) return {};
    const emissiveStrength = Math.max(1, ...color);
    return {
      emissiveFactor: color.map((channel) => unit(channel / emissiveStrength)),
      emissiveTexture: texture && this.textures.info(texture),
      extensions:
        emissiveStrength > 1 ? this.glb.extension('KHR_materials_emissive_strength', { emissiveStrength }) : undefined,
    };
  }

  /** The image itself if every channel that glTF will `read` is in its place already, and else a new one. */
  private combine(material: Material, layout: Layout, read: readonly Channel[]): GLTF.ITextureInfo | undefined {
    const given = (Object.entries(layout) as [Channel, Texture | undefined][]).flatMap(([to, texture]) =>
      texture ? { to, texture, from: { image: texture.image, channel: texture.channel ?? 'r' } } : [],
    );
    if (given.length === 0) return undefined;
    const first = given[0].texture;
    this.losses.properties('material', material, {
      'different placements of textures that share an image': given.some(
        ({ texture }) => layingOf(texture) !== layingOf(first),
      ),
    });
    const isInPlace =
      read.every((channel) => layout[channel]) &&
      given.every(({ to, from }) => from.channel === to && from.image === first.image);
    const recipe: Recipe = Object.fromEntries(given.map(({ to, from }) => [to, from]));
    const image = isInPlace ? first.image : this.textures.pack(recipe);
    return image && this.textures.info({ ...first, image });
  }
}
