import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fitsFloat32, NumberScanner } from '../../src/support/number-scanner.js';

function scan(text, method = 'readFloat') {
  const scanner = new NumberScanner(Buffer.from(`9${text}`));
  return [scanner[method](1), scanner.end - 1];
}

test('up to 15 digits read exactly as Number reads them', () => {
  const numbers = fc.stringMatching(/^[-+]?(\d{1,7}\.?\d{0,8}|\.\d{1,15})([eE][-+]?\d{1,3})?$/);
  fc.assert(
    fc.property(numbers, fc.constantFrom('', ' 1', ',5', '/'), (text, rest) => {
      expect(scan(text + rest)).toEqual([Number(text), text.length]);
    }),
    { numRuns: 3000 },
  );
});

test('a 32-bit float survives being printed with any number of digits', () => {
  fc.assert(
    fc.property(
      fc.float({ noNaN: true, noDefaultInfinity: true }),
      fc.integer({ min: 9, max: 60 }),
      (value, digits) => {
        expect(Math.fround(scan(value.toPrecision(digits))[0]) + 0).toBe(value + 0);
      },
    ),
    { numRuns: 3000 },
  );
});

test.each(['', '-', '.', '+.', 'e5', '1e', '1e+', 'nan', 'inf', ' 1'])('"%s" is no number', (text) => {
  expect(scan(text)[0]).toBeNaN();
});

test('integers stop at the first other byte', () => {
  expect(['-12/3', '+7', '4294967296.5', '/'].map((text) => scan(text, 'readInteger'))).toEqual([
    [-12, 3],
    [7, 2],
    [2 ** 32, 10],
    [NaN, 0],
  ]);
});

test('fitsFloat32 agrees with rounding', () => {
  for (const value of [0, 3.4028235e38, -3.4028235e38, 3.4028236e38, 2 ** 128 - 2 ** 103, NaN, -Infinity]) {
    expect(fitsFloat32(value)).toBe(Number.isFinite(Math.fround(value)));
  }
});
