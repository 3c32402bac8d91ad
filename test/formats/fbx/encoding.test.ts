import { describe, expect, it } from 'vitest';
import { ascii, binary, geometry, lineOf, node, object, read, record, refusal, scene, shown } from './build.js';

const TRIANGLE = '0,0,0 1,0,0 0,1,0';
const ENCODINGS = [
  ['text', ascii],
  ['text with a byte order mark and CRLF', (records) => `\uFEFF${ascii(records).replaceAll('\n', '\r\n')}`],
  ['binary', binary],
  ['uncompressed binary', (records) => binary(records, { compressed: false })],
  ['binary with 64-bit offsets', (records) => binary(records, { version: 7500 })],
  ['big-endian binary', (records) => binary(records, { bigEndian: true })],
];

describe.each(ENCODINGS)('FBX as %s', (_, encode) => {
  it('gives the mesh and its name', async () => {
    const file = await read(encode(scene({ nodes: [object('Model', 2, 'Träger; {1}', 'Mesh')] })));
    expect(file.meshes.map((mesh) => [mesh.name, shown(mesh)])).toEqual([['Träger; {1}', TRIANGLE]]);
    expect(file.diagnostics).toEqual([]);
  });

  it('tells apart identifiers that a double does not', async () => {
    const [a, b] = [2n ** 60n, 2n ** 60n + 1n];
    const nodes = [node(a), node(b, { 'Lcl Translation': [0, 0, 5] })];
    const { meshes } = await read(encode(scene({ nodes, placed: [[1, b]] })));
    expect(meshes.map(shown)).toEqual(['0,0,5 1,0,5 0,1,5']);
  });

  it('is refused wherever it is cut', async () => {
    const whole = Buffer.from(encode(scene()));
    const end = whole.length - 3;
    for (let length = 0; length < end; length++) {
      const cut = whole.subarray(0, length);
      expect(await refusal(cut), `${length} bytes`).toMatchObject({
        code: 'mesh-invalid',
        message: expect.stringMatching(/truncated|incomplete|no FBX header/),
        file: '/assets/part.fbx',
        hint: expect.any(String),
      });
    }
  });

  it.each([
    [{ indices: [0, 1, ~4] }, /uses vertex 4, but there are 4/],
    [{ vertices: [0, 0, 0, 1] }, /4 coordinates/],
    [{ vertices: [0, 0, 0, 1, 0, 0, NaN, 0, 0] }, /vertex 2 of "shape" is not finite/],
  ])('is refused with the geometry %j', async (parts, message) => {
    expect((await refusal(encode(scene({ shape: geometry(parts) })))).message).toMatch(message);
  });

  it('is refused when records nest without end', async () => {
    const deep = Array.from({ length: 70 }).reduce((inner) => record('A', [], [inner]), record('A'));
    expect((await refusal(encode([...scene(), deep]))).message).toMatch(/nest over 64 deep/);
  });
});

describe('malformed FBX', () => {
  it.each([
    ['text', ascii(scene(), 6100)],
    ['binary', binary(scene(), { version: 6100 })],
    ['binary of another layout', binary(scene(), { version: 6100 }).fill(255, 27)],
  ])('says how to export version 6 %s again', async (_, content) => {
    expect(await refusal(content)).toMatchObject({
      code: 'unsupported-format',
      message: 'FBX version 6.1 is not supported',
      hint: expect.stringContaining('FBX 2011 or later'),
    });
  });

  it('reads a record whose end is left at zero', async () => {
    const bytes = binary(scene());
    bytes.writeUInt32LE(0, bytes.indexOf('Vertices') - 13);
    expect((await read(bytes)).meshes.map(shown)).toEqual([TRIANGLE]);
  });

  it('refuses another format', async () => {
    expect((await refusal('solid part\nendsolid\n')).message).toMatch(/no FBX header/);
  });

  it.each([
    ['a: 0,1,-3', 'a: 0,one,-3', /"one.*" stands where a number should be/],
    ['a: 0,1,-3', 'a: 0,1,-3,2', /does not hold the 3 numbers/],
    ['"", 100', '"", "big"', /"UnitScaleFactor" is not a finite number/],
    ['Connections:', 'Connections', /stands where the name of a record should be/],
  ])('gives the line where %s became %s', async (before, after, message) => {
    const text = ascii(scene());
    const found = await refusal(text.replace(before, after));
    expect(found).toMatchObject({ message: expect.stringMatching(message), line: lineOf(text, before) });
  });

  it.each([
    ['its type', 0, /unknown type/],
    ['its length', 1, /shorter than it declares/],
    ['its encoding', 5, /unknown encoding/],
    ['its stream', 15, /does not unpack/],
  ])('gives the byte of an array with damage to %s', async (_, offset, message) => {
    const bytes = binary(scene());
    const start = bytes.indexOf('Vertices') + 'Vertices'.length;
    bytes[start + offset] = 0x7f;
    const found = await refusal(bytes);
    expect(found.message).toMatch(message);
    expect(found.message).toContain(`at byte ${start}`);
  });

  it('does not unpack an array that declares gigabytes', async () => {
    const bytes = binary(scene());
    bytes.writeUInt32LE(2 ** 31, bytes.indexOf('Vertices') + 'Vertices'.length + 1);
    expect((await refusal(bytes)).message).toMatch(/unpacks to more than/);
  });
});
