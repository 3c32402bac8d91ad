import { createHash } from 'node:crypto';

/** Choices that depend on `label` alone. */
export function randomFrom(label) {
  let pool = Buffer.alloc(0);
  let round = 0;
  const below = (limit) => {
    if (pool.length === 0) pool = createHash('sha512').update(`${label} ${round++}`).digest();
    const fraction = pool.readUInt32LE() / 2 ** 32;
    pool = pool.subarray(4);
    return Math.floor(fraction * limit);
  };
  return { below, pick: (items) => items[below(items.length)], oneIn: (count) => below(count) === 0 };
}
