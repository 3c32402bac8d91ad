import { WORDS } from './mutate-text.js';

const NUMBERS = [
  0,
  0,
  1,
  -1,
  2,
  3,
  0.5,
  255,
  65536,
  2 ** 28,
  2 ** 31,
  2 ** 32,
  2 ** 53,
  1e20,
  3e38,
  1e39,
  1e308,
  -1e308,
  1e-20,
  1e-46,
  5e-324,
  NaN,
  Infinity,
];

const isBranch = (value) => typeof value === 'object' && value !== null;

function slotsOf(owner) {
  return Object.keys(owner).flatMap((key) => [{ owner, key }, ...(isBranch(owner[key]) ? slotsOf(owner[key]) : [])]);
}

/** Changes one value anywhere in `tree`, in place. With `keepTypes`, the tree still fits whatever encodes it. */
export function mutateTree(tree, random, { keepTypes = false } = {}) {
  const slots = slotsOf(tree);
  if (slots.length === 0) return tree;
  const { owner, key } = random.pick(slots);
  const old = owner[key];
  const alike = slots.filter((slot) => typeof slot.owner[slot.key] === typeof old);
  const peer = random.pick(random.oneIn(2) ? alike : alike.filter((slot) => slot.key === key));
  if (Array.isArray(owner) && random.oneIn(isBranch(old) ? 1 : 5)) {
    owner.splice(Number(key), 1, ...random.pick([[], [old, structuredClone(old)]]));
  } else if (!keepTypes && random.oneIn(4)) {
    owner[key] = random.pick([undefined, undefined, null, true, 1, 'length', [], {}, [old]]);
  } else if (typeof old === 'number' && !random.oneIn(4)) {
    owner[key] = random.pick([random.pick(NUMBERS), random.pick(NUMBERS), old + 1, old - 1]);
  } else if (typeof old === 'string' && random.oneIn(2)) {
    owner[key] = random.pick(WORDS);
  } else if (!keepTypes || !isBranch(old)) {
    owner[key] = structuredClone(peer.owner[peer.key]);
  }
  return tree;
}

/** Text that is no longer JSON stays as it is. */
export function mutateJson(bytes, random) {
  try {
    return Buffer.from(JSON.stringify(mutateTree(JSON.parse(bytes.toString()), random)));
  } catch {
    return bytes;
  }
}
