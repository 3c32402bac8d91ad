import { asBuffer } from '../../support/source-file.js';
import { ITEM_SIZE, type Allowance } from '../limits.js';
import { failDamaged } from '../malformed.js';

/** Reads little-endian data in order, and refuses to pass its end. */
export class Cursor {
  private readonly buffer: Buffer;

  constructor(
    readonly file: string,
    readonly allowance: Allowance,
    bytes: Uint8Array,
    public at = 0,
  ) {
    this.buffer = Buffer.isBuffer(bytes) ? bytes : asBuffer(bytes);
  }

  /** Another cursor over the same data. */
  from(position: number): Cursor {
    return new Cursor(this.file, this.allowance, this.buffer, position);
  }

  /** A cursor over a part of the file, or over what a part unpacks to. */
  over(bytes: Uint8Array): Cursor {
    return new Cursor(this.file, this.allowance, bytes);
  }

  /** Call it before allocating. Values may overlap in the file, so even a plain copy counts. */
  allocate(size: number): void {
    this.allowance.allocate(size, { file: this.file });
  }

  uint8(): number {
    return this.buffer[this.advance(1)];
  }

  uint32(): number {
    return this.buffer.readUInt32LE(this.advance(4));
  }

  uint64(): number {
    return this.uint32() + this.uint32() * 2 ** 32;
  }

  int64(): number {
    return this.uint32() + (this.uint32() | 0) * 2 ** 32;
  }

  double(): number {
    return this.buffer.readDoubleLE(this.advance(8));
  }

  bytes(size: number): Buffer {
    return this.buffer.subarray(this.advance(size), this.at);
  }

  /** A copy, which is aligned for any typed array. */
  copy(size: number): ArrayBuffer {
    const bytes = this.bytes(size);
    this.allocate(size);
    return new Uint8Array(bytes).buffer;
  }

  /** A 64-bit count, and that many items. */
  list<T>(readItem: () => T): T[] {
    const items: T[] = [];
    for (let left = this.uint64(); left > 0; left--) {
      this.allocate(ITEM_SIZE);
      items.push(readItem());
    }
    return items;
  }

  /** Looks up an index that the file gave. */
  pick<T>(table: ArrayLike<T | undefined>, index: number, what: string): T {
    return table[index] ?? this.fail(`it has no ${what} number ${index}`);
  }

  fail(problem: string): never {
    failDamaged(this.file, problem);
  }

  private advance(size: number): number {
    const start = this.at;
    if (start < 0 || size > this.buffer.length - start) this.fail('it points to data beyond its end');
    this.at += size;
    return start;
  }
}
