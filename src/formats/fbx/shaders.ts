import type { Vec3 } from '../../geometry/vector.js';
import { roughnessFromShininess, type TextureSlot } from '../../model/appearance.js';
import type { Properties } from './properties.js';

/** What a kind of material says, in metallic-roughness terms. A texture replaces a colour, but not its weight. */
export interface Shading {
  color: Vec3;
  colorWeight: number;
  emissive: Vec3;
  emissiveWeight: number;
  opacity: number;
  metallic?: number;
  roughness?: number;
  /** The properties that textures may feed, the preferred one first. */
  maps: Partial<Record<TextureSlot, string[]>>;
  /** Properties whose textures are switched off, or are no part of the look. */
  isUnused?: (property: string) => boolean;
}

const firstOwn = (material: Properties, ...names: string[]): string =>
  names.find((name) => material.hasOwn(name)) ?? names[0];

/** `Opacity` is derived from the other two, but exporters agree on it better. */
function classicOpacity(material: Properties): number {
  if (material.hasOwn('Opacity')) return material.number('Opacity', 1);
  return 1 - material.number('TransparencyFactor', 0) * material.number('TransparentColor', 1);
}

function lambertOrPhong(material: Properties, isPhong: boolean): Shading {
  const color = firstOwn(material, 'DiffuseColor', 'Diffuse');
  const shininess = material.number(firstOwn(material, 'ShininessExponent', 'Shininess'), 20);
  return {
    color: material.vector(color, 0.8),
    // `Diffuse` has the factor in it.
    colorWeight: color === 'Diffuse' ? 1 : material.number('DiffuseFactor', 1),
    emissive: material.vector('EmissiveColor', 0),
    emissiveWeight: material.number('EmissiveFactor', 1),
    opacity: classicOpacity(material),
    roughness: isPhong ? roughnessFromShininess(shininess) : 1,
    maps: {
      color: ['DiffuseColor'],
      opacity: ['TransparentColor', 'TransparencyFactor'],
      emissive: ['EmissiveColor', 'EmissiveFactor'],
      normal: ['NormalMap'],
    },
  };
}

/** Blender keeps its Principled BSDF in the fields of a Phong material. */
function principled(material: Properties): Shading {
  const phong = lambertOrPhong(material, true);
  const shininess = material.number(firstOwn(material, 'ShininessExponent', 'Shininess'), 20);
  return {
    ...phong,
    opacity: material.hasOwn('Opacity') ? phong.opacity : 1 - material.number('TransparencyFactor', 0),
    metallic: material.number('ReflectionFactor', 0),
    roughness: 1 - Math.sqrt(Math.max(shininess, 0)) / 10,
    maps: { ...phong.maps, metallic: ['ReflectionFactor'], roughness: ['ShininessExponent', 'Shininess'] },
  };
}

function stingray(material: Properties): Shading {
  const map = (name: string): string[] => [`Maya|TEX_${name}_map`];
  return {
    color: material.vector('Maya|base_color', 0.5),
    colorWeight: 1,
    emissive: material.vector('Maya|emissive', 0),
    emissiveWeight: material.number('Maya|emissive_intensity', 1),
    opacity: material.number('Maya|opacity', 1),
    metallic: material.number('Maya|metallic', 0),
    roughness: material.number('Maya|roughness', 0.33),
    maps: {
      color: map('color'),
      opacity: material.flag('Maya|use_opacity_map', false) ? map('color') : [],
      metallic: map('metallic'),
      roughness: map('roughness'),
      emissive: map('emissive'),
      normal: map('normal'),
      occlusion: map('ao'),
    },
    isUnused: (property) => /_(cube|lut)$/.test(property) || !material.flag(property.replace('|tex_', '|use_'), true),
  };
}

/** Maya's Standard Surface, and Arnold's. */
function standardSurface(material: Properties): Shading {
  return {
    color: material.vector('Maya|baseColor', 0.8),
    colorWeight: material.number('Maya|base', 1),
    emissive: material.vector('Maya|emissionColor', 1),
    emissiveWeight: material.number('Maya|emission', 0),
    opacity: material.number('Maya|opacity', 1) * (1 - material.number('Maya|transmission', 0)),
    metallic: material.number('Maya|metalness', 0),
    roughness: material.number('Maya|specularRoughness', 0.2),
    maps: {
      color: ['Maya|baseColor'],
      opacity: ['Maya|opacity'],
      metallic: ['Maya|metalness'],
      roughness: ['Maya|specularRoughness'],
      emissive: ['Maya|emissionColor'],
      normal: ['Maya|normalCamera'],
    },
  };
}

/** The Physical, OpenPBR, PBR and glTF materials of 3ds Max, which differ mostly in their names. */
function maxMaterial(material: Properties, prefix: string): Shading {
  const named = (...names: string[]): string => firstOwn(material, ...names.map((name) => prefix + name));
  const maps = (...names: string[]): string[] =>
    names.flatMap((name) => [`${prefix}${name}_map`, `${prefix}${name}Map`]);
  const isGlossiness = material.flag(named('roughness_inv'), false) || material.number(named('useGlossiness'), 2) === 1;
  const roughness = material.number(named('roughness', 'specular_roughness', 'glossiness'), 0.5);
  const transparency = material.number(named('transparency', 'transmission_weight'), 0);
  return {
    color: material.vector(named('base_color', 'baseColor'), 0.5),
    colorWeight: material.number(named('base_weight'), 1),
    emissive: material.vector(named('emit_color', 'emission_color', 'emissionColor'), 0),
    emissiveWeight: material.number(named('emission', 'emission_weight'), 1),
    opacity: 1 - transparency,
    metallic: material.number(named('metalness', 'base_metalness'), 0),
    roughness: isGlossiness ? 1 - roughness : roughness,
    maps: {
      color: maps('base_color', 'baseColor'),
      opacity: maps('cutout', 'opacity', 'geometry_opacity', 'alpha'),
      metallic: maps('metalness', 'base_metalness'),
      roughness: isGlossiness ? [] : maps('roughness', 'specular_roughness'),
      emissive: maps('emit_color', 'emission_color', 'emission'),
      normal: maps('norm', 'normal'),
      occlusion: maps('ao', 'ambientOcclusion'),
    },
    // Each map is also connected under a number, and to the nearest property of a Phong material.
    isUnused: (property) =>
      !property.includes('|') || /\|mapm\d+$/.test(property) || !material.flag(`${property}_on`, true),
  };
}

export function readShading(material: Properties, model: string, fromBlender: boolean): Shading {
  const maxPrefix = ['3dsMax|Parameters|', '3dsMax|main|'].find(
    (prefix) => material.hasOwn(`${prefix}base_color`) || material.hasOwn(`${prefix}baseColor`),
  );
  if (maxPrefix) return maxMaterial(material, maxPrefix);
  if (material.hasOwn('Maya|base_color')) return stingray(material);
  if (material.hasOwn('Maya|baseColor')) return standardSurface(material);
  return fromBlender ? principled(material) : lambertOrPhong(material, model.toLowerCase() !== 'lambert');
}
