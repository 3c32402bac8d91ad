const EXTREMES = [
  0n,
  1n,
  -1n,
  -2n,
  127n,
  128n,
  255n,
  2n ** 15n,
  2n ** 16n - 1n,
  2n ** 24n,
  2n ** 28n,
  2n ** 31n - 1n,
  2n ** 31n,
  2n ** 32n,
  2n ** 53n,
  2n ** 63n - 1n,
];
const FLOATS = [NaN, Infinity, -Infinity, 0, -1, 3e38, -3e38, 1e20, 1e-20, 1e-45];
const EDGE = 128;

/** Headers and tables of contents are at the ends. */
function somewhere(bytes, random) {
  const near = random.below(Math.min(bytes.length, EDGE));
  return random.pick([near, bytes.length - 1 - near, random.below(bytes.length), random.below(bytes.length)]);
}

function overwrite(bytes, random, patch) {
  const at = somewhere(bytes, random);
  const copy = Buffer.from(bytes);
  patch.copy(copy, random.oneIn(2) ? at : at - (at % Math.min(patch.length || 1, 4)));
  return copy;
}

function stretch(bytes, random) {
  const start = somewhere(bytes, random);
  return [start, start + 1 + random.below(random.pick([4, 32, 512]))];
}

function flip(bytes, random) {
  const copy = Buffer.from(bytes);
  copy[somewhere(bytes, random)] ^= 1 << random.below(8);
  return copy;
}

function integer(bytes, random) {
  const word = Buffer.from(BigInt64Array.of(random.pick(EXTREMES)).buffer).subarray(0, random.pick([1, 2, 4, 4, 8]));
  return overwrite(bytes, random, random.oneIn(4) ? word.reverse() : word);
}

function float(bytes, random) {
  const Type = random.pick([Float32Array, Float32Array, Float64Array]);
  return overwrite(bytes, random, Buffer.from(Type.of(random.pick(FLOATS)).buffer));
}

const transplant = (bytes, random) => overwrite(bytes, random, bytes.subarray(...stretch(bytes, random)));
const truncate = (bytes, random) => bytes.subarray(0, somewhere(bytes, random));

function splice(bytes, random) {
  const [start, end] = stretch(bytes, random);
  const inserted = random.oneIn(2) ? [] : [bytes.subarray(...stretch(bytes, random))];
  return Buffer.concat([bytes.subarray(0, start), ...inserted, bytes.subarray(random.pick([start, end]))]);
}

const IN_PLACE = [flip, flip, integer, integer, integer, float, float, transplant];

/** Keeps the length, and so every offset around the bytes. */
export const mutateInPlace = (bytes, random) => (bytes.length > 0 ? random.pick(IN_PLACE)(bytes, random) : bytes);

export const mutateBytes = (bytes, random) =>
  bytes.length > 0 ? random.pick([...IN_PLACE, truncate, splice])(bytes, random) : bytes;
