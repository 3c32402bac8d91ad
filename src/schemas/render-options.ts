import type { Color } from '../model/appearance.js';
import type { Field, FieldsOf } from './field.js';
import { POSE_FIELDS, type PoseOptions } from './run-options.js';

export const CHANNEL_NAMES = [
  ...['color', 'linearColor', 'albedo', 'distance', 'depth', 'normal'],
  ...['shapeId', 'instanceId', 'semanticId', 'motion'],
] as const;
export const VIEW_NAMES = ['corner', 'front', 'back', 'left', 'right', 'top', 'bottom'] as const;

export type Channel = (typeof CHANNEL_NAMES)[number];
export type ViewName = (typeof VIEW_NAMES)[number];

/** Of a picture of an asset. */
export interface PictureOptions extends PoseOptions {
  /** Of each tile, in pixels: a side, or a width and a height. Default 512. */
  size?: number | [width: number, height: number];
  /** Directions to see it from, a tile each. The default is `corner`, unless there are `cameras`. */
  views?: ViewName[];
  /** Patterns of the asset's own cameras, a tile each. */
  cameras?: string[];
  /** Draws the colliders in place of the visuals. */
  colliders?: boolean;
  /** Default `color`. */
  channel?: Channel;
  /** Along each side of a pixel. Default 3. */
  samples?: number;
  /** sRGB, from 0 to 1. */
  background?: Color;
}

export const PIXELS = { type: 'number', integer: true, min: 1, max: 16384 } as const satisfies Field;
export const SAMPLES = { type: 'number', integer: true, min: 1, max: 16 } as const satisfies Field;
export const COLOR = { type: 'list', of: { type: 'number', min: 0, max: 1 }, length: 3 } as const satisfies Field;
export const CHANNEL = { type: 'choice', choices: CHANNEL_NAMES } as const satisfies Field;

export const PICTURE_FIELDS: FieldsOf<PictureOptions> = {
  ...POSE_FIELDS,
  size: {
    type: 'list',
    of: PIXELS,
    length: 2,
    orOne: true,
    doc: 'Of each tile: a side, or a width and a height. Default 512.',
  },
  views: { type: 'list', of: { type: 'choice', choices: VIEW_NAMES }, orOne: true, doc: 'Directions to see it from.' },
  cameras: { type: 'list', of: { type: 'string' }, doc: "Patterns of the asset's own cameras." },
  colliders: { type: 'boolean', doc: 'Draw the colliders in place of the visuals.' },
  channel: { ...CHANNEL, doc: 'What each pixel holds. Default `color`.' },
  samples: { ...SAMPLES, doc: 'Along each side of a pixel. Default 3.' },
  background: { ...COLOR, doc: 'Red, green and blue, in sRGB.' },
};
