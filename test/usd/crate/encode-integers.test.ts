import { describe, expect, it } from 'vitest';
import { encodeIntegers } from '../../../src/usd/crate/encode-integers.js';

const encode = (...values: number[]) => [...encodeIntegers(Int32Array.from(values))];

describe('encodeIntegers', () => {
  it('stores the common difference, the codes, then each other difference in the fewest bytes', () => {
    // The differences are 2, 2, -128, 128, 32768, 2.
    expect(encode(2, 4, -124, 4, 32772, 32774)).toEqual([
      ...[2, 0, 0, 0],
      ...[0b10_01_00_00, 0b00_11],
      ...[0x80, 0x80, 0, 0, 0x80, 0, 0],
    ]);
  });

  it('wraps differences that overflow', () => {
    expect(encode(2 ** 31 - 1, -(2 ** 31), 1 - 2 ** 31)).toEqual([1, 0, 0, 0, 0b11, 0xff, 0xff, 0xff, 0x7f]);
  });

  it('codes a repeated value once', () => {
    expect(encode(3, 3, 3, 3, 3)).toEqual([0, 0, 0, 0, 0b01, 0, 3]);
  });

  it('stores nothing for no values', () => {
    expect(encode()).toEqual([]);
  });
});
