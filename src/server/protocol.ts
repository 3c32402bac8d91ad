// The wire format of Unreal Robotics Lab. Numbers are little-endian.
import type { BodyState } from '../sim/body-state.js';
import { isRecord } from '../schemas/expectation.js';

/** The documentation's payloads, or those that the source of its v0.1 sends. */
export const PROTOCOLS = ['documented', 'v0.1'] as const;
export type Protocol = (typeof PROTOCOLS)[number];

export type DropReason = 'malformed' | 'oversized' | 'nonFinite' | 'unknown';

/** Why a command is dropped, whole. */
export class Refusal extends Error {
  constructor(
    readonly reason: DropReason,
    message: string,
  ) {
    super(message);
  }
}

export interface Gains {
  kp?: number;
  kv?: number;
  torque_limit?: number;
}

export const LARGEST_COMMAND = 65_536;
const GAIN_KEYS = ['kp', 'kv', 'torque_limit'];
const LARGEST_GAIN = 3.4e38;

export function pack(integers: readonly number[], floats: ArrayLike<number> = []): Buffer {
  const payload = Buffer.allocUnsafe(4 * (integers.length + floats.length));
  integers.forEach((value, at) => payload.writeInt32LE(value | 0, 4 * at));
  for (let at = 0; at < floats.length; at++) payload.writeFloatLE(floats[at], 4 * (integers.length + at));
  return payload;
}

export function packSensor(protocol: Protocol, id: number, values: ArrayLike<number>): Buffer {
  return pack(protocol === 'v0.1' ? [id, values.length] : [id], values);
}

/**
 * `angular` is in the body's frame, as MuJoCo keeps it.
 * @internal
 */
export function packBaseState(
  protocol: Protocol,
  { pose: { position, rotation }, linear, angular }: BodyState,
): Buffer {
  if (protocol === 'v0.1') return pack([], [...position, ...rotation, ...linear, ...angular]);
  const payload = Buffer.allocUnsafe(56);
  [...position, rotation[3], ...rotation.slice(0, 3)].forEach((value, at) => payload.writeDoubleLE(value, 8 * at));
  return payload;
}

export function unpackControl(payload: Buffer): [id: number, value: number][] {
  const count = payload.length >= 4 ? payload.readInt32LE(0) : -1;
  if (count < 0 || payload.length !== 4 + 8 * count)
    throw new Refusal(
      'malformed',
      `its ${payload.length} bytes are not a count and so many pairs of an id and a value`,
    );
  return Array.from({ length: count }, (_, at) => {
    const [id, value] = [payload.readInt32LE(4 + 8 * at), payload.readFloatLE(8 + 8 * at)];
    if (!Number.isFinite(value)) throw new Refusal('nonFinite', `the value of actuator ${id} is ${value}`);
    return [id, value];
  });
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    // Python writes these, though JSON has none.
    if (/:\s*(NaN|-?Infinity)\b/.test(text)) throw new Refusal('nonFinite', 'a gain is not finite');
    throw new Refusal('malformed', 'it is not JSON');
  }
}

export function unpackGains(payload: Buffer): [joint: string, gains: Gains][] {
  const all = parseJson(payload.toString());
  if (!isRecord(all)) throw new Refusal('malformed', 'it is not an object of joints');
  return Object.entries(all).map(([joint, gains]) => {
    if (!isRecord(gains)) throw new Refusal('malformed', `the gains of "${joint}" are not an object`);
    for (const [key, value] of Object.entries(gains)) {
      if (!GAIN_KEYS.includes(key)) throw new Refusal('malformed', `"${key}" is none of ${GAIN_KEYS.join(', ')}`);
      if (typeof value !== 'number' || value < 0)
        throw new Refusal('malformed', `the ${key} of "${joint}" is not a number from 0 up`);
      if (value > LARGEST_GAIN) throw new Refusal('nonFinite', `the ${key} of "${joint}" is not finite`);
    }
    return [joint, gains];
  });
}

/** Every 50 steps for the first five seconds, and then every 500. */
export const isDiscoveryDue = (step: number, timeStep: number): boolean =>
  step % (step * timeStep < 5 ? 50 : 500) === 0;
