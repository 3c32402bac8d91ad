import type { GLTF } from '@gltf-transform/core';
import type { Color, Material, Texture, TextureSlot } from '../../model/appearance.js';
import { reportDropped, type GltfFile } from './file.js';
import { extensionOf, itemAt, nameOf, numberOr, vectorOr } from './json.js';
import { uvSetOf, type TextureReader } from './texture.js';

const SPECULAR_GLOSSINESS = 'KHR_materials_pbrSpecularGlossiness';
const EMISSIVE_STRENGTH = 'KHR_materials_emissive_strength';
/** Blender writes these for nearly every material, and they only tune the highlights. */
const SUBTLE_EXTENSIONS = ['KHR_materials_specular', 'KHR_materials_ior'];

const CHANNELS: Partial<Record<TextureSlot, Texture['channel']>> = {
  opacity: 'a',
  roughness: 'g',
  metallic: 'b',
  occlusion: 'r',
};

interface SpecularGlossiness {
  diffuseFactor?: number[];
  diffuseTexture?: GLTF.ITextureInfo;
  glossinessFactor?: number;
}

export interface GltfMaterial {
  material: Material;
  /** The texture coordinate set that its textures use. */
  uvSet: number;
}

function metallicRoughnessOf(file: GltfFile, source: GLTF.IMaterial): GLTF.IMaterialPbrMetallicRoughness {
  const legacy: SpecularGlossiness | undefined = extensionOf(source, SPECULAR_GLOSSINESS);
  if (!legacy) return source.pbrMetallicRoughness ?? {};
  reportDropped(
    file,
    'the specular inputs of specular-glossiness materials were dropped',
    'Export metallic-roughness materials.',
  );
  return {
    baseColorFactor: legacy.diffuseFactor,
    baseColorTexture: legacy.diffuseTexture,
    metallicFactor: 0,
    roughnessFactor: 1 - numberOr(legacy.glossinessFactor, 1, 'glossinessFactor', file.at),
  };
}

function emissionOf({ at }: GltfFile, source: GLTF.IMaterial): Color | undefined {
  const extension: { emissiveStrength?: unknown } | undefined = extensionOf(source, EMISSIVE_STRENGTH);
  const strength = numberOr(extension?.emissiveStrength, 1, 'emissiveStrength', at);
  const [red, green, blue] = vectorOr(source.emissiveFactor, [0, 0, 0] as Color, 'emissiveFactor', at);
  return (red + green + blue) * strength > 0 ? [red * strength, green * strength, blue * strength] : undefined;
}

function reportOtherInputs(file: GltfFile, { extensions = {}, normalTexture, occlusionTexture }: GLTF.IMaterial): void {
  for (const name of Object.keys(extensions)) {
    if (name === SPECULAR_GLOSSINESS || name === EMISSIVE_STRENGTH) continue;
    const message = `the material extension ${name} is not supported and was dropped`;
    file.context.diagnostics[SUBTLE_EXTENSIONS.includes(name) ? 'info' : 'warn'](
      'mesh-feature-dropped',
      message,
      file.at,
    );
  }
  if ((normalTexture?.scale ?? 1) !== 1)
    reportDropped(file, 'the scale of normal maps was dropped; they apply in full');
  if ((occlusionTexture?.strength ?? 1) !== 1)
    reportDropped(file, 'the strength of occlusion maps was dropped; they apply in full');
}

export function readMaterial(file: GltfFile, index: number, textures: TextureReader): GltfMaterial {
  const { json, at } = file;
  const source = itemAt(json.materials, index, 'material', at);
  const { alphaMode = 'OPAQUE' } = source;
  const surface = metallicRoughnessOf(file, source);
  const [red, green, blue, alpha] = vectorOr(surface.baseColorFactor, [1, 1, 1, 1] as number[], 'baseColorFactor', at);
  const material: Material = {
    name: nameOf(source, at) || `material_${index}`,
    color: [red, green, blue],
    opacity: alphaMode === 'OPAQUE' ? 1 : alpha,
    metallic: numberOr(surface.metallicFactor, 1, 'metallicFactor', at),
    roughness: numberOr(surface.roughnessFactor, 1, 'roughnessFactor', at),
  };
  if (alphaMode === 'MASK') material.opacityThreshold = numberOr(source.alphaCutoff, 0.5, 'alphaCutoff', at);
  if (source.doubleSided) material.doubleSided = true;
  const emissive = emissionOf(file, source);
  if (emissive) material.emissive = emissive;
  reportOtherInputs(file, source);

  const slots: [TextureSlot, GLTF.ITextureInfo | undefined][] = [
    ['color', surface.baseColorTexture],
    ['opacity', alphaMode === 'OPAQUE' ? undefined : surface.baseColorTexture],
    ['emissive', emissive && source.emissiveTexture],
    ['normal', source.normalTexture],
    ['metallic', surface.metallicRoughnessTexture],
    ['roughness', surface.metallicRoughnessTexture],
    ['occlusion', source.occlusionTexture],
  ];
  let uvSet: number | undefined;
  for (const [slot, info] of slots) {
    if (!info) continue;
    if (uvSet !== undefined && uvSetOf(info) !== uvSet) {
      reportDropped(
        file,
        'textures on a second set of texture coordinates were dropped',
        'Bake all the textures of a material to one set.',
      );
      continue;
    }
    const texture = textures.read(info);
    if (!texture) continue;
    uvSet = uvSetOf(info);
    (material.textures ??= {})[slot] = CHANNELS[slot] ? { ...texture, channel: CHANNELS[slot] } : texture;
  }
  return { material, uvSet: uvSet ?? 0 };
}
