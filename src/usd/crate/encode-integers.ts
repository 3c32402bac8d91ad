import { DELTA_CODES } from './format.js';

const SAMPLE_RUNS = 64;
const SAMPLE_RUN_LENGTH = 64;

/**
 * Crate's coding of 32-bit integers as differences from their predecessors: one common difference, a two-bit code for
 * each integer, then the other differences in 1, 2 or 4 bytes. Differences wrap, so unsigned values go in as their bits.
 */
export function encodeIntegers(values: Int32Array): Uint8Array {
  if (values.length === 0) return new Uint8Array(0);
  const { common, int8, int16, int32 } = DELTA_CODES;
  const commonDelta = findCommonDelta(values);
  let at = 4 + Math.ceil(values.length / 4);
  const out = new Uint8Array(at + values.length * 4);
  const view = new DataView(out.buffer);
  view.setInt32(0, commonDelta, true);

  let previous = 0;
  for (let i = 0; i < values.length; i++) {
    const delta = (values[i] - previous) | 0;
    previous = values[i];
    // The low bytes come first, so one wide store serves every size; the next one overwrites the excess.
    view.setInt32(at, delta, true);
    const code =
      delta === commonDelta
        ? common
        : (delta << 24) >> 24 === delta
          ? int8
          : (delta << 16) >> 16 === delta
            ? int16
            : int32;
    out[4 + (i >> 2)] |= code << ((i & 3) << 1);
    at += (1 << code) >> 1;
  }
  return out.subarray(0, at);
}

/** Any choice decodes correctly, so a long array is only sampled: in runs, as a stride could match its period. */
function findCommonDelta(values: Int32Array): number {
  const counts = new Map<number, number>();
  const step = Math.max(SAMPLE_RUN_LENGTH, Math.floor(values.length / SAMPLE_RUNS));
  let best = 0;
  let bestCount = 0;
  for (let start = 0; start < values.length; start += step) {
    const end = Math.min(values.length, start + SAMPLE_RUN_LENGTH);
    for (let i = start; i < end; i++) {
      const delta = (values[i] - (i > 0 ? values[i - 1] : 0)) | 0;
      const count = (counts.get(delta) ?? 0) + 1;
      counts.set(delta, count);
      if (count > bestCount || (count === bestCount && delta > best)) {
        best = delta;
        bestCount = count;
      }
    }
  }
  return best;
}
