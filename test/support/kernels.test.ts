import { spawnSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { FORMATS, writeRing } from '../../bench/meshes/files.js';
import { readFileSync } from 'node:fs';
import { readCollada } from '../../src/formats/collada/read.js';
import { readObj } from '../../src/formats/obj/read.js';
import { readStl } from '../../src/formats/stl/read.js';
import { PlainScanner } from '../../src/support/kernels.js';
import { runMeshReader } from '../formats/mesh-context.js';
import { folder } from '../helpers.js';

const READERS = { obj: readObj, dae: readCollada, stl: readStl };

/** The float that the kernel reads, or undefined if it leaves it to the full parser. */
function scanFloat(text) {
  const scanner = PlainScanner.over(Buffer.from(`${text} `));
  const value = new Float32Array(1);
  scanner.scan('scanFloats', 0);
  return scanner.copy(0, value, 0) === 1 ? value[0] : undefined;
}

test('ordinary floats are read, and rounded as Number rounds them', () => {
  for (const text of ['0', '-0', '1.', '.5', '-1.250000e+02', '1E-3', '1.224647e-17', '0.00012345678901234567']) {
    expect(scanFloat(text)).toBe(Math.fround(Number(text)));
  }
  fc.assert(
    fc.property(fc.stringMatching(/^-?\d{0,12}\.?\d{0,22}([eE][-+]?\d{0,2})?$/), (text) => {
      expect([undefined, Math.fround(Number(text))]).toContain(scanFloat(text));
    }),
    { numRuns: 2000 },
  );
});

test('a float halfway between two others, out of range or malformed is left to the full parser', () => {
  const texts = ['16777217', '1.00000005960464477539', '1e39', '1e-40', '1e', '-', '.', '1,5', '1-2', '0x1', 'nan'];
  expect(texts.map(scanFloat)).toEqual(texts.map(() => undefined));
});

/** What a reader gives or throws, with each array as its bytes. */
async function outcome(name, bytes) {
  const result = await runMeshReader(READERS[name.slice(-3)], name, bytes).catch(
    (error) => error.diagnostics ?? error.stack,
  );
  return JSON.stringify(result, (_, value) =>
    ArrayBuffer.isView(value)
      ? Buffer.from(value.buffer, value.byteOffset, value.byteLength).toString('base64')
      : value,
  );
}

async function expectSameWithoutKernels(name, bytes) {
  const withKernels = await outcome(name, bytes);
  const spy = vi.spyOn(PlainScanner, 'over').mockReturnValue(undefined);
  const without = await outcome(name, bytes);
  spy.mockRestore();
  expect(withKernels).toBe(without);
}

function ring(format, triangles) {
  const path = folder()(format.file);
  writeRing(path, format, triangles);
  return readFileSync(path, 'latin1');
}

const TEXT_FORMATS = FORMATS.filter(({ name }) => name !== 'binary STL');

test.each(TEXT_FORMATS)(
  '$name of several windows gives the same result with and without the kernels',
  async (format) => {
    const text = ring(format, 2500);
    const scan = vi.spyOn(PlainScanner.prototype, 'scan');
    await expectSameWithoutKernels(format.file, text);
    // The kernels did the work, in long stretches.
    expect(scan.mock.calls.length).toSatisfy((calls) => calls > 2 && calls < 50);
  },
);

test.each(TEXT_FORMATS)('damaged $name gives the same result or error with and without the kernels', async (format) => {
  const text = ring(format, 18);
  const pieces = [
    '',
    ' ',
    '\t',
    '\r',
    '\n',
    '\0',
    '/',
    '//',
    '-',
    '+',
    '.',
    'e',
    '0',
    '999999999',
    '#',
    '\\\n',
    ' 1',
    'end',
    'é',
  ];
  await fc.assert(
    fc.asyncProperty(fc.noBias(fc.nat(text.length)), fc.nat(3), fc.constantFrom(...pieces), (at, cut, piece) =>
      expectSameWithoutKernels(format.file, text.slice(0, at) + piece + text.slice(at + cut)),
    ),
    { numRuns: Number(process.env.SIMKILN_SEEDS ?? 100) },
  );
});

test('two files can take turns in the window', () => {
  const [first, second] = ['1 2 ', '3 4 '].map((text) => PlainScanner.over(Buffer.from(text)));
  const values = new Int32Array(5);
  let count = 0;
  for (const [scanner, at] of [
    [first, 0],
    [second, 0],
    [first, 2],
  ]) {
    scanner.scan('scanIntegers', at);
    count = scanner.copy(0, values, count);
  }
  expect([...values]).toEqual([1, 2, 3, 4, 2]);
});

test('the command works without WebAssembly', () => {
  const inspect = (...flags) =>
    spawnSync(process.execPath, [...flags, 'bin/run.js', 'inspect', 'fixtures/meshes/mug.obj', '--json'], {
      encoding: 'utf8',
    });
  expect(inspect('--jitless')).toMatchObject({ status: 0, stdout: inspect().stdout });
});
