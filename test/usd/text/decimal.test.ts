import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { MAX_DECIMAL_LENGTH, printDouble, printFloat, printInteger } from '../../../src/usd/text/decimal.js';

function printed(print: typeof printFloat, value: number) {
  const out = Buffer.alloc(MAX_DECIMAL_LENGTH);
  return out.toString('latin1', 0, print(out, 0, value));
}

describe('decimals', () => {
  it.each([
    [0.1, '0.1'],
    [-12.5, '-12.5'],
    [-0, '0'],
    [1e-6, '0.000001'],
    [1e-7, '1e-7'],
    [1e14, '100000000000000'],
    [1.5e15, '1.5e15'],
    [Infinity, 'inf'],
    [-Infinity, '-inf'],
    [NaN, 'nan'],
  ])('prints %d as %s in both precisions', (value, text) => {
    expect(printed(printFloat, Math.fround(value))).toBe(text);
    expect(printed(printDouble, value)).toBe(text);
  });

  it('prints a float that reads back, and with one digit fewer would not', () => {
    const bits = fc.noBias(fc.integer({ min: 1, max: 0x7f7fffff }));
    fc.assert(
      fc.property(bits, (pattern) => {
        const [value] = new Float32Array(Uint32Array.of(pattern).buffer);
        const text = printed(printFloat, value);
        const digits = text.replace(/e.*|\./g, '').replace(/^0+|0+$/g, '').length;
        const readsBack = (decimal: string) => Math.fround(Number(decimal)) === value;
        return readsBack(text) && (digits === 1 || !readsBack(value.toPrecision(digits - 1)));
      }),
      { numRuns: 50_000, seed: 1 },
    );
  });

  it('prints a double that reads back', () => {
    const doubles = fc.double({ noNaN: true, noDefaultInfinity: true });
    fc.assert(fc.property(doubles, (value) => Number(printed(printDouble, value)) === value));
    expect(printed(printDouble, -0.0000012345678901234567)).toBe('-0.0000012345678901234567');
  });

  it.each([0, 9, 10, -(2 ** 31), 2 ** 32 - 1])('prints the integer %i', (value) => {
    expect(printed(printInteger, value)).toBe(String(value));
  });
});
