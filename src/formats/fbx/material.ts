import { scale } from '../../geometry/vector.js';
import type { Color, Image, Material, TextureSlot } from '../../model/appearance.js';
import type { FbxDocument, FbxObject } from './document.js';
import { child, childText } from './record.js';
import { readShading, type Shading } from './shaders.js';
import type { Textures } from './texture.js';

const PNG_COLOR_TYPE_OFFSET = 25;
const PNG_HAS_ALPHA = 4;
const WHITE: Color = [1, 1, 1];

export interface Look {
  material: Material;
  /** The name of the texture coordinates that its textures use. Absent if it has no textures. */
  uvSet?: string;
}

const clamp = (value: number): number => Math.min(Math.max(value, 0), 1);

function hasAlpha({ format, bytes }: Image): boolean {
  return format === 'png' && (bytes[PNG_COLOR_TYPE_OFFSET] & PNG_HAS_ALPHA) !== 0;
}

/** Before 2.80, Blender's materials were true Phong ones. */
function isPrincipledBlender({ root }: FbxDocument): boolean {
  const creator = childText(child(root, 'FBXHeaderExtension'), 'Creator') || childText(root, 'Creator');
  return /^Blender \(stable FBX IO\) - (?!2\.7)/.test(creator);
}

function readMaps(
  document: FbxDocument,
  source: FbxObject,
  { maps, isUnused }: Shading,
  reader: Textures,
): { textures: NonNullable<Material['textures']>; uvSet?: string } {
  const links = source.inputs.filter(
    ({ object, property }) => object.kind.endsWith('Texture') && !isUnused?.(property),
  );
  const textures: Material['textures'] = {};
  const taken = new Set<FbxObject>();
  let uvSet: string | undefined;
  for (const [slot, names] of Object.entries(maps) as [TextureSlot, string[]][]) {
    const link = names.flatMap((name) => links.filter(({ property }) => property === name.toLowerCase())).at(0);
    if (!link) continue;
    taken.add(link.object);
    const file = reader.fileTexture(link.object);
    if (!file) continue;
    const ownSet = document
      .properties(file)
      .text('UVSet')
      .replace(/^default$/, '');
    if (uvSet && ownSet && ownSet !== uvSet) {
      const hint = 'Bake all the textures of a material to one set.';
      document.dropped('textures on a second set of texture coordinates', file.record, hint);
      continue;
    }
    const texture = reader.read(file);
    if (!texture) continue;
    if (!uvSet) uvSet = ownSet;
    textures[slot] = texture;
  }
  const { opacity, color } = textures;
  if (opacity && (hasAlpha(opacity.image) || opacity.image === color?.image)) opacity.channel = 'a';
  for (const { object, property } of links) {
    if (!taken.has(object)) document.dropped(`textures for "${property.replace(/.*\|/, '')}"`, object.record);
  }
  return { textures, uvSet };
}

export function readMaterial(document: FbxDocument, source: FbxObject, reader: Textures): Look {
  const model = childText(source.record, 'ShadingModel');
  const shading = readShading(document.properties(source), model, isPrincipledBlender(document));
  const { textures, uvSet } = readMaps(document, source, shading, reader);
  const material: Material = {
    name: source.name || 'material',
    color: scale(textures.color ? WHITE : shading.color, shading.colorWeight).map(clamp) as Color,
    opacity: textures.opacity ? 1 : clamp(shading.opacity),
  };
  for (const slot of ['metallic', 'roughness'] as const) {
    const value = textures[slot] ? 1 : shading[slot];
    if (value !== undefined) material[slot] = clamp(value);
  }
  const emissive = scale(textures.emissive ? WHITE : shading.emissive, shading.emissiveWeight);
  if (emissive.some((channel) => channel > 0)) material.emissive = emissive;
  else delete textures.emissive;
  if (material.opacity === 0) {
    const message = `the material "${material.name}" is wholly transparent, and was made solid`;
    document.repaired(message, source.record, 'Give it an opacity above zero.');
    material.opacity = 1;
  }
  if (Object.keys(textures).length > 0) material.textures = textures;
  return { material, uvSet };
}
