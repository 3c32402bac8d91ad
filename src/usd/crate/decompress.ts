import type { Cursor } from './cursor.js';
import { DELTA_CODES } from './format.js';
import { decompressBlock, MAX_EXPANSION } from './lz4.js';

/** OpenUSD splits what is larger into several LZ4 blocks. */
const MAX_SIZE = 0x7e000000;
const BROKEN = 'its compressed data does not unpack';

/** Up to `capacity` bytes. */
function readCompressed(cursor: Cursor, capacity: number): Uint8Array {
  const stored = cursor.bytes(cursor.uint64());
  const size = Math.min(capacity, stored.length * MAX_EXPANSION);
  if (size > MAX_SIZE || stored[0] > 0) cursor.fail('it claims a value of more than 2 GB');
  return decompressBlock(stored.subarray(1), size) ?? cursor.fail(BROKEN);
}

export function readCompressedBytes(cursor: Cursor, size: number): Uint8Array {
  cursor.allocate(size);
  const bytes = readCompressed(cursor, size);
  return bytes.length === size ? bytes : cursor.fail(BROKEN);
}

/** The common difference, the codes and the other differences, as `encodeIntegers` lays them out. */
function readCoded(cursor: Cursor, count: number, integerSize: number): { view: DataView; deltasStart: number } {
  cursor.allocate(count * integerSize);
  const deltasStart = integerSize + Math.ceil(count / 4);
  const bytes = readCompressed(cursor, deltasStart + count * integerSize);
  if (count * integerSize > MAX_SIZE || (count > 0 && bytes.length < deltasStart)) cursor.fail(BROKEN);
  return { view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length), deltasStart };
}

export function readCompressedIntegers(cursor: Cursor, count: number): Int32Array {
  const { view, deltasStart } = readCoded(cursor, count, 4);
  const values = new Int32Array(count);
  return count === 0 || decodeIntegers(view, deltasStart, values) ? values : cursor.fail(BROKEN);
}

function decodeIntegers(view: DataView, at: number, values: Int32Array): boolean {
  const { common, int8, int16 } = DELTA_CODES;
  const commonDelta = view.getInt32(0, true);
  const end = view.byteLength;
  let value = 0;
  for (let i = 0; i < values.length; i++) {
    const code = (view.getUint8(4 + (i >> 2)) >> ((i & 3) << 1)) & 3;
    const next = at + ((1 << code) >> 1);
    if (next > end) return false;
    if (code === common) value = (value + commonDelta) | 0;
    else if (code === int8) value = (value + view.getInt8(at)) | 0;
    else if (code === int16) value = (value + view.getInt16(at, true)) | 0;
    else value = (value + view.getInt32(at, true)) | 0;
    values[i] = value;
    at = next;
  }
  return true;
}

/** The same coding with differences of twice the size. */
export function readCompressedIntegers64(cursor: Cursor, count: number): BigInt64Array {
  const { view, deltasStart } = readCoded(cursor, count, 8);
  const values = new BigInt64Array(count);
  let at = deltasStart;
  for (let i = 0; i < count; i++) {
    const code = (view.getUint8(8 + (i >> 2)) >> ((i & 3) << 1)) & 3;
    const size = code === DELTA_CODES.common ? 0 : 1 << code;
    if (at + size > view.byteLength) cursor.fail(BROKEN);
    let delta: bigint;
    if (size === 2) delta = BigInt(view.getInt16(at, true));
    else if (size === 4) delta = BigInt(view.getInt32(at, true));
    else delta = view.getBigInt64(size === 0 ? 0 : at, true);
    values[i] = (i > 0 ? values[i - 1] : 0n) + delta;
    at += size;
  }
  return values;
}
