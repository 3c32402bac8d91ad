import { linearToSrgb, shininessFromRoughness, type Material, type Texture } from '../../model/appearance.js';
import { remember, UniqueNames } from '../../support/collections.js';
import type { Diagnostics } from '../../support/diagnostics.js';
import { toIdentifier } from '../../usd/names.js';
import { contentFileName } from '../file-names.js';
import type { OutputFile } from '../format.js';

const MAP_KEYWORDS: Partial<Record<string, string>> = {
  color: 'map_Kd',
  opacity: 'map_d',
  emissive: 'map_Ke',
  roughness: 'map_Pr',
  metallic: 'map_Pm',
  normal: 'norm',
};
const NO_MATERIAL = 'none';
const MAX_EXPONENT = 1000;

const numbers = (...values: number[]): string => values.map((value) => Number(value.toPrecision(7))).join(' ');

function mapOptions({ transform, wrap, channel }: Texture): string[] {
  return [
    ...(transform ? [`-s ${numbers(...transform.scale, 1)}`, `-o ${numbers(...transform.offset, 0)}`] : []),
    ...(wrap?.every((mode) => mode === 'clamp') ? ['-clamp on'] : []),
    ...(channel ? [`-imfchan ${channel === 'a' ? 'm' : channel}`] : []),
  ];
}

function losses({ opacityThreshold, textures = {} }: Material): string[] {
  const lost = opacityThreshold === undefined ? [] : ['opacity threshold'];
  for (const [slot, { transform, wrap }] of Object.entries(textures)) {
    if (!MAP_KEYWORDS[slot]) lost.push(`${slot} texture`);
    else if (transform?.rotation) lost.push(`${slot} texture's rotation`);
    else if (wrap && (wrap[0] !== wrap[1] || wrap[0] === 'mirror')) lost.push(`${slot} texture's wrapping`);
  }
  return lost;
}

/** An MTL file and its textures. */
export class MaterialLibrary {
  private readonly taken = new UniqueNames([NO_MATERIAL]);
  private readonly names = new Map<Material, string>();
  private readonly textures = new Map<string, Uint8Array>();

  constructor(private readonly diagnostics: Diagnostics) {}

  nameOf(material: Material | undefined): string {
    if (!material) return NO_MATERIAL;
    return remember(this.names, material, () => this.taken.claim(toIdentifier(material.name, 'material')));
  }

  files(path: string): OutputFile[] {
    const text = [...this.names].map(([material, name]) => this.define(material, name)).join('\n');
    return [{ path, bytes: Buffer.from(text) }, ...[...this.textures].map(([file, bytes]) => ({ path: file, bytes }))];
  }

  private define(material: Material, name: string): string {
    const { color, opacity, roughness, metallic, emissive, textures = {} } = material;
    const lines = [`newmtl ${name}`, `Kd ${numbers(...linearToSrgb(color))}`];
    if (opacity < 1) lines.push(`d ${numbers(opacity)}`);
    if (roughness !== undefined) {
      lines.push(
        `Ns ${numbers(Math.min(shininessFromRoughness(roughness), MAX_EXPONENT))}`,
        `Pr ${numbers(roughness)}`,
      );
    }
    if (metallic !== undefined) lines.push(`Pm ${numbers(metallic)}`);
    if (emissive) {
      const strength = Math.max(1, ...emissive);
      const shade = linearToSrgb(emissive.map((channel) => channel / strength));
      lines.push(`Ke ${numbers(...shade.map((channel) => channel * strength))}`);
    }
    for (const [slot, texture] of Object.entries(textures)) {
      const keyword = MAP_KEYWORDS[slot];
      if (!keyword) continue;
      const { name: imageName, format, bytes } = texture.image;
      const file = contentFileName(imageName, bytes, format);
      this.textures.set(file, bytes);
      lines.push([keyword, ...mapOptions(texture), file].join(' '));
    }
    for (const lost of losses(material)) {
      this.diagnostics.warn('not-representable', `MTL cannot hold the ${lost} of material "${material.name}"`);
    }
    return `${lines.join('\n')}\n`;
  }
}
