// Materials, with their pictures decoded.
import { srgbToLinear, type Color, type Image, type Material, type Texture } from '../model/appearance.js';
import { remember } from '../support/collections.js';
import type { Diagnostics, SourceLocation } from '../support/diagnostics.js';
import { decodeJpeg } from '../support/jpeg.js';
import { decodePngWithAlpha } from '../support/png.js';
import { shared } from './shared.js';

interface Picture {
  width: number;
  height: number;
  rgb: Uint8Array;
  alpha?: Uint8Array;
}

export interface Sampler extends Picture, Omit<Texture, 'image'> {}

const SLOTS = ['color', 'opacity', 'emissive', 'metallic', 'roughness'] as const;

export interface Paint extends Record<'opacity' | 'metallic' | 'roughness', number> {
  color: Color;
  emissive: Color;
  opacityThreshold?: number;
  /** It stands in for no material, so vertex colours replace it. */
  isPlain: boolean;
  maps?: Partial<Record<(typeof SLOTS)[number], Sampler>>;
}

/** Of what has no material. */
const PLAIN: Material = { name: '', color: [0.55, 0.55, 0.55], opacity: 1 };
const LINEAR = Float32Array.from({ length: 256 }, (_, byte) => srgbToLinear([byte / 255, 0, 0])[0]);

export class Paints {
  private readonly known = new Map<Material, Paint>();
  private readonly pictures = new Map<Uint8Array, Picture | undefined>();

  constructor(
    private readonly hasTextures: boolean,
    private readonly diagnostics: Diagnostics,
  ) {}

  of(material = PLAIN, at?: SourceLocation): Paint {
    return remember(this.known, material, () => {
      const { color, opacity, opacityThreshold, textures = {} } = material;
      const maps = SLOTS.flatMap((slot) => {
        const { image, ...laying } = (this.hasTextures && textures[slot]) || {};
        const picture = image && remember(this.pictures, image.bytes, () => this.decode(image, at));
        return picture ? [[slot, { ...picture, ...laying }] as const] : [];
      });
      const has = (slot: (typeof SLOTS)[number]): number => Number(maps.some(([each]) => each === slot));
      const { metallic = has('metallic'), roughness = has('roughness') || 0.5 } = material;
      const emissive = textures.emissive && !has('emissive') ? undefined : material.emissive;
      return {
        color,
        opacity,
        metallic,
        roughness,
        emissive: emissive ?? [has('emissive'), has('emissive'), has('emissive')],
        opacityThreshold,
        isPlain: material === PLAIN,
        maps: maps.length > 0 ? Object.fromEntries(maps) : undefined,
      };
    });
  }

  private decode({ name, format, bytes }: Image, at?: SourceLocation): Picture | undefined {
    try {
      if (format !== 'png' && format !== 'jpg') throw new Error(`it is ${format}`);
      const { width, height, rgb, alpha }: Picture = (format === 'png' ? decodePngWithAlpha : decodeJpeg)(bytes, name);
      return { width, height, rgb: shared(rgb), alpha: alpha && shared(alpha) };
    } catch (error) {
      const message = `texture "${name}" is not drawn: ${(error as Error).message}`;
      this.diagnostics.warn('texture-invalid', message, at, 'Save it as PNG or JPEG.');
      return undefined;
    }
  }
}

function wrapped(texel: number, size: number, mode = 'repeat'): number {
  if (mode === 'clamp') return Math.min(Math.max(texel, 0), size - 1);
  const period = mode === 'mirror' ? 2 * size : size;
  const place = texel - period * Math.floor(texel / period);
  return place < size ? place : period - 1 - place;
}

/** Bilinear. Writes red, green, blue and alpha. A colour's bytes are sRGB, and any other map's are linear. */
export function sample(map: Sampler, u: number, v: number, isColor: boolean, out: Float64Array): void {
  const { width, height, rgb, alpha, transform, wrap } = map;
  let s = u;
  let t = v;
  if (transform) {
    const { scale, rotation, offset } = transform;
    s = Math.cos(rotation) * u * scale[0] - Math.sin(rotation) * v * scale[1] + offset[0];
    t = Math.sin(rotation) * u * scale[0] + Math.cos(rotation) * v * scale[1] + offset[1];
  }
  const x = s * width - 0.5;
  const y = (1 - t) * height - 0.5;
  out[0] = out[1] = out[2] = out[3] = 0;
  for (let corner = 0; corner < 4; corner++) {
    const column = Math.floor(x) + (corner & 1);
    const row = Math.floor(y) + (corner >> 1);
    const weight = (1 - Math.abs(x - column)) * (1 - Math.abs(y - row));
    const texel = wrapped(row, height, wrap?.[1]) * width + wrapped(column, width, wrap?.[0]);
    for (let channel = 0; channel < 3; channel++) {
      const byte = rgb[3 * texel + channel];
      out[channel] += weight * (isColor ? LINEAR[byte] : byte / 255);
    }
    out[3] += weight * (alpha ? alpha[texel] / 255 : 1);
  }
}
