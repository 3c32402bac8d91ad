import type { TypedNumbers } from '../components.js';
import { halfFromBits } from '../half.js';
import type { NumericComponent, ValueType } from '../value-types.js';
import type { Cursor } from './cursor.js';
import { readCompressedIntegers, readCompressedIntegers64 } from './decompress.js';
import { FLOAT_CODINGS, MIN_COMPRESSED_LENGTH } from './format.js';

interface Storage {
  size: number;
  convert(buffer: ArrayBufferLike): TypedNumbers;
}

const DOUBLE: Storage = { size: 8, convert: (buffer) => new Float64Array(buffer) };

const STORAGE: Record<NumericComponent, Storage> = {
  uchar: { size: 1, convert: (buffer) => new Uint32Array(new Uint8Array(buffer)) },
  int: { size: 4, convert: (buffer) => new Int32Array(buffer) },
  uint: { size: 4, convert: (buffer) => new Uint32Array(buffer) },
  int64: { size: 8, convert: (buffer) => converted(new BigInt64Array(buffer), Float64Array, Number) },
  uint64: { size: 8, convert: (buffer) => converted(new BigUint64Array(buffer), Float64Array, Number) },
  half: { size: 2, convert: (buffer) => converted(new Uint16Array(buffer), Float32Array, halfFromBits) },
  float: { size: 4, convert: (buffer) => new Float32Array(buffer) },
  double: DOUBLE,
  timecode: DOUBLE,
  duration: DOUBLE,
};

/** Unlike `from`, it makes no list of boxed numbers first. */
function converted<T>(
  stored: ArrayLike<T>,
  Storage: new (length: number) => TypedNumbers,
  convert: (item: T) => number,
): TypedNumbers {
  const numbers = new Storage(stored.length);
  for (let i = 0; i < stored.length; i++) numbers[i] = convert(stored[i]);
  return numbers;
}

const storageOf = ({ component }: ValueType): Storage => STORAGE[component as NumericComponent];

/** `count` elements, stored as they are in memory. */
export function readPlainNumbers(cursor: Cursor, type: ValueType, count: number): TypedNumbers {
  const storage = storageOf(type);
  const stored = cursor.copy(count * type.width * storage.size);
  if (storage.size < 4) cursor.allocate(count * type.width * 4);
  return storage.convert(stored);
}

export function readCompressedNumbers(cursor: Cursor, type: ValueType, count: number): TypedNumbers {
  if (count < MIN_COMPRESSED_LENGTH) return readPlainNumbers(cursor, type, count);
  if (type.width > 1) cursor.fail(`a ${type.name} claims to be compressed`);
  const storage = storageOf(type);
  const { component } = type;
  if (component === 'int' || component === 'uint') return storage.convert(readCompressedIntegers(cursor, count).buffer);
  if (component.endsWith('int64')) return storage.convert(readCompressedIntegers64(cursor, count).buffer);

  const Floats = storage === DOUBLE ? Float64Array : Float32Array;
  cursor.allocate(count * Floats.BYTES_PER_ELEMENT);
  const coding = cursor.uint8();
  if (coding === FLOAT_CODINGS.integers) return new Floats(readCompressedIntegers(cursor, count));
  if (coding !== FLOAT_CODINGS.table) cursor.fail('an array is compressed in an unknown way');
  const table = readPlainNumbers(cursor, type, cursor.uint32());
  const indices = readCompressedIntegers(cursor, count);
  const numbers = new Floats(count);
  for (let i = 0; i < count; i++) numbers[i] = cursor.pick(table, indices[i], 'table entry');
  return numbers;
}

/** One element from the 32 bits that stand for it. */
export function inlinedNumbers(type: ValueType, payload: number): TypedNumbers {
  const storage = storageOf(type);
  const { buffer } = Uint32Array.of(payload);
  const size = storage.size * type.width;
  if (size <= buffer.byteLength) return storage.convert(buffer.slice(0, size));

  const numbers = storage.convert(new ArrayBuffer(size));
  if (type.width === 1) {
    const Narrow = storage === DOUBLE ? Float32Array : type.component === 'int64' ? Int32Array : Uint32Array;
    numbers.set(new Narrow(buffer));
  } else {
    // Small whole numbers: a vector's components, or a matrix's diagonal.
    const step = type.shape === 'matrix' ? Math.sqrt(type.width) + 1 : 1;
    const bytes = new Int8Array(buffer);
    for (let i = 0; i * step < type.width; i++) numbers[i * step] = bytes[i];
  }
  return numbers;
}
