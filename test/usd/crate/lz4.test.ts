import fc from 'fast-check';
import { compressSync, uncompressSync } from 'lz4-napi';
import { describe, expect, it } from 'vitest';
import { compressBlock, decompressBlock } from '../../../src/usd/crate/lz4.js';

function noise(length: number, seed = 1) {
  return Uint8Array.from({ length }, () => (seed = (Math.imul(seed, 1664525) + 1013904223) | 0) >>> 24);
}

/** Where each match starts and ends in the uncompressed data. */
function matchesOf(block: Uint8Array) {
  const matches = [];
  let at = 0;
  const readLength = (length: number) => {
    for (let more = length === 15; more; more = block[at++] === 255) length += block[at];
    return length;
  };
  for (let position = 0; ;) {
    const token = block[at++];
    const literals = readLength(token >> 4);
    at += literals;
    if (at >= block.length) return matches;
    at += 2;
    const start = position + literals;
    position = start + readLength(token & 15) + 4;
    matches.push({ start, end: position });
  }
}

function expectValidBlock(input: Uint8Array) {
  const block = compressBlock(input);
  const size = Buffer.alloc(4);
  size.writeUInt32LE(input.length);
  expect(uncompressSync(Buffer.concat([size, block])).equals(input)).toBe(true);
  const theirs = compressSync(Buffer.from(input)).subarray(4);
  expect(Buffer.compare(decompressBlock(theirs, input.length), input)).toBe(0);
  // Not every decoder enforces the end-of-block rules, but the one in OpenUSD does.
  const last = matchesOf(block).at(-1);
  if (last) {
    expect(input.length - last.start).toBeGreaterThanOrEqual(12);
    expect(input.length - last.end).toBeGreaterThanOrEqual(5);
  }
  return block;
}

describe('compressBlock', () => {
  it('writes blocks that another decoder restores', () => {
    const piece = fc.oneof(
      fc.uint8Array({ maxLength: 600, size: 'max' }),
      fc.uint8Array({ max: 2, maxLength: 200, size: 'max' }),
      fc
        .tuple(fc.uint8Array({ minLength: 1, maxLength: 20 }), fc.nat(1500))
        .map(([pattern, length]) => Uint8Array.from({ length }, (_, i) => pattern[i % pattern.length])),
    );
    fc.assert(
      fc.property(fc.array(piece), (pieces) => void expectValidBlock(Buffer.concat(pieces))),
      { numRuns: 2000 },
    );
  });

  it('handles every run and literal length around the length-byte limits', () => {
    for (let length = 0; length < 560; length++) {
      expectValidBlock(new Uint8Array(length));
      expectValidBlock(noise(length));
      expectValidBlock(Buffer.concat([noise(length), new Uint8Array(40)]));
    }
  });

  it.each([
    [65_535, true],
    [65_536, false],
  ])('at a distance of %i, uses a repeat: %s', (distance, isUsed) => {
    const text = noise(200);
    const block = expectValidBlock(Buffer.concat([text, new Uint8Array(distance - text.length), text]));
    expect(matchesOf(block).some(({ end }) => end > distance + 100)).toBe(isUsed);
  });

  it('fits incompressible data', () => {
    expectValidBlock(noise(300_000));
  });

  it('compresses about as well as lz4-napi', () => {
    const names = Buffer.from(Array.from({ length: 20_000 }, (_, i) => `link_${i % 97}_joint_${i}`).join('\0'));
    expect(expectValidBlock(names).length).toBeLessThan(compressSync(names).length * 1.05);
  });
});
