/** Linear red, green and blue, from 0 to 1. */
export type Color = [r: number, g: number, b: number];

/** An encoded picture, kept as it was in its file. */
export interface Image {
  /** The file name without its extension. */
  name: string;
  /** The usual file extension of the encoding, told from the content. */
  format: string;
  bytes: Uint8Array;
}

export type TextureWrap = 'repeat' | 'clamp' | 'mirror';

export interface Texture {
  image: Image;
  /** The channel that feeds a single-valued input. The default is red. */
  channel?: 'r' | 'g' | 'b' | 'a';
  /** Along u and v. The default is to repeat. */
  wrap?: [TextureWrap, TextureWrap];
  /** Applied to the UVs: scale, then turn counter-clockwise, then move. */
  transform?: { scale: [number, number]; rotation: number; offset: [number, number] };
}

export type TextureSlot = 'color' | 'opacity' | 'metallic' | 'roughness' | 'emissive' | 'normal' | 'occlusion';

/** Makes UVs from the points of a shape, in place of those that it has. */
export type Projection =
  /** u and v are each `a·x + b·y + c·z + d`. */
  | { type: 'planar'; u: [number, number, number, number]; v: [number, number, number, number] }
  /** An OpenGL cube map. The image is one face for all sides, or +X, −X, +Y, −Y, +Z and −Z from the top down. */
  | { type: 'cube'; faces: 1 | 6 }
  /** For a primitive: the whole image on each of its flat or curved parts, as MuJoCo lays it. */
  | { type: 'parts' };

/** A metallic-roughness surface. Where a slot has a texture, the number of that name multiplies it. */
export interface Material {
  name: string;
  color: Color;
  opacity: number;
  /** Below this opacity a point is cut out, and from it up solid. When absent, opacity blends. */
  opacityThreshold?: number;
  metallic?: number;
  roughness?: number;
  emissive?: Color;
  doubleSided?: boolean;
  textures?: Partial<Record<TextureSlot, Texture>>;
  projection?: Projection;
}

function channelToLinear(value: number): number {
  return value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4;
}

/** Display colours, as URDF, MTL and COLLADA files hold them, to linear ones. */
export function srgbToLinear([r, g, b]: readonly number[]): Color {
  return [channelToLinear(r), channelToLinear(g), channelToLinear(b)];
}

/** The roughness whose highlight is as wide as a Blinn-Phong exponent's (Walter et al., 2007). */
export function roughnessFromShininess(exponent: number): number {
  return (2 / (Math.max(exponent, 0) + 2)) ** 0.25;
}

export function shininessFromRoughness(roughness: number): number {
  return 2 / roughness ** 4 - 2;
}

function channelToSrgb(value: number): number {
  return value <= 0.0031308 ? value * 12.92 : 1.055 * value ** (1 / 2.4) - 0.055;
}

export function linearToSrgb([r, g, b]: readonly number[]): Color {
  return [channelToSrgb(r), channelToSrgb(g), channelToSrgb(b)];
}
