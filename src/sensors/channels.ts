import { CHANNEL_NAMES, type Channel } from '../schemas/render-options.js';
import { sharedArray, type ArrayType, type Numbers } from './shared.js';

/** Each runs over worlds, cameras, rows from the top, columns, and then its own parts. */
export interface Images {
  /** sRGB and alpha, which is 255. */
  color: Uint8Array;
  /** Red, green and blue, unbounded. */
  linearColor: Float32Array;
  /** sRGB and alpha, unlit. Zero for a miss. */
  albedo: Uint8Array;
  /** In metres along the ray, or −1. */
  distance: Float32Array;
  /** In metres from the image plane, or −1. */
  depth: Float32Array;
  /** A unit vector in the world, on the camera's side. Zero for a miss. */
  normal: Float32Array;
  /** Indices into the labels, or −1. */
  shapeId: Int32Array;
  instanceId: Int32Array;
  semanticId: Int32Array;
  /** In pixels since the last render: to the left, and up. */
  motion: Float32Array;
}

export const LAYOUTS: { [Name in Channel]: [type: ArrayType<Numbers>, width: number] } = {
  color: [Uint8Array, 4],
  linearColor: [Float32Array, 3],
  albedo: [Uint8Array, 4],
  distance: [Float32Array, 1],
  depth: [Float32Array, 1],
  normal: [Float32Array, 3],
  shapeId: [Int32Array, 1],
  instanceId: [Int32Array, 1],
  semanticId: [Int32Array, 1],
  motion: [Float32Array, 2],
};

export const needsTextures = (channels: readonly Channel[]): boolean =>
  channels.some((name) => ['color', 'linearColor', 'albedo'].includes(name));

/** With every key, so that the painter's code sees one shape of object. */
export function blankImages(channels: readonly Channel[], pixels: number): Partial<Images> {
  const blank = (name: Channel): Numbers | undefined =>
    channels.includes(name) ? sharedArray(LAYOUTS[name][0], LAYOUTS[name][1] * pixels) : undefined;
  return Object.fromEntries(CHANNEL_NAMES.map((name) => [name, blank(name)]));
}
