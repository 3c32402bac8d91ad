// Exact welding through an open-addressing hash table over the bits of each tuple.

const NEGATIVE_ZERO = 0x80000000 | 0;
// No result depends on the hash. A file made to collide under a known one would take quadratic time.
const SEED = (Math.random() * 2 ** 32) | 0;

function hashOf(x: number, y: number, z: number, seed: number): number {
  let hash = Math.imul(x ^ seed, 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 15) ^ y, 0xc2b2ae35);
  hash = Math.imul(hash ^ (hash >>> 15) ^ z, 0x27d4eb2f);
  hash = Math.imul(hash ^ (hash >>> 15), 0x85ebca6b);
  return hash ^ (hash >>> 15);
}

/** Numbers `tuples`, and appends the new ones to the `known` in `distinct`. Returns how many there are then. */
function insert(
  tuples: Int32Array,
  width: number,
  numbers: Uint32Array,
  slots: Int32Array,
  distinct: Int32Array,
  known: number,
  seed: number,
): number {
  const mask = slots.length - 1;
  // Pairs hash their second value twice, which spares the loop a branch.
  const last = width - 1;
  let count = known;
  for (let tuple = 0, from = 0; from < tuples.length; tuple++, from += width) {
    const x = tuples[from] === NEGATIVE_ZERO ? 0 : tuples[from];
    const y = tuples[from + 1] === NEGATIVE_ZERO ? 0 : tuples[from + 1];
    const z = tuples[from + last] === NEGATIVE_ZERO ? 0 : tuples[from + last];
    const hash = hashOf(x, y, z, seed);
    // A slot holds a number plus one, so that zeroed memory reads as empty. Its spare high bits hold those of the hash,
    // which settle most collisions without a look at `distinct`.
    const tag = hash & ~mask;
    let slot = hash & mask;
    let entry = slots[slot];
    for (; entry !== 0; entry = slots[(slot = (slot + 1) & mask)]) {
      if ((entry & ~mask) !== tag) continue;
      const at = ((entry & mask) - 1) * width;
      if (distinct[at] === x && distinct[at + 1] === y && distinct[at + last] === z) break;
    }
    if (entry === 0) {
      distinct[count * width] = x;
      distinct[count * width + 1] = y;
      distinct[count * width + last] = z;
      entry = slots[slot] = tag | ++count;
    }
    numbers[tuple] = (entry & mask) - 1;
  }
  return count;
}

/** Numbers the distinct tuples of 2 or 3 floats in order of first use, a batch at a time. */
export class Welder {
  private slots = new Int32Array(0);
  private distinct = new Int32Array(0);
  private count = 0;

  /** `expected` is a guess at the number of distinct tuples. A table of the right size stays in the cache. */
  constructor(
    private readonly width: 2 | 3,
    expected: number,
  ) {
    this.resize(expected);
  }

  /** `tuples` holds the bits of the floats. Their numbers go to the start of `numbers`. */
  add(tuples: Int32Array, numbers: Uint32Array): void {
    const most = this.count + tuples.length / this.width;
    if (most * this.width > this.distinct.length) this.resize(Math.max(most, this.count * 2));
    this.count = insert(tuples, this.width, numbers, this.slots, this.distinct, this.count, SEED);
  }

  values(): Float32Array {
    return new Float32Array(this.distinct.buffer.slice(0, this.count * this.width * 4));
  }

  private resize(tupleCount: number): void {
    const { width, count } = this;
    const known = this.distinct.subarray(0, count * width);
    this.slots = new Int32Array(2 ** Math.ceil(Math.log2(tupleCount * 1.5 + 2)));
    this.distinct = new Int32Array(Math.floor(this.slots.length / 1.5) * width);
    if (count > 0) insert(known, width, new Uint32Array(count), this.slots, this.distinct, 0, SEED);
  }
}
