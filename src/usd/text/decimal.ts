// Each `print` function puts the shortest decimal that reads back as the same number, straight into a byte array, and
// returns the position after it. As in OpenUSD, numbers below 1e-6 or from 1e15 up get an exponent.

/** No number takes more bytes than this. */
export const MAX_DECIMAL_LENGTH = 25;

const MINUS = 0x2d;
const POINT = 0x2e;
const ZERO = 0x30;
const LETTER_E = 0x65;

const POWERS_OF_TEN = Float64Array.from({ length: 56 }, (_, exponent) => Number(`1e${exponent}`));
const MAX_EXACT_POWER = 22;
const MAX_EXACT_FLOAT = 2 ** 24;
const MIN_NORMAL_FLOAT = 2 ** -126;
const ROUNDING_MARGIN = 2 ** -50;

export function printInteger(out: Uint8Array, at: number, value: number): number {
  if (value < 0) out[at++] = MINUS;
  const magnitude = Math.abs(value);
  return printDigits(out, at, magnitude, countDigits(magnitude));
}

export function printDouble(out: Uint8Array, at: number, value: number): number {
  if ((value | 0) === value) return printInteger(out, at, value);
  const text = formatDouble(value);
  for (let i = 0; i < text.length; i++) out[at++] = text.charCodeAt(i);
  return at;
}

export function formatDouble(value: number): string {
  if (Math.abs(value) < 1e15) return String(value);
  if (Number.isFinite(value)) return value.toExponential().replace('+', '');
  return Number.isNaN(value) ? 'nan' : value > 0 ? 'inf' : '-inf';
}

const scratch = Buffer.alloc(MAX_DECIMAL_LENGTH);

export function formatFloat(value: number): string {
  if (Number.isInteger(value) && Math.abs(value) <= MAX_EXACT_FLOAT) return String(value);
  return scratch.toString('latin1', 0, printFloat(scratch, 0, value));
}

/** `value` must be exact in single precision. */
export function printFloat(out: Uint8Array, at: number, value: number): number {
  if (value === 0 || !Number.isFinite(value)) return printDouble(out, at, value);
  if (value < 0) out[at++] = MINUS;
  const magnitude = Math.abs(value);

  // At most one decimal of six digits reads back as a given normal float, so any shorter one is found with it.
  // Nine digits always suffice.
  let exponent = Math.floor(Math.log10(magnitude)) - (magnitude < MIN_NORMAL_FLOAT ? 0 : 5);
  let digits = digitsThatReadBack(magnitude, exponent);
  while (digits === 0) digits = digitsThatReadBack(magnitude, --exponent);
  for (; digits % 10 === 0; exponent++) digits = (digits / 10) | 0;
  return printScaled(out, at, digits, exponent);
}

/** The integer nearest to `float / 10^exponent` that reads back as `float`, or 0 if none does. */
function digitsThatReadBack(float: number, exponent: number): number {
  const scaled = timesPowerOfTen(float, -exponent);
  const below = Math.floor(scaled);
  const excess = scaled - below;
  if (excess < 0.5 || (excess === 0.5 && below % 2 === 0)) {
    if (readsBack(below, exponent, float)) return below;
  }
  // The gap above a power of two is the wider one, so the farther neighbour can be the only one that fits.
  return readsBack(below + 1, exponent, float) ? below + 1 : 0;
}

function readsBack(digits: number, exponent: number, float: number): boolean {
  const parsed = timesPowerOfTen(digits, exponent);
  if (Math.abs(exponent) <= MAX_EXACT_POWER) return Math.fround(parsed) === float;
  // The power is inexact here, so `parsed` may be a last bit away from what a parser gets.
  return Math.fround(parsed * (1 - ROUNDING_MARGIN)) === float && Math.fround(parsed * (1 + ROUNDING_MARGIN)) === float;
}

function timesPowerOfTen(value: number, exponent: number): number {
  return exponent < 0 ? value / POWERS_OF_TEN[-exponent] : value * POWERS_OF_TEN[exponent];
}

/** Prints `digits * 10^exponent`. */
function printScaled(out: Uint8Array, at: number, digits: number, exponent: number): number {
  const count = countDigits(digits);
  const wholeCount = count + exponent;
  if (wholeCount < -5 || wholeCount > 15) {
    at = count === 1 ? printDigits(out, at, digits, 1) : printWithPoint(out, at, digits, count, 1);
    out[at++] = LETTER_E;
    return printInteger(out, at, wholeCount - 1);
  }
  if (exponent >= 0) return printDigits(out, printDigits(out, at, digits, count), 0, exponent);
  return wholeCount > 0
    ? printWithPoint(out, at, digits, count, wholeCount)
    : printWithPoint(out, at, digits, 1 - exponent, 1);
}

function printWithPoint(out: Uint8Array, at: number, digits: number, count: number, wholeCount: number): number {
  const end = printDigits(out, at + 1, digits, count);
  for (let i = at; i < at + wholeCount; i++) out[i] = out[i + 1];
  out[at + wholeCount] = POINT;
  return end;
}

/** Pads with leading zeros to `count` digits. */
function printDigits(out: Uint8Array, at: number, digits: number, count: number): number {
  let rest = digits >>> 0;
  for (let i = at + count - 1; i >= at; i--) {
    const higher = (rest / 10) >>> 0;
    out[i] = ZERO + rest - higher * 10;
    rest = higher;
  }
  return at + count;
}

function countDigits(value: number): number {
  let count = 1;
  while (value >= POWERS_OF_TEN[count]) count++;
  return count;
}
