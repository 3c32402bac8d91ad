import { bytesOf, type ByteSink } from '../byte-sink.js';
import type { TypedNumbers } from '../components.js';
import { encodeIntegers } from './encode-integers.js';
import { FLOAT_CODINGS, MIN_COMPRESSED_LENGTH } from './format.js';
import { compressBlock } from './lz4.js';

/** A block is preceded by its size, and by a chunk count that is 0 for a single block. */
const BLOCK_HEADER_SIZE = 9;
const MAX_TABLE_LENGTH = 1024;

export function writeCompressedBytes(sink: ByteSink, bytes: ArrayBufferView): void {
  writeBlock(sink, compressBlock(bytesOf(bytes)));
}

export function writeCompressedIntegers(sink: ByteSink, values: number[]): void {
  writeBlock(sink, compressIntegers(new Int32Array(values)));
}

/** Writes an array of scalars if compressing makes it smaller, and says whether it did. */
export function writeCompressedArray(sink: ByteSink, numbers: TypedNumbers): boolean {
  if (numbers.length < MIN_COMPRESSED_LENGTH) return false;
  const coded = asIntegers(numbers);
  if (coded === undefined) return false;
  const { integers, coding, table } = coded;
  const block = compressIntegers(integers);
  const size = (coding ? 1 : 0) + (table ? 4 + table.byteLength : 0) + BLOCK_HEADER_SIZE + block.length;
  if (size >= numbers.byteLength) return false;

  sink.uint64(numbers.length);
  if (coding) sink.uint8(coding);
  if (table) {
    sink.uint32(table.length);
    sink.bytes(table);
  }
  writeBlock(sink, block);
  return true;
}

interface IntegerForm {
  integers: Int32Array;
  coding?: number;
  table?: TypedNumbers;
}

function asIntegers(numbers: TypedNumbers): IntegerForm | undefined {
  if (numbers instanceof Int32Array || numbers instanceof Uint32Array) {
    return { integers: new Int32Array(numbers.buffer, numbers.byteOffset, numbers.length) };
  }
  if (allIntegers(numbers)) return { integers: new Int32Array(numbers), coding: FLOAT_CODINGS.integers };
  return asTableIndices(numbers);
}

function allIntegers(numbers: Float32Array | Float64Array): boolean {
  for (let i = 0; i < numbers.length; i++) if ((numbers[i] | 0) !== numbers[i]) return false;
  return true;
}

function asTableIndices(numbers: Float32Array | Float64Array): IntegerForm | undefined {
  const maxLength = Math.min(MAX_TABLE_LENGTH, numbers.length / 4);
  const indexOf = new Map<number, number>();
  const integers = new Int32Array(numbers.length);
  for (let i = 0; i < numbers.length; i++) {
    let index = indexOf.get(numbers[i]);
    if (index === undefined) {
      index = indexOf.size;
      if (index >= maxLength) return undefined;
      indexOf.set(numbers[i], index);
    }
    integers[i] = index;
  }
  const table = numbers instanceof Float32Array ? new Float32Array(indexOf.keys()) : new Float64Array(indexOf.keys());
  return { integers, coding: FLOAT_CODINGS.table, table };
}

function compressIntegers(values: Int32Array): Uint8Array {
  return compressBlock(encodeIntegers(values));
}

function writeBlock(sink: ByteSink, block: Uint8Array): void {
  sink.uint64(block.length + 1);
  sink.uint8(0);
  sink.bytes(block);
}
