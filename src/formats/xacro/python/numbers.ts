// Numbers to and from decimal text. Python rounds the exact binary value, with ties to even; toFixed does not.
import { raise, reserveBits } from './limits.js';

const DIGITS = String.raw`\d+(?:_\d+)*`;
export const DECIMAL = String.raw`(?:${DIGITS}(?:\.(?:${DIGITS})?)?|\.${DIGITS})(?:[eE][+-]?${DIGITS})?`;
const FLOAT = new RegExp(`^[+-]?${DECIMAL}$`);
const BASE_PREFIXES = new Map(Object.entries({ '0x': 16, '0o': 8, '0b': 2 }));

export const magnitude = (value: bigint): bigint => (value < 0n ? -value : value);
export const isNegative = (value: number): boolean => value < 0 || Object.is(value, -0);

export function bitLength(value: bigint): number {
  return value === 0n ? 0 : magnitude(value).toString(2).length;
}

export function parseFloatText(source: string): number | undefined {
  const text = source.trim();
  if (FLOAT.test(text)) return Number(text.replaceAll('_', ''));
  if (/^[+-]?inf(inity)?$/i.test(text)) return text.startsWith('-') ? -Infinity : Infinity;
  return /^[+-]?nan$/i.test(text) ? NaN : undefined;
}

/** Base 0 takes the base from the prefix, as a literal does. */
export function parseIntText(source: string, base = 10): bigint | undefined {
  const text = source.trim().toLowerCase();
  let digits = text.replace(/^[+-]/, '');
  const prefixed = BASE_PREFIXES.get(digits.slice(0, 2));
  if (prefixed !== undefined && (base === 0 || base === prefixed)) digits = digits.slice(2).replace(/^_/, '');
  else if (base === 0 && /^0.*[1-9]/.test(digits)) return undefined;
  const radix = base || (prefixed ?? 10);
  if (!/^[\da-z]+(_[\da-z]+)*$/.test(digits)) return undefined;
  const places = Array.from(digits.replaceAll('_', ''), (digit) => parseInt(digit, radix));
  if (places.some(Number.isNaN)) return undefined;
  reserveBits(places.length * Math.log2(radix));
  const value = places.reduce((sum, place) => sum * BigInt(radix) + BigInt(place), 0n);
  return text.startsWith('-') ? -value : value;
}

export function floatToInt(value: number): bigint {
  return Number.isFinite(value) ? BigInt(Math.trunc(value)) : raise(`cannot convert ${floatRepr(value)} to an integer`);
}

/** The size of a finite number times 10 ** `places`, rounded. */
export function scaled(value: number | bigint, places: number): bigint {
  reserveBits(Math.abs(places) * 4);
  let denominator = 1n;
  let whole = value;
  for (; typeof whole === 'number' && !Number.isInteger(whole); whole *= 2) denominator *= 2n;
  const numerator = magnitude(BigInt(whole)) * 10n ** BigInt(Math.max(places, 0));
  denominator *= 10n ** BigInt(Math.max(-places, 0));
  const quotient = numerator / denominator;
  const excess = 2n * (numerator % denominator) - denominator;
  return excess > 0n || (excess === 0n && quotient % 2n === 1n) ? quotient + 1n : quotient;
}

/** Without the sign. */
export function fixed(value: number, places: number): string {
  const digits = String(scaled(value, places)).padStart(places + 1, '0');
  return places === 0 ? digits : `${digits.slice(0, -places)}.${digits.slice(-places)}`;
}

/** The first `count` significant digits, and the power of ten of the first. */
export function significant(value: number, count: number): [digits: string, exponent: number] {
  const exponent = Number(value.toExponential(40).split('e')[1]);
  const digits = String(scaled(value, count - 1 - exponent)).padEnd(count, '0');
  return [digits.slice(0, count), exponent + digits.length - count];
}

export function exponentSuffix(exponent: number): string {
  return `e${exponent < 0 ? '-' : '+'}${String(Math.abs(exponent)).padStart(2, '0')}`;
}

export function floatRepr(value: number): string {
  if (Number.isNaN(value)) return 'nan';
  if (isNegative(value)) return `-${floatRepr(-value)}`;
  if (value === Infinity) return 'inf';
  if (value === 0 || (value >= 1e-4 && value < 1e16)) return Number.isInteger(value) ? `${value}.0` : String(value);
  const [mantissa, exponent] = value.toExponential().split('e');
  return mantissa + exponentSuffix(Number(exponent));
}
