import {
  roughnessFromShininess,
  srgbToLinear,
  type Material,
  type Texture,
  type TextureSlot,
} from '../../../model/appearance.js';
import { withoutUndefined } from '../../../support/collections.js';
import type { Spec } from '../spec.js';
import { choice, number, requiredText, text } from '../values.js';

/** The slots that a layer of each role fills, each with its channel. */
const ROLES = {
  rgb: [['color']],
  rgba: [['color'], ['opacity', 'a']],
  orm: [
    ['occlusion', 'r'],
    ['roughness', 'g'],
    ['metallic', 'b'],
  ],
  normal: [['normal']],
  occlusion: [['occlusion']],
  roughness: [['roughness']],
  metallic: [['metallic']],
  opacity: [['opacity']],
  emissive: [['emissive']],
} satisfies Record<string, [TextureSlot, Texture['channel']?][]>;

type Role = keyof typeof ROLES;

export const SHININESS_EXPONENT = 128;
const USUAL_SPECULAR = 0.5;
const clamp = (value: number): number => Math.min(Math.max(value, 0), 1);

/** The name of the texture in each slot of a material. */
export function textureSlots(material: Spec): Map<TextureSlot, { name: string; channel?: Texture['channel'] }> {
  const names = new Map<Role, string | undefined>([['rgb', text(material, 'texture')]]);
  for (const layer of material.children) {
    requiredText(layer, 'role');
    names.set(choice(layer, 'role', Object.keys(ROLES) as Role[]) ?? 'rgb', requiredText(layer, 'texture'));
  }
  const slots: ReturnType<typeof textureSlots> = new Map();
  for (const [role, name] of names)
    if (name) for (const [slot, channel] of ROLES[role]) slots.set(slot, { name, channel });
  return slots;
}

/** The width of the highlight. A weak highlight makes the surface duller, and reflectance makes it smoother. */
function roughnessOfHighlight(material: Spec): number {
  const glossy = roughnessFromShininess(SHININESS_EXPONENT * (number(material, 'shininess') ?? 0.5));
  const strength = clamp((number(material, 'specular') ?? USUAL_SPECULAR) / USUAL_SPECULAR);
  return (1 - strength * (1 - glossy)) * (1 - clamp(number(material, 'reflectance') ?? 0));
}

/** A surface of one colour, named after it. */
export function plainMaterial(rgba: readonly number[]): Material {
  const digits = rgba.map((value) =>
    Math.round(255 * clamp(value))
      .toString(16)
      .padStart(2, '0'),
  );
  const name = `color_${digits.slice(0, rgba[3] < 1 ? 4 : 3).join('')}`;
  return { name, color: srgbToLinear(rgba.map(clamp)), opacity: clamp(rgba[3]) };
}

export function convertMaterial(
  material: Spec,
  rgba: readonly number[],
  maps: NonNullable<Material['textures']>,
): Material {
  const factor = (name: string): number | undefined => {
    const value = number(material, name) ?? -1;
    return value < 0 ? undefined : clamp(value);
  };
  const emission = number(material, 'emission') ?? 0;
  const glow = maps.emissive ? [1, 1, 1].fill(emission || 1) : rgba.map((value) => value * emission);
  const glows = emission > 0 || maps.emissive !== undefined;
  // The colour texture tints what a surface gives off, too.
  const textures = withoutUndefined({ ...maps, emissive: glows ? (maps.emissive ?? maps.color) : undefined });
  return withoutUndefined({
    ...plainMaterial(rgba),
    name: material.name,
    metallic: factor('metallic') ?? (maps.metallic && 1),
    roughness: factor('roughness') ?? (maps.roughness ? 1 : roughnessOfHighlight(material)),
    emissive: glows ? srgbToLinear(glow.map(clamp)) : undefined,
    textures: Object.keys(textures).length > 0 ? textures : undefined,
  });
}
