/** A typed array that grows as it is filled. Hot loops call `reserve`, then write to `data` and advance `length`. */
export class Growable<T extends Float32Array | Float64Array | Uint32Array> {
  data: T;
  length = 0;

  constructor(
    private readonly ArrayType: new (length: number) => T,
    capacity = 1024,
  ) {
    this.data = new ArrayType(Math.ceil(capacity));
  }

  /** Makes room for `count` more values, and returns `data`, which may have been replaced. */
  reserve(count: number): T {
    if (this.length + count > this.data.length) {
      const larger = new this.ArrayType(Math.max(this.length + count, this.data.length * 2));
      larger.set(this.data);
      this.data = larger;
    }
    return this.data;
  }

  push(value: number): void {
    this.reserve(1)[this.length++] = value;
  }

  /** The values so far, without copying. */
  view(): T {
    return this.data.subarray(0, this.length) as T;
  }
}
