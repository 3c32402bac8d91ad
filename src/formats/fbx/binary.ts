import { inflateSync } from 'node:zlib';
import { asBuffer, type SourceFile } from '../../support/source-file.js';
import { decodeText } from '../../support/text.js';
import { UnpackingBudget } from '../expansion.js';
import { checkVersion, invalid, makeRecord, RecordBudget, type FbxRecord, type Numbers, type Value } from './record.js';

const MAGIC = 'Kaydara FBX Binary  \0';
const BYTE_ORDER_OFFSET = 22;
const FIRST_WIDE_VERSION = 7500;

interface ArrayType {
  BYTES_PER_ELEMENT: number;
  new (buffer: ArrayBuffer): Numbers;
}

const ARRAY_TYPES: Partial<Record<string, ArrayType>> = {
  b: Uint8Array,
  c: Uint8Array,
  i: Int32Array,
  f: Float32Array,
  d: Float64Array,
  // Only times are this wide, and they are never decoded.
  l: Float64Array,
};

export function isBinary(bytes: Uint8Array): boolean {
  return asBuffer(bytes).toString('latin1', 0, MAGIC.length) === MAGIC;
}

class BinaryParser {
  private readonly version: number;
  private readonly bytes: Buffer;
  private readonly view: DataView;
  private readonly littleEndian: boolean;
  private position = BYTE_ORDER_OFFSET;
  private readonly tree: RecordBudget;
  private readonly unpacking: UnpackingBudget;

  constructor(private readonly source: SourceFile) {
    this.bytes = asBuffer(source.bytes);
    this.tree = new RecordBudget(source.path);
    this.unpacking = new UnpackingBudget(source.bytes.length, { file: source.path });
    this.view = new DataView(this.bytes.buffer, this.bytes.byteOffset, this.bytes.length);
    this.littleEndian = this.bytes[this.take(1)] === 0;
    this.version = this.uint32();
    checkVersion(this.version, source.path);
  }

  /** Reads up to `end`, or to the empty record that closes a list. */
  records(end: number, depth: number): FbxRecord[] {
    this.tree.enter(depth);
    const records: FbxRecord[] = [];
    while (this.position < end) {
      const offset = this.position;
      const declaredEnd = this.size();
      const valueCount = this.size();
      const valueBytes = this.size();
      const name = this.text(this.bytes[this.take(1)]);
      if (declaredEnd === 0 && name === '') break;
      this.tree.count();
      const valuesEnd = this.position + valueBytes;
      // A record without children may leave its end at zero.
      const recordEnd = declaredEnd || valuesEnd;
      if (recordEnd > end || valuesEnd > recordEnd || valueCount > valueBytes) {
        this.corrupt('the sizes of a record do not fit together', offset);
      }
      if (recordEnd > this.bytes.length) this.truncated();
      const values: Value[] = [];
      while (values.length < valueCount && this.position < valuesEnd) values.push(this.value());
      if (values.length < valueCount || this.position > valuesEnd) this.corrupt('values overrun their record', offset);
      this.position = valuesEnd;
      records.push(makeRecord(name, values, this.records(recordEnd, depth + 1), offset));
      this.position = recordEnd;
    }
    return records;
  }

  private value(): Value {
    const { view, littleEndian } = this;
    this.tree.count();
    const offset = this.take(1);
    const code = String.fromCharCode(this.bytes[offset]);
    switch (code) {
      case 'B':
      case 'C':
      case 'Z':
        return this.bytes[this.take(1)];
      case 'Y':
        return view.getInt16(this.take(2), littleEndian);
      case 'I':
        return view.getInt32(this.take(4), littleEndian);
      case 'F':
        return view.getFloat32(this.take(4), littleEndian);
      case 'D':
        return view.getFloat64(this.take(8), littleEndian);
      case 'L': {
        // Identifiers need every digit.
        const whole = view.getBigInt64(this.take(8), littleEndian);
        return Number.isSafeInteger(Number(whole)) ? Number(whole) : String(whole);
      }
      case 'S':
        return this.text(this.uint32());
      case 'R':
        return this.slice(this.uint32());
      default:
        return this.array(ARRAY_TYPES[code] ?? this.corrupt('a value has an unknown type', offset), offset);
    }
  }

  private array(Type: ArrayType, offset: number): () => Numbers {
    const length = this.uint32() * Type.BYTES_PER_ELEMENT;
    const encoding = this.uint32();
    const stored = this.slice(this.uint32());
    if (encoding > 1) this.corrupt('an array has an unknown encoding', offset);
    return () => {
      const plain = encoding === 1 && length > 0 ? this.inflate(stored, length, offset) : stored;
      if (plain.length < length) this.corrupt('an array is shorter than it declares', offset);
      // The copy is aligned for its type.
      const copy = new Uint8Array(plain.subarray(0, length));
      if (!this.littleEndian && Type.BYTES_PER_ELEMENT === 4) asBuffer(copy).swap32();
      if (!this.littleEndian && Type.BYTES_PER_ELEMENT === 8) asBuffer(copy).swap64();
      return new Type(copy.buffer);
    };
  }

  private inflate(stored: Buffer, length: number, offset: number): Buffer {
    this.unpacking.spend(length);
    try {
      return inflateSync(stored, { maxOutputLength: length });
    } catch {
      this.corrupt('a compressed array does not unpack to its declared size', offset);
    }
  }

  /** Moves past `count` bytes, and gives where they start. */
  private take(count: number): number {
    if (this.position + count > this.bytes.length) this.truncated();
    this.position += count;
    return this.position - count;
  }

  private uint32(): number {
    return this.view.getUint32(this.take(4), this.littleEndian);
  }

  private size(): number {
    if (this.version < FIRST_WIDE_VERSION) return this.uint32();
    return Number(this.view.getBigUint64(this.take(8), this.littleEndian));
  }

  private slice(length: number): Buffer {
    return this.bytes.subarray(this.take(length), this.position);
  }

  private text(length: number): string {
    const text = this.bytes.toString('utf8', this.take(length), this.position);
    // Older programs write names in the code page of their system.
    return text.includes('\uFFFD') ? decodeText(this.bytes.subarray(this.position - length, this.position)).text : text;
  }

  private truncated(): never {
    invalid(`the file is truncated: it ends inside a record, at byte ${this.bytes.length}`, { file: this.source.path });
  }

  private corrupt(problem: string, offset: number): never {
    invalid(`the file is corrupt at byte ${offset}: ${problem}`, { file: this.source.path });
  }
}

export function parseBinary(source: SourceFile): FbxRecord[] {
  return new BinaryParser(source).records(Infinity, 0);
}
