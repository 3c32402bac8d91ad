// MT19937-64 (Nishimura, 2000), which is C++'s std::mt19937_64.
const SIZE = 312;
const SHIFT = 156;

function twist(state: BigUint64Array): void {
  for (let at = 0; at < SIZE; at++) {
    const joined = (state[at] & 0xffffffff80000000n) | (state[(at + 1) % SIZE] & 0x7fffffffn);
    state[at] = state[(at + SHIFT) % SIZE] ^ (joined >> 1n) ^ ((joined & 1n) * 0xb5026f5aa96619e9n);
  }
}

/** A source of numbers from 0 to 1. */
export function mersenneTwister(seed: number): () => number {
  const state = new BigUint64Array(SIZE);
  state[0] = BigInt(seed);
  for (let at = 1; at < SIZE; at++)
    state[at] = 6364136223846793005n * (state[at - 1] ^ (state[at - 1] >> 62n)) + BigInt(at);
  let drawn = 0;
  return () => {
    if (drawn % SIZE === 0) twist(state);
    let bits = state[drawn++ % SIZE];
    bits ^= (bits >> 29n) & 0x5555555555555555n;
    bits ^= (bits << 17n) & 0x71d67fffeda60000n;
    bits ^= (bits << 37n) & 0xfff7eee000000000n;
    return Number(bits ^ (bits >> 43n)) / 2 ** 64;
  };
}
