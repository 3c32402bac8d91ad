// The container: https://github.com/huggingface/safetensors#format, with a checksum in its metadata.
import { createHash } from 'node:crypto';
import { fail } from '../../support/diagnostics.js';
import { asBuffer, type SourceFile } from '../../support/source-file.js';

const ARRAYS = { F32: Float32Array, I32: Int32Array, U32: Uint32Array, U8: Uint8Array, BOOL: Uint8Array } as const;

export type Dtype = keyof typeof ARRAYS;
export type Numbers = Float32Array | Int32Array | Uint32Array | Uint8Array;

export interface Tensor {
  dtype: Dtype;
  /** The shape of one row. The data gives the number of rows. */
  row: number[];
  /** Laid end to end. */
  pieces: Numbers[];
}

export type Tensors = Record<string, Tensor>;

export interface Container {
  metadata: Partial<Record<string, string>>;
  /** Views of the file's bytes. */
  tensors: Map<string, Numbers>;
}

interface Entry {
  dtype: Dtype;
  shape: number[];
  data_offsets: [number, number];
}

const LENGTH_BYTES = 8;
const DATA_ALIGNMENT = 64;
const HEADER_START = '{"__metadata__":{"sha256":"';
const DIGEST_AT = LENGTH_BYTES + HEADER_START.length;
const DIGEST_LENGTH = 64;

export function tensor(dtype: Dtype, values: readonly number[], ...row: number[]): Tensor {
  return { dtype, row, pieces: [ARRAYS[dtype].from(values)] };
}

/** Where each of several runs starts when they are laid end to end, and then where the last one ends. */
export function startsOf(lengths: readonly number[]): number[] {
  let total = 0;
  return [0, ...lengths.map((length) => (total += length))];
}

const digestOf = (bytes: Uint8Array): string =>
  createHash('sha256')
    .update(bytes.subarray(DIGEST_AT + DIGEST_LENGTH))
    .digest('hex');

export function encodeContainer(metadata: Record<string, string>, tensors: Tensors): Uint8Array {
  const widthOf = ({ dtype }: Tensor): number => ARRAYS[dtype].BYTES_PER_ELEMENT;
  // The format allows no gaps, so only putting the widest elements first keeps every tensor aligned.
  const ordered = Object.entries(tensors).sort(([, a], [, b]) => widthOf(b) - widthOf(a));
  let end = 0;
  const entries = ordered.map(([name, item]): [string, Entry] => {
    const count = item.pieces.reduce((sum, { length }) => sum + length, 0);
    const shape = [count / item.row.reduce((product, size) => product * size, 1), ...item.row];
    return [name, { dtype: item.dtype, shape, data_offsets: [end, (end += count * widthOf(item))] }];
  });
  const header = JSON.stringify({
    __metadata__: { sha256: '0'.repeat(DIGEST_LENGTH), ...metadata },
    ...Object.fromEntries(entries),
  });
  let at = Math.ceil((LENGTH_BYTES + Buffer.byteLength(header)) / DATA_ALIGNMENT) * DATA_ALIGNMENT;
  const bytes = Buffer.alloc(at + end).fill(' ', LENGTH_BYTES, at);
  bytes.writeBigUInt64LE(BigInt(at - LENGTH_BYTES));
  bytes.write(header, LENGTH_BYTES);
  for (const piece of ordered.flatMap(([, { pieces }]) => pieces)) at += asBuffer(piece).copy(bytes, at);
  bytes.write(digestOf(bytes), DIGEST_AT);
  return bytes;
}

export function damaged(file: string, reason: string): never {
  fail(
    'file-unreadable',
    `this .kiln file is damaged: ${reason}`,
    { file },
    'Copy it again, or convert its source again.',
  );
}

export function decodeContainer({ path, bytes: given }: SourceFile): Container {
  const bytes = asBuffer(given.byteOffset % 4 === 0 ? given : new Uint8Array(given));
  if (bytes.toString('latin1', LENGTH_BYTES, DIGEST_AT) !== HEADER_START) {
    fail('unsupported-format', 'this is not a .kiln file', { file: path }, 'Give a file that simkiln wrote.');
  }
  if (bytes.toString('latin1', DIGEST_AT, DIGEST_AT + DIGEST_LENGTH) !== digestOf(bytes)) {
    damaged(path, 'its checksum is wrong, so it was cut short or changed');
  }
  try {
    const start = LENGTH_BYTES + Number(bytes.readBigUInt64LE());
    const { __metadata__: metadata, ...entries } = JSON.parse(bytes.toString('utf8', LENGTH_BYTES, start)) as {
      __metadata__: Container['metadata'];
    };
    const view = ({ dtype, data_offsets: [from, to] }: Entry): Numbers => {
      if (!(from >= 0 && start + to <= bytes.length)) throw new RangeError('a tensor lies outside it');
      const { BYTES_PER_ELEMENT: width } = ARRAYS[dtype];
      return new ARRAYS[dtype](bytes.buffer as ArrayBuffer, bytes.byteOffset + start + from, (to - from) / width);
    };
    // A later release may add tensors of other types.
    const known = Object.entries<Entry>(entries).filter(([, { dtype }]) => Object.hasOwn(ARRAYS, dtype));
    if (!Object.values(metadata).every((value) => typeof value === 'string'))
      throw new TypeError('its metadata is not text');
    return { metadata, tensors: new Map(known.map(([name, entry]) => [name, view(entry)])) };
  } catch (error) {
    damaged(path, (error as Error).message);
  }
}
