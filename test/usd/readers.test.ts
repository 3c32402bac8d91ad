import { readFileSync } from 'node:fs';
import { crc32, deflateRawSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { Diagnostics, SimkilnError } from '../../src/support/diagnostics.js';
import { writeUsdc } from '../../src/usd/crate/write.js';
import { bitsOfHalf, halfFromBits, roundToHalf } from '../../src/usd/half.js';
import { readLayer } from '../../src/usd/read-layer.js';
import { readZip, writeZip } from '../../src/usd/zip.js';
import { errorsOf } from '../helpers.js';

const read = (content, diagnostics = new Diagnostics()) =>
  readLayer({ path: '/a.usd', bytes: Buffer.from(content) }, diagnostics);
/** The statement is on line 4. */
const inPrim = (statement) => `#usda 1.0\ndef "A"\n{\n${statement}\n}\n`;
const fixture = (name) => readFileSync(`fixtures/usd/layers/${name}.usda`);

/** Whether it fails as bad input should. Any other exception passes through. */
function isRefused(content) {
  try {
    read(content);
    return false;
  } catch (error) {
    if (!(error instanceof SimkilnError)) throw error;
    return error.diagnostics[0].file.startsWith('/a.usd');
  }
}

describe('text', () => {
  it.each([
    ['float3 a = (1, 2)', 'in the 3 numbers of a float3, but found ")"'],
    ['float3 a = (1, 2, 3, 4)', 'in the 3 numbers of a float3'],
    ['float[] a = [1 2]', 'Expected "," or "]", but found "2]"'],
    ['float[] a = 1', 'Expected "["'],
    ['float a = one', 'Expected a number, but found "one"'],
    ['int a = 2147483648', '2147483648 is outside the range of int'],
    ['uchar[] a = [1, -1]', '-1 is outside the range of uchar'],
    ['bool a = maybe', '"maybe" is neither true nor false'],
    ['string a = "open', 'quote is never closed'],
    ['asset a = @open', 'closing "@" is missing'],
    ['/* open', 'comment is never closed'],
    ['rel a = </B c>', '</B c> is not a valid path'],
    ['rel a = <../../B>', 'not a valid path'],
    ['float a; double a', '"a" is a double here, but a float on line 4'],
    ['prepend float a = 1', 'applies to relationships and connections'],
    ['float a.samples = {}', 'not a part of an attribute'],
    ['def "1st" {}', 'not a valid prim name'],
    ['def "B" {} over "B" {}', '"B" is already on line 4'],
    ['def "B" (append kind = "x") {}', 'does not apply to kind'],
    ['def "B" (unknown = [(1, 2]) {}', 'Expected ")"'],
    ['def "B" (variants = { int a = 1 }) {}', 'is not a string'],
  ])('names the line of a fault (%#)', async (statement, message) => {
    expect(await errorsOf(() => read(inPrim(statement)))).toMatchObject([
      { code: 'malformed-usd', file: '/a.usd', line: 4, message: expect.stringContaining(message) },
    ]);
  });

  it.each([
    ['', 'is empty'],
    ['<robot/>', 'not a USD layer'],
    ['#usda 2.0', 'first line must be'],
    ['#usda 1.0\ndef "A" {\n', 'ends inside "A", from line 2'],
    ['#usda 1.0\ndef "A" {\nint[] a = [1,', 'ends where a number should be'],
  ])('says what is wrong with %j', (content, message) => {
    expect(() => read(content)).toThrow(message);
  });

  it.each([
    ['float7 a = (1, 2) (doc = "x")', '"float7" is not a USD value type'],
    ['int[] a = edit [append 3]', 'array edit on "a" is not applied'],
    ['float a = AnimationBlock', 'animation block on "a" is not applied'],
    ['float a (displayUnit = mm; interpolation = "odd")', 'interpolation = "odd" is not valid'],
  ])('warns of %s, and reads on', (statement, message) => {
    const diagnostics = new Diagnostics();
    const [prim] = read(inPrim(`${statement}\nint b = 1`), diagnostics).prims;
    expect(diagnostics.list).toMatchObject([
      { severity: 'warning', line: 4, message: expect.stringContaining(message) },
    ]);
    expect(prim.properties.at(-1)).toEqual({ kind: 'attribute', name: 'b', typeName: 'int', value: 1, line: 5 });
  });

  it('refuses every cut inside a prim', () => {
    const text = fixture('grammar');
    for (let end = text.indexOf('def Xform') + 1; end < text.lastIndexOf('}'); end += 3) {
      expect(isRefused(text.subarray(0, end)), `cut at ${end}`).toBe(true);
    }
  });

  it('reads Windows line ends, a byte-order mark and UTF-16', () => {
    const text = inPrim('# comment\nfloat[] a = [1,\n2]\nint b');
    const windows = `\ufeff${text.replaceAll('\n', '\r\n')}`;
    expect(read(windows)).toEqual(read(text));
    expect(read(Buffer.from(windows, 'utf16le'))).toEqual(read(text));
  });
});

describe('crate', () => {
  const layer = read(fixture('edits'));
  const ramp = Array.from({ length: 64 }, (_, i) => i * i);
  layer.prims[1].properties.push(
    { kind: 'attribute', name: 'whole', typeName: 'int[]', value: ramp },
    { kind: 'attribute', name: 'few', typeName: 'float[]', value: ramp.map((square) => (square % 3) / 10) },
  );
  const crate = writeUsdc(layer);

  it('refuses every truncation', () => {
    expect(isRefused(crate)).toBe(false);
    for (let end = 0; end < crate.length; end += 3)
      expect(isRefused(crate.subarray(0, end)), `cut at ${end}`).toBe(true);
  });

  it('reads or refuses a file with any one byte changed, and never crashes', () => {
    const outcomes = Array.from(crate, (byte, at) => isRefused(crate.with(at, byte ^ [0xff, 0x01, 0x40][at % 3])));
    expect(outcomes.filter(Boolean).length).toBeGreaterThan(crate.length / 3);
  });

  it.each([3, 17])('names version 0.%i as one that it does not read', (minor) => {
    expect(() => read(crate.with(9, minor))).toThrow(`crate version 0.${minor}.0, and only 0.4 to 0.16`);
  });
});

it('reads prims that nest deeper than the call stack', () => {
  const depth = 10_000;
  const fromText = read(`#usda 1.0\n${'def "a" {'.repeat(depth)}${'}'.repeat(depth)}`);
  let found = 0;
  for (let [prim] = read(writeUsdc(fromText)).prims; prim; [prim] = prim.children) found++;
  expect(found).toBe(depth);
});

describe('packages', () => {
  const text = Buffer.from(inPrim('int a = 1'));
  const pack = (files) => Buffer.from(writeZip(new Map(Object.entries(files))));

  it('aligns files whatever the length of their names', () => {
    const files = Object.fromEntries(Array.from({ length: 70 }, (_, i) => [`é${'x'.repeat(i)}`, text.subarray(i % 5)]));
    const bytes = new Uint8Array(pack(files));
    const entries = readZip({ path: '/a.usdz', bytes });
    expect([...entries]).toEqual(Object.entries(files));
    for (const entry of entries.values()) expect(entry.byteOffset % 64).toBe(0);
  });

  it('reads a layer that an ordinary zip tool has compressed', () => {
    const zip = pack({ 'a.usda': deflateRawSync(text) });
    const header = zip.indexOf('PK\x01\x02');
    zip.writeUInt16LE(8, header + 10);
    zip.writeUInt32LE(crc32(text), header + 16);
    zip.writeUInt32LE(text.length, header + 24);
    expect(read(zip)).toEqual(read(text));
    zip.writeUInt32LE(2 ** 31, header + 24);
    expect(() => read(zip)).toThrow('unpacks to more than 128 MiB');
  });

  it('names the file inside the package', () => {
    expect(() => read(pack({ 'a.usda': Buffer.from(inPrim('?')) }))).toThrow('/a.usd[a.usda]:4:');
    expect(() => read(pack({ 'a.png': text, 'a.usda': text }))).toThrow('does not start with a USD layer');
    expect(() => read(pack({}))).toThrow('does not start with a USD layer');
  });

  it('opens a package inside a package, up to a depth', () => {
    const nest = (depth, layer) =>
      depth === 1 ? pack({ 'a.usda': layer }) : pack({ 'b.usdz': nest(depth - 1, layer) });
    expect(read(nest(8, text))).toEqual(read(text));
    expect(() => read(nest(2, Buffer.from(inPrim('?'))))).toThrow('/a.usd[b.usdz[a.usda]]:4:');
    expect(() => read(nest(9, text))).toThrow('nested more than 8 deep');
  });

  it('refuses a truncated or changed package', () => {
    const zip = pack({ 'a.usda': text });
    for (let end = 0; end < zip.length; end++) expect(isRefused(zip.subarray(0, end))).toBe(true);
    const changed = Array.from(zip, (byte, at) => isRefused(Uint8Array.from(zip).with(at, byte ^ 0xff)));
    expect(changed.slice(64, 64 + text.length)).not.toContain(false);
  });
});

it('gives every half the bits that it came from', () => {
  const numbers = Array.from({ length: 2 ** 16 }, (_, bits) => bits).filter(
    (bits) => !Number.isNaN(halfFromBits(bits)),
  );
  expect(numbers.filter((bits) => bitsOfHalf(roundToHalf(halfFromBits(bits))) !== bits)).toEqual([]);
  expect([0x3c00, 0xc000, 0x0001, 0x7bff].map(halfFromBits)).toEqual([1, -2, 2 ** -24, 65504]);
});
