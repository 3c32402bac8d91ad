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

/**
 * Compresses greedily, with one candidate for each hash of four bytes. The loops are small functions of their own: in
 * a cold process, V8 compiles those within milliseconds, and has no rare branch to throw their code away for.
 */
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
  let position = findMatch(view, lastSeen, shift, 1, lastMatchStart);
  while (position <= lastMatchStart) {
    const slot = hash(view.getInt32(position, true), shift);
    const distance = position - lastSeen[slot];
    lastSeen[slot] = position;
    const end = matchEnd(input, position + MIN_MATCH, distance, lastMatchEnd);
    const start = matchStart(input, position, distance, Math.max(literalStart, distance));

    const extraLength = end - start - MIN_MATCH;
    at = writeLiterals(out, at, input, literalStart, start, Math.min(extraLength, LENGTH_CONTINUES));
    out[at++] = distance;
    out[at++] = distance >> 8;
    at = writeLengthTail(out, at, extraLength);

    lastSeen[hash(view.getInt32(end - 2, true), shift)] = end - 2;
    literalStart = end;
    position = findMatch(view, lastSeen, shift, end, lastMatchStart);
  }
  return out.subarray(0, writeLiterals(out, at, input, literalStart, input.length, 0));
}

/** The first position whose four bytes are also at its candidate, or one beyond `last`. */
function findMatch(view: DataView, lastSeen: Int32Array, shift: number, position: number, last: number): number {
  for (let misses = 1 << STRIDE_SHIFT; position <= last; position += misses++ >> STRIDE_SHIFT) {
    const word = view.getInt32(position, true);
    const slot = hash(word, shift);
    const candidate = lastSeen[slot];
    if (view.getInt32(candidate, true) === word && position - candidate <= MAX_DISTANCE) break;
    lastSeen[slot] = position;
  }
  return position;
}

function matchEnd(input: Uint8Array, end: number, distance: number, latest: number): number {
  while (end < latest && input[end] === input[end - distance]) end++;
  return end;
}

function matchStart(input: Uint8Array, start: number, distance: number, earliest: number): number {
  while (start > earliest && input[start - 1] === input[start - 1 - distance]) start--;
  return start;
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

/** No byte of a block stands for more than this many. */
export const MAX_EXPANSION = 255;
/** From this length on, a native copy is faster than a loop. */
const MIN_NATIVE_COPY = 32;

/** Nothing if the block is not valid, or holds more than `capacity` bytes. */
export function decompressBlock(block: Uint8Array, capacity: number): Uint8Array | undefined {
  const out = new Uint8Array(capacity);
  let size = 0;
  let at = 0;
  const readLength = (nibble: number): number => {
    let length = nibble;
    for (let more = nibble === LENGTH_CONTINUES; more && at < block.length; more = block[at++] === 255)
      length += block[at];
    return length;
  };
  while (at < block.length) {
    const token = block[at++];
    const literals = readLength(token >> 4);
    if (at + literals > block.length || size + literals > capacity) return undefined;
    if (literals >= MIN_NATIVE_COPY) out.set(block.subarray(at, at + literals), size);
    else for (let i = 0; i < literals; i++) out[size + i] = block[at + i];
    at += literals;
    size += literals;
    if (at === block.length) return out.subarray(0, size);

    const distance = block[at] | (block[at + 1] << 8);
    at += 2;
    const end = size + readLength(token & 15) + MIN_MATCH;
    if (distance === 0 || distance > size || end > capacity) return undefined;
    for (; size < end; size++) out[size] = out[size - distance];
  }
  return block.length === 0 ? out.subarray(0, 0) : undefined;
}
