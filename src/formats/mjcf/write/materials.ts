import {
  linearToSrgb,
  shininessFromRoughness,
  type Material,
  type Texture,
  type TextureSlot,
} from '../../../model/appearance.js';
import { halfExtent } from '../../../model/shape-bounds.js';
import { remember } from '../../../support/collections.js';
import { xmlNode, type XmlAttributes, type XmlNode } from '../../../support/xml-writer.js';
import type { OutputFile } from '../../format.js';
import { SHININESS_EXPONENT } from '../assets/materials.js';
import { unless } from './attributes.js';
import { isLaidByMujoco, type Look } from './looks.js';
import type { Model } from './model.js';
import { TextureLibrary } from './textures.js';

type Textures = NonNullable<Material['textures']>;

const SINGLE_VALUED = ['opacity', 'metallic', 'roughness', 'occlusion'];
const CHANNELS = { r: undefined, g: 1, b: 2 };
const SIX_FACES = { gridsize: [6, 1], gridlayout: 'RLUDFB' };
/** Of a display colour, what the eye does not tell apart. */
const SAME_SHADE = 0.02;

/** MuJoCo keeps colours in single precision. */
const rounded = (value: number): number => Number(value.toFixed(6));

/** The texture that decides where the others lie, since a geom has one set of UVs. */
export const leadingTexture = ({ color, ...others }: Textures = {}): Texture | undefined =>
  color ?? Object.values(others).at(0);

function finish({ metallic, roughness }: Material): XmlAttributes {
  const shininess =
    roughness === undefined ? 0.5 : rounded(Math.min(shininessFromRoughness(roughness) / SHININESS_EXPONENT, 1));
  const isUsual = Math.abs(shininess - 0.5) < 1e-5;
  return {
    shininess: isUsual ? undefined : shininess,
    roughness: isUsual || roughness === undefined ? undefined : rounded(roughness),
    metallic: metallic ? rounded(metallic) : undefined,
  };
}

/** How often MuJoCo is to repeat a texture that it lays itself. On an endless plane it counts by the metre. */
function repeatsOf({ geometry }: Look, { transform }: Texture): number[] {
  const isEndless = (axis: number): boolean => geometry.type === 'plane' && geometry.size[axis] === 0;
  const half = geometry.type === 'plane' ? halfExtent(geometry) : [];
  return (transform?.scale ?? [1, 1]).map((tiles, axis) =>
    rounded(Math.abs(tiles) / (isEndless(axis) ? half[axis] : 1)),
  );
}

/** The `<material>` and `<texture>` assets. */
export class MaterialLibrary {
  private readonly materials = new Map<string, XmlNode>();
  private readonly textures: TextureLibrary;

  constructor(private readonly model: Model) {
    this.textures = new TextureLibrary(model);
  }

  get nodes(): XmlNode[] {
    return [...this.textures.nodes, ...this.materials.values()];
  }

  get files(): OutputFile[] {
    return this.textures.files;
  }

  /** For a geom or a site: a colour where that says it all, and else a material. */
  attributesOf(look: Look): XmlAttributes {
    const { material } = look;
    if (!material) return {};
    const rgba = [...linearToSrgb(material.color), material.opacity].map(rounded);
    if (material.opacityThreshold !== undefined) this.leaveOut('opacity threshold', material);
    const layers = this.layersOf(look, material);
    const isOneTexture = layers.length === 1 && layers[0].attributes.role === 'rgb';
    const leading = layers.length > 0 && isLaidByMujoco(look) ? leadingTexture(material.textures) : undefined;
    const attributes = {
      texture: isOneTexture ? layers[0].attributes.texture : undefined,
      texrepeat: leading && unless([1, 1], repeatsOf(look, leading)),
      rgba: unless([1, 1, 1, 1], rgba),
      emission: this.emissionOf(material, rgba),
      ...finish(material),
    };
    const isNamedForColor = /^(color_[\da-f]{6,8})?$/.test(material.name);
    const isPlain =
      layers.length === 0 && Object.entries(attributes).every(([key, value]) => key === 'rgba' || value === undefined);
    if (isPlain && isNamedForColor) return { rgba };
    const node = remember(this.materials, JSON.stringify([material.name, attributes, layers]), () => {
      const name = this.model.claim('material', material.name || 'material');
      return xmlNode('material', { name, ...attributes }, isOneTexture ? [] : layers);
    });
    return { material: node.attributes.name };
  }

  /** MuJoCo's surfaces glow in their own colour. */
  private emissionOf(material: Material, rgba: readonly number[]): number | undefined {
    const { emissive, textures } = material;
    if (!emissive?.some(Boolean)) return undefined;
    const glow = linearToSrgb(emissive);
    const tint = textures?.emissive && textures.emissive.image !== textures.color?.image ? [1, 1, 1] : rgba.slice(0, 3);
    const emission = Math.max(...tint) > 0 ? Math.max(...glow) / Math.max(...tint) : 0;
    if (glow.some((channel, at) => Math.abs(channel - emission * tint[at]) > SAME_SHADE)) {
      this.leaveOut('colour of the glow', material);
    }
    return rounded(emission) || undefined;
  }

  private layersOf(look: Look, material: Material): XmlNode[] {
    const { textures = {}, projection } = material;
    const leading = leadingTexture(textures);
    if (!leading) return [];
    const isLaid = isLaidByMujoco(look);
    if (!isLaid && look.geometry.type === 'mesh' && !look.geometry.mesh.uvs) {
      const message = `mesh "${look.geometry.mesh.name}" has no UVs, so the texture of "${material.name}" cannot show`;
      this.model.diagnostics.warn('not-representable', message, undefined, 'Export the mesh with UVs.');
      return [];
    }
    const [hflip, vflip] = (leading.transform?.scale ?? []).map((tiles) => (isLaid && tiles < 0) || undefined);
    const layout = projection?.type === 'cube' ? (projection.faces === 6 ? SIX_FACES : {}) : { type: '2d' };
    const { color, opacity, emissive } = textures;
    const hasAlpha = opacity?.channel === 'a' && opacity.image === color?.image;

    return (Object.entries(textures) as [TextureSlot, Texture][]).flatMap(([slot, texture]) => {
      const { image, channel = 'r', transform, wrap } = texture;
      if ((slot === 'opacity' && hasAlpha) || (slot === 'emissive' && emissive?.image === color?.image)) return [];
      if (wrap?.includes('mirror')) this.leaveOut(`mirroring of the ${slot} texture`, material);
      else if (wrap?.includes('clamp')) this.leaveOut(`clamping of the ${slot} texture`, material);
      if (channel === 'a' || JSON.stringify(transform) !== JSON.stringify(leading.transform)) {
        this.leaveOut(`${slot} texture`, material);
        return [];
      }
      const role = slot === 'color' ? (hasAlpha ? 'rgba' : 'rgb') : slot;
      const nchannel = role === 'rgba' ? 4 : SINGLE_VALUED.includes(role) ? 1 : undefined;
      const name = this.textures.nameOf(image, { ...layout, hflip, vflip, nchannel }, CHANNELS[channel]);
      return name === undefined ? [] : xmlNode('layer', { texture: name, role });
    });
  }

  private leaveOut(what: string, { name }: Material): void {
    this.model.leaveOut(`the ${what} of material "${name}"`, {});
  }
}
