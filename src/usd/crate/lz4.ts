// The LZ4 block format: https://github.com/lz4/lz4/blob/dev/doc/lz4_Block_format.md

const MIN_MATCH = 4;
const MAX_DISTANCE = 0xffff;
/** Decoders copy in wide steps, so a block ends with this many literals... */
const END_LITERALS = 5;
/** ...and its last match starts at least this far from the end. */
const LAST_MATCH_MARGIN = 12;
const LENGTH_CONTINUES = 15;
const MAX_HASH_BITS = 16;
/** The search takes longer strides after every 2^6 misses, to get through incompressible data fast. */
const STRIDE_SHIFT = 6;

/** Compresses greedily, with one candidate for each hash of four bytes. */
export function compressBlock(input: Uint8Array): Uint8Array {
  const view = new DataView(input.buffer, input.byteOffset, input.length);
  const out = new Uint8Array(input.length + Math.floor(input.length / 255) + 16);
  const hashBits = Math.min(MAX_HASH_BITS, 34 - Math.clz32(input.length));
  const lastSeen = new Int32Array(1 << hashBits);
  const shift = 32 - hashBits;
  const lastMatchStart = input.length - LAST_MATCH_MARGIN;
  const lastMatchEnd = input.length - END_LITERALS;

  let at = 0;
  let literalStart = 0;
  let misses = 0;
  for (let position = 1; position <= lastMatchStart;) {
    const word = view.getInt32(position, true);
    const slot = hash(word, shift);
    const distance = position - lastSeen[slot];
    lastSeen[slot] = position;
    if (distance > MAX_DISTANCE || view.getInt32(position - distance, true) !== word) {
      position += 1 + (misses++ >> STRIDE_SHIFT);
      continue;
    }
    let end = position + MIN_MATCH;
    while (end < lastMatchEnd && input[end] === input[end - distance]) end++;
    const earliest = Math.max(literalStart, distance);
    while (position > earliest && input[position - 1] === input[position - 1 - distance]) position--;

    const extraLength = end - position - MIN_MATCH;
    at = writeLiterals(out, at, input, literalStart, position, Math.min(extraLength, LENGTH_CONTINUES));
    out[at++] = distance;
    out[at++] = distance >> 8;
    at = writeLengthTail(out, at, extraLength);

    lastSeen[hash(view.getInt32(end - 2, true), shift)] = end - 2;
    position = literalStart = end;
    misses = 0;
  }
  return out.subarray(0, writeLiterals(out, at, input, literalStart, input.length, 0));
}

function hash(word: number, shift: number): number {
  return Math.imul(word, 0x9e3779b1) >>> shift;
}

function writeLiterals(
  out: Uint8Array,
  at: number,
  input: Uint8Array,
  start: number,
  end: number,
  matchNibble: number,
): number {
  out[at] = (Math.min(end - start, LENGTH_CONTINUES) << 4) | matchNibble;
  at = writeLengthTail(out, at + 1, end - start);
  for (let i = start; i < end; i++) out[at++] = input[i];
  return at;
}

function writeLengthTail(out: Uint8Array, at: number, length: number): number {
  for (let rest = length - LENGTH_CONTINUES; rest >= 0; rest -= 255) out[at++] = Math.min(rest, 255);
  return at;
}
