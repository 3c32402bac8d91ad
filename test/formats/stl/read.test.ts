import { describe, expect, test } from 'vitest';
import { readStl } from '../../../src/formats/stl/read.js';
import { atCorners, rounded, tetrahedron, volume } from '../../geometry/surface.js';
import { meshReaderError, runMeshReader } from '../mesh-context.js';

const CORNERS = atCorners(tetrahedron());
const FACES = [0, 3, 6, 9].map((first) => CORNERS.slice(first, first + 3));
const read = (content) => runMeshReader(readStl, 'part.stl', content);
const refusal = (content) => meshReaderError(readStl, 'part.stl', content);

function binary({ header = '', count = 4, attributes = [0, 0, 0, 0], faces = FACES } = {}) {
  const bytes = Buffer.alloc(84 + 50 * faces.length);
  bytes.write(header, 'latin1');
  bytes.writeUInt32LE(count, 80);
  faces.forEach((face, index) => {
    [NaN, 0, 0, ...face.flat()].forEach((value, at) => bytes.writeFloatLE(value, 84 + index * 50 + at * 4));
    bytes.writeUInt16LE(attributes[index], 84 + index * 50 + 48);
  });
  return bytes;
}

function ascii(name = 'tip') {
  const facet = (face) =>
    `facet normal 0 0 0\n outer loop\n${face.map((point) => `  vertex ${point.join(' ')}\n`).join('')} endloop\nendfacet\n`;
  return `solid ${name}\n${FACES.map(facet).join('')}endsolid ${name}\n`;
}

test.each(
  Object.entries({
    binary: binary(),
    'binary that starts with "solid"': binary({ header: 'solid tip\n facet normal' }),
    'binary with a wide header': binary({ header: 's\0o\0l\0i\0d\0' }),
    'binary with trailing bytes': Buffer.concat([binary({ header: 'solid'.padEnd(80) }), Buffer.from('\r\n')]),
    ascii: ascii(),
    'upper case with CRLF and tabs': ascii().toUpperCase().replaceAll('\n', '\r\n').replaceAll(' ', '\t'),
    'CR alone': ascii().replaceAll('\n', '\r'),
    'one line': ascii().replaceAll('\n', ' '),
    'a byte-order mark': `\ufeff${ascii()}`,
    'UTF-16': Buffer.from(`\ufeff${ascii()}`, 'utf16le'),
    'odd numbers': ascii().replaceAll(' 1', ' +1.').replaceAll('vertex 0', 'vertex .0E-3'),
    'broken normals': ascii().replaceAll('normal 0 0 0', 'normal -1.#IND00 nan inf'),
    'split end words': ascii().replaceAll('end', 'end '),
    'zeros in the name': ascii('tip\0\0'),
  }),
)('reads %s', async (_, content) => {
  const { meshes, diagnostics, inMetres } = await read(content);
  expect(meshes.map((mesh) => atCorners(mesh))).toEqual([CORNERS]);
  expect(Object.keys(meshes[0]).sort()).toEqual(['indices', 'name', 'parts', 'positions']);
  expect([meshes[0].positions.length, meshes[0].parts, diagnostics, inMetres]).toEqual([12, [], [], false]);
});

test('each solid with triangles is a named mesh', async () => {
  const { meshes } = await read(Buffer.from(`${ascii('Gehäuse 1')}solid none\nendsolid\n${ascii('')}`, 'latin1'));
  expect(meshes.map((mesh) => [mesh.name, rounded(volume(mesh))])).toEqual([
    ['Gehäuse 1', 0.1667],
    ['part', 0.1667],
  ]);
});

test('a file without triangles has no meshes', async () => {
  for (const content of [binary({ count: 0, faces: [] }), 'solid a\nendsolid a'])
    expect((await read(content)).meshes).toEqual([]);
});

test.each([
  [0, 4, 'mesh-repaired'],
  [3, 3, 'mesh-feature-dropped'],
])('a count of %i for four triangles warns', async (count, kept, code) => {
  const { meshes, diagnostics } = await read(binary({ count }));
  expect(meshes[0].indices).toHaveLength(kept * 3);
  expect(diagnostics).toMatchObject([{ code, severity: 'warning' }]);
});

describe('face colours', () => {
  const colorsOf = async (options) => {
    const [mesh] = (await read(binary(options))).meshes;
    return mesh.colors && rounded(atCorners(mesh, 'colors').filter((_, corner) => corner % 3 === 0));
  };

  test('VisCAM has blue lowest', async () => {
    expect(await colorsOf({ attributes: [0x801f, 0xfc00, 0x83e0, 0] })).toEqual([
      [0, 0, 1],
      [1, 0, 0],
      [0, 1, 0],
      [1, 1, 1],
    ]);
  });

  test('Materialise has red lowest, and a default in the header', async () => {
    const colors = await colorsOf({ header: 'COLOR=\x80\0\xff\xff', attributes: [0x001f, 0x7c00, 0x8000, 0] });
    expect(colors).toEqual([
      [1, 0, 0],
      [0, 0, 1],
      [0.2159, 0, 1],
      [0, 0, 0],
    ]);
  });

  test.each([
    { attributes: [0x801f, 0x801f, 0x801f, 0x801f] },
    { attributes: [0x1234, 0x9876, 0xffff, 3] },
    { attributes: [0xcdcd, 0, 0, 0xcdcd] },
    { header: 'COLOR=\xff\0\0\xff', attributes: [0x8000, 0x8001, 0x001f, 0x001f] },
  ])('junk and constants give none: %j', async (options) => {
    expect(await colorsOf(options)).toBeUndefined();
  });
});

test.each([
  [binary({ header: 'solid tip'.padEnd(80) }).subarray(0, 200), /truncated.*4 triangles and holds 2/, null],
  [binary({ count: 0xffffffff }), /truncated/, null],
  [
    binary({
      faces: [
        FACES[0],
        [
          [0, 0, 0],
          [0, Infinity, 0],
          [1, 1, 1],
        ],
      ],
      count: 2,
    }),
    /triangle 2 .* not a finite/,
    null,
  ],
  [ascii().replace('0 1 0', '0 1,5 0'), /"1,5" has a decimal comma/, 5],
  [ascii().replace('0 1 0', '0 nan 0'), /"nan" is not a finite/, 5],
  [ascii().replace('0 1 0', '0 1e39 0').replaceAll('\n', '\r'), /"1e39" is not a finite/, 5],
  [ascii().replace('  vertex 0 1 0\n', ''), /expected "vertex" but found "endloop"/, 6],
  [ascii().replace(' endloop', 'vertex 1 1 1\nendloop'), /after three vertices/, 7],
  ['<!DOCTYPE html>\n<html>', /expected "solid"/, 1],
])('refusal %#', async (content, message, line) => {
  expect(await refusal(content)).toMatchObject({
    code: 'mesh-invalid',
    message: expect.stringMatching(message),
    file: '/assets/part.stl',
    line,
    hint: expect.any(String),
  });
});

test('a file cut anywhere is named as truncated', async () => {
  const files = [
    Buffer.from(ascii()).subarray(0, ascii().indexOf('endsolid') + 5),
    binary({ header: 'solid'.padEnd(80) }),
  ];
  for (const bytes of files) {
    for (let length = 0; length < bytes.length; length++)
      expect((await refusal(bytes.subarray(0, length))).message).toMatch(/truncated/);
  }
});
