import { byteAt } from './memory';

const LEAST_EXPONENT = -70;
const MOST_EXPONENT = 38;
const MOST_DIGITS: usize = 30;
const SCALES = memory.data((MOST_EXPONENT - LEAST_EXPONENT + 1) * 8, 8);
const SHIFTS = memory.data<u32>([1, 10, 100, 1000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000]);

store<f64>(SCALES, 1e-70);
for (let step = 1; step <= MOST_EXPONENT - LEAST_EXPONENT; step++) {
  store<f64>(SCALES + step * 8, load<f64>(SCALES + step * 8 - 8) * 10);
}

/** How many of eight bytes are digits, before the first that is not. */
export function countDigits(word: u64): usize {
  const values = word ^ 0x3030303030303030;
  return usize(ctz(((values + 0x7676767676767676) | values) & 0x8080808080808080) >> 3);
}

/** The value of the first 1 to 8 bytes, by summing pairs, then fours, within one register. */
export function digitsValue(word: u64, count: usize): u32 {
  const digits = (word << u64(64 - count * 8)) & 0x0f0f0f0f0f0f0f0f;
  const pairs = ((digits * (10 * 0x100 + 1)) >> 8) & 0x00ff00ff00ff00ff;
  const fours = ((pairs * (100 * 0x10000 + 1)) >> 16) & 0x0000ffff0000ffff;
  return u32((fours * (10_000 * 0x100000000 + 1)) >> 32);
}

/** Whether the error of `scanFloat`, which is far below 256 units in the last place, could change the rounding. */
function isNearTie(value: f64): bool {
  return ((u32(reinterpret<u64>(value)) - 0x10000000 + 256) & 0x1fffffff) <= 512;
}

/** Stores the 32-bit float at `start` in `to`, and returns its end. Returns 0 unless the value is beyond doubt. */
export function scanFloat(start: usize, to: usize): usize {
  const negative = byteAt(start) == 0x2d;
  let at = start + usize(negative);
  const first = at;
  let mantissa: f64 = 0;
  let digit: u32;
  for (; (digit = byteAt(at) - 0x30) < 10; at++) mantissa = mantissa * 10 + f64(digit);
  let digits = at - first;
  let exponent = 0;
  if (byteAt(at) == 0x2e) {
    at++;
    let count: usize;
    do {
      const word = load<u64>(at);
      count = countDigits(word);
      if (count == 0) break;
      mantissa = mantissa * f64(load<i32>(SHIFTS + count * 4)) + f64(i32(digitsValue(word, count)));
      at += count;
      digits += count;
      exponent -= i32(count);
    } while (count == 8);
  }
  if (digits - 1 >= MOST_DIGITS) return 0;
  if ((byteAt(at) | 0x20) == 0x65) {
    const sign = byteAt(++at);
    at += usize(sign == 0x2d) | usize(sign == 0x2b);
    const word = load<u64>(at);
    const count = countDigits(word);
    if (count - 1 >= 4) return 0;
    const power = i32(digitsValue(word, count));
    exponent += select(-power, power, sign == 0x2d);
    at += count;
    if (exponent < LEAST_EXPONENT || exponent > MOST_EXPONENT) return 0;
  }
  const value = mantissa * load<f64>(SCALES + (exponent - LEAST_EXPONENT) * 8);
  if (isNearTie(value) || value > 1e38 || (value < 1e-37 && value != 0)) return 0;
  store<u32>(to, reinterpret<u32>(f32(value)) | (u32(negative) << 31));
  return at;
}
