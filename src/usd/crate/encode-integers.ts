import { bytesOf } from '../byte-sink.js';
import { DELTA_CODES } from './format.js';

const SAMPLE_RUNS = 32;
const SAMPLE_RUN_LENGTH = 64;

/**
 * Crate's coding of 32-bit integers as differences from their predecessors: one common difference, a two-bit code for
 * each integer, then the other differences in 1, 2 or 4 bytes. Differences wrap, so unsigned values go in as their bits.
 */
export function encodeIntegers(values: Int32Array): Uint8Array {
  if (values.length === 0) return new Uint8Array(0);
  // An array of one repeated value, such as the face sizes of a triangle mesh, needs only its first difference coded.
  const isConstant = Buffer.compare(bytesOf(values.subarray(1)), bytesOf(values.subarray(0, -1))) === 0;
  const coded = isConstant ? values.subarray(0, 1) : values;
  const commonDelta = isConstant ? 0 : findCommonDelta(values);
  const deltasStart = 4 + Math.ceil(values.length / 4);
  const out = new Uint8Array(deltasStart + coded.length * 4);
  const view = new DataView(out.buffer);
  view.setInt32(0, commonDelta, true);
  return out.subarray(0, writeDeltas(coded, commonDelta, out.subarray(4), view, deltasStart));
}

// Nothing follows the loop here: V8 drops a loop's optimised code on reaching a statement that has never run.
function writeDeltas(values: Int32Array, commonDelta: number, codes: Uint8Array, out: DataView, at: number): number {
  const { common, int8, int16, int32 } = DELTA_CODES;
  let previous = 0;
  for (let i = 0; i < values.length; i++) {
    const delta = (values[i] - previous) | 0;
    previous = values[i];
    const sizeCode = (delta << 16) >> 16 !== delta ? int32 : (delta << 24) >> 24 !== delta ? int16 : int8;
    const code = delta === commonDelta ? common : sizeCode;
    codes[i >> 2] |= code << ((i & 3) << 1);
    // The low bytes come first, so one wide store serves every size; the next one overwrites the excess.
    out.setInt32(at, delta, true);
    at += (1 << code) >> 1;
  }
  return at;
}

/** Any choice decodes correctly, so a long array is only sampled: in runs, as a stride could match its period. */
function findCommonDelta(values: Int32Array): number {
  const step = Math.max(SAMPLE_RUN_LENGTH, Math.floor(values.length / SAMPLE_RUNS));
  const sample = new Int32Array(Math.ceil(values.length / step) * SAMPLE_RUN_LENGTH);
  let size = 0;
  for (let start = 0; start < values.length; start += step) {
    size = appendDeltas(sample, size, values, start, Math.min(values.length, start + SAMPLE_RUN_LENGTH));
  }
  return commonest(sample.subarray(0, size).sort());
}

function appendDeltas(sample: Int32Array, size: number, values: Int32Array, start: number, end: number): number {
  for (let i = start; i < end; i++) sample[size++] = values[i] - (i > 0 ? values[i - 1] : 0);
  return size;
}

/** The greatest, of several. */
function commonest(sorted: Int32Array): number {
  let best = 0;
  let bestCount = 0;
  for (let i = 0; i < sorted.length; i++) {
    if (sorted[i] === sorted[i - bestCount]) bestCount++;
    if (sorted[i] === sorted[i - bestCount + 1]) best = sorted[i];
  }
  return best;
}
