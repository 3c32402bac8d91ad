// The numbers, poses and settings that the parts of an asset share.
import type { Pose } from '../../geometry/pose.js';
import type { Attached, Element } from '../../model/element.js';
import { demand, dictionary, is, list, object, optional, text, type Check, type Fields } from './expect.js';

const fits = (value: unknown): value is number => typeof value === 'number' && Number.isFinite(Math.fround(value));

export const number = is('a number that fits single precision', fits);
export const amount = is('a number from 0 that fits single precision', (value) => fits(value) && value >= 0);
export const limit = is('a number', (value) => typeof value === 'number' && !Number.isNaN(value));
export const count = is('a count', (value) => Number.isSafeInteger(value) && (value as number) >= 0);
export const pair = list(number, 2);
export const vector = list(number, 3);
export const nameOrWorld = is('a name or null', (value) => value === null || typeof value === 'string');

export const unit =
  (length: number): Check =>
  (value) => {
    list(number, length)(value);
    demand(Math.abs(Math.hypot(...(value as number[])) - 1) < 1e-3, 'of length 1');
  };

export const floats = is('an array of finite numbers', (value) => {
  if (!(value instanceof Float32Array)) return false;
  for (let at = 0; at < value.length; at++) if (!Number.isFinite(value[at])) return false;
  return true;
});
export const integers = is('an array of indices', (value) => value instanceof Uint32Array);

export function allBelow(indices: Uint32Array, end: number): boolean {
  for (let at = 0; at < indices.length; at++) if (indices[at] >= end) return false;
  return true;
}

export const pose = object<Pose>({ position: vector, rotation: unit(4) });

const settingsOf = (check: Check): Check =>
  dictionary((value) => {
    if (typeof value !== 'string' && typeof value !== 'boolean') (Array.isArray(value) ? list(check) : check)(value);
  });
export const settings = settingsOf(limit);

export const ELEMENT: Fields<Element> = {
  name: text,
  source: is('absent', (value) => value === undefined),
  notes: optional(settingsOf(is('a number', (value) => typeof value === 'number'))),
  mujoco: optional(settings),
};

export const ATTACHED: Fields<Attached> = { ...ELEMENT, body: nameOrWorld, pose, frame: optional(text) };
