import {
  roughnessFromShininess,
  srgbToLinear,
  type Color,
  type Image,
  type Material,
  type Texture,
  type TextureSlot,
} from '../../model/appearance.js';
import type { MeshContext } from '../mesh-format.js';
import { parseMap, parseNumbers, type MtlDefinition, type MtlStatement } from './mtl.js';

const TEXTURE_SLOTS: Record<string, TextureSlot> = {
  map_kd: 'color',
  map_d: 'opacity',
  map_ke: 'emissive',
  map_pr: 'roughness',
  map_pm: 'metallic',
  norm: 'normal',
};
const CHANNELS = new Map(Object.entries({ r: 'r', g: 'g', b: 'b', m: 'a' } as const));
const OTHER_MAP = /^(map_\w+|bump|disp|decal|refl)$/;
/** Sheen, clear coat and anisotropy, which are off at 0. */
const OTHER_LAYER = /^(ps|pc|aniso)$/;
const DEFAULT_GREY = [0.8, 0.8, 0.8];

type Drop = (statement: MtlStatement, what?: string) => void;

const clamp = (value: number): number => Math.min(Math.max(value, 0), 1);
const isBlack = (color: readonly number[] | undefined): boolean => !color?.some((channel) => channel > 0);

function numbersOf(statement: MtlStatement): number[] {
  return parseNumbers(
    statement.text
      .replace(/#.*|-halo/g, '')
      .trim()
      .split(/\s+/),
    statement,
  );
}

function colorOf(statement: MtlStatement | undefined, drop: Drop): number[] | undefined {
  if (!statement) return undefined;
  if (/^(spectral|xyz)\b/i.test(statement.text)) {
    drop(statement, 'a spectral or XYZ colour');
    return undefined;
  }
  const [red, green = red, blue = red] = numbersOf(statement);
  return [red, green, blue];
}

/** An emission above 1 is a colour times a strength. */
function linearEmission(color: readonly number[]): Color {
  const strength = Math.max(1, ...color);
  const [red, green, blue] = srgbToLinear(color.map((channel) => clamp(channel / strength)));
  return [red * strength, green * strength, blue * strength];
}

/** Byte 25 of a PNG file is its colour type, in which 4 means alpha. */
function hasAlpha({ format, bytes }: Image): boolean {
  return format === 'png' && (bytes[25] & 4) !== 0;
}

function readTexture(statement: MtlStatement, context: MeshContext): Texture | undefined {
  const { reference, options } = parseMap(statement);
  const image = reference ? context.loadImage(reference, statement.at) : undefined;
  if (!image) return undefined;
  const texture: Texture = { image };
  const [scaleU = 1, scaleV = 1] = parseNumbers(options.get('s') ?? [], statement);
  const [offsetU = 0, offsetV = 0] = parseNumbers(options.get('o') ?? [], statement);
  if (scaleU !== 1 || scaleV !== 1 || offsetU !== 0 || offsetV !== 0) {
    texture.transform = { scale: [scaleU, scaleV], rotation: 0, offset: [offsetU, offsetV] };
  }
  if (options.get('clamp')?.[0] === 'on') texture.wrap = ['clamp', 'clamp'];
  const channel = CHANNELS.get(options.get('imfchan')?.[0] ?? '');
  if (channel) texture.channel = channel;
  return texture;
}

function readTextures({ statements }: MtlDefinition, context: MeshContext): NonNullable<Material['textures']> {
  const textures: Material['textures'] = {};
  for (const [keyword, slot] of Object.entries(TEXTURE_SLOTS)) {
    const statement = statements.get(keyword);
    const texture = statement && readTexture(statement, context);
    if (texture) textures[slot] = texture;
  }
  const [opacityFile, colorFile] = [statements.get('map_d'), statements.get('map_kd')].map(
    (map) => map && parseMap(map).reference,
  );
  const { opacity } = textures;
  if (opacity && (opacityFile === colorFile || hasAlpha(opacity.image))) opacity.channel ??= 'a';
  return textures;
}

function reportOtherInputs({ statements }: MtlDefinition, drop: Drop): void {
  for (const [keyword, statement] of statements) {
    if (keyword in TEXTURE_SLOTS) continue;
    const repeatsColor = keyword === 'map_ka' && statement.text === statements.get('map_kd')?.text;
    if (OTHER_MAP.test(keyword) && statement.text && !repeatsColor) drop(statement);
    if (OTHER_LAYER.test(keyword) && parseFloat(statement.text) > 0) drop(statement);
  }
}

function convertMaterial(definition: MtlDefinition, context: MeshContext, drop: Drop): Material {
  const { name, statements } = definition;
  const number = (keyword: string): number | undefined => {
    const statement = statements.get(keyword);
    return statement && numbersOf(statement)[0];
  };
  // Exporters write 0 beside a map that is meant to replace the number.
  const factor = (value: number | undefined, map: Texture | undefined): number | undefined =>
    map && !value ? 1 : value;
  reportOtherInputs(definition, drop);
  const textures = readTextures(definition, context);

  const diffuse = colorOf(statements.get('kd'), drop);
  const isWhite = statements.get('map_kd')?.text && isBlack(diffuse);
  const material: Material = {
    name,
    color: isWhite ? [1, 1, 1] : srgbToLinear((diffuse ?? DEFAULT_GREY).map(clamp)),
    opacity: clamp(factor(number('d') ?? 1 - (number('tr') ?? 0), textures.opacity) ?? 1),
  };
  if (material.opacity === 0) {
    const at = (statements.get('d') ?? statements.get('tr'))?.at;
    context.diagnostics.warn(
      'nonstandard',
      `material "${name}" is fully clear, so what has it cannot be seen`,
      at,
      'Give it "d 1".',
    );
  }
  const shininess = number('ns');
  const roughness = factor(number('pr'), textures.roughness);
  if (roughness !== undefined) material.roughness = clamp(roughness);
  else if (shininess !== undefined) material.roughness = roughnessFromShininess(shininess);
  const metallic = factor(number('pm'), textures.metallic);
  if (metallic !== undefined) material.metallic = clamp(metallic);
  const emission = colorOf(statements.get('ke'), drop);
  if (emission && !isBlack(emission)) material.emissive = linearEmission(emission);
  else if (textures.emissive) material.emissive = [1, 1, 1];
  if (Object.keys(textures).length > 0) material.textures = textures;
  return material;
}

/** Materials by name. A definition that says nothing gives none, so that the shape's own material applies. */
export function convertMaterials(definitions: readonly MtlDefinition[], context: MeshContext): Map<string, Material> {
  const dropped = new Set<string>();
  const drop: Drop = ({ keyword, at }, what = `the material input ${keyword}`) => {
    if (dropped.has(what)) return;
    dropped.add(what);
    const hint = /bump/i.test(keyword) ? 'If the picture is a normal map, write "norm" in its place.' : undefined;
    context.diagnostics.warn('mesh-feature-dropped', `${what} is not supported and was dropped`, at, hint);
  };
  const meaningful = definitions.filter(({ statements }) => statements.size > 0);
  return new Map(meaningful.map((definition) => [definition.name, convertMaterial(definition, context, drop)]));
}
