// IEEE 754 numbers of 16 bits, which Node 20 has no array for.

const MIN_EXPONENT = -14;
const FRACTION_BITS = 10;
const LARGEST = 65504;

export function halfFromBits(bits: number): number {
  const exponent = (bits >> FRACTION_BITS) & 0x1f;
  const fraction = bits & 0x3ff;
  const sign = bits & 0x8000 ? -1 : 1;
  if (exponent === 0x1f) return fraction === 0 ? sign * Infinity : NaN;
  const significand = exponent === 0 ? fraction : fraction + 0x400;
  return sign * significand * 2 ** (Math.max(exponent - 15, MIN_EXPONENT) - FRACTION_BITS);
}

/** To the nearest half, and to the even one of two. */
export function roundToHalf(value: number): number {
  const magnitude = Math.abs(Math.fround(value));
  if (!Number.isFinite(magnitude)) return Math.fround(value);
  const step = 2 ** (exponentOf(magnitude) - FRACTION_BITS);
  const steps = magnitude / step;
  const rounded = (steps % 2 === 0.5 ? Math.floor(steps) : Math.round(steps)) * step;
  return Math.sign(value) * (rounded > LARGEST ? Infinity : rounded);
}

/** `half` has been through `roundToHalf`. */
export function bitsOfHalf(half: number): number {
  if (Number.isNaN(half)) return 0x7e00;
  const sign = half < 0 || Object.is(half, -0) ? 0x8000 : 0;
  if (!Number.isFinite(half)) return sign | 0x7c00;
  const exponent = exponentOf(Math.abs(half));
  // The leading 1 of a normal number carries into the exponent.
  return sign | (((exponent - MIN_EXPONENT) << FRACTION_BITS) + Math.abs(half) * 2 ** (FRACTION_BITS - exponent));
}

function exponentOf(magnitude: number): number {
  return Math.max(Math.floor(Math.log2(magnitude)), MIN_EXPONENT);
}
