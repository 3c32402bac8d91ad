import { expect, test } from 'vitest';
import { asMeshGeometry } from '../../../src/model/shape-mesh.js';
import { picture } from '../../helpers.js';
import { AT, binary, loadAssets, png, saying } from './asset-helpers.js';

// As seen from above, and as MuJoCo's hfield_data has it.
const TOP_DOWN = [1, 2, 3, 4, 9, 5];
const HEIGHTS = Float32Array.of(0.375, 1, 0.5, 0, 0.125, 0.25);
const INLINE = `nrow="2" ncol="3" elevation="${TOP_DOWN.join(' ')}"`;

async function load(attributes, files = {}, size = '3 2 2 .1') {
  const assets = `<hfield name="h" size="${size}" ${attributes}/>`;
  const { library, diagnostics } = await loadAssets(assets, '<geom type="hfield" hfield="h"/>', { files });
  return { field: library.heightfield('h', AT), diagnostics };
}

test.each([
  ['elevation', INLINE, undefined],
  ['a grey PNG', 'file="h.png"', png(3, 2, TOP_DOWN, { channels: 1 })],
  [
    'the red of a PNG',
    'file="h.png"',
    png(
      3,
      2,
      TOP_DOWN.flatMap((red) => [red, 99 - red, 7]),
    ),
  ],
  [
    'the high byte of a PNG',
    'file="h.png"',
    png(
      3,
      2,
      TOP_DOWN.map((high) => high * 256 + (high % 2) * 99),
      { channels: 1, depth: 16 },
    ),
  ],
  [
    'a palette',
    'file="h.png"',
    png(3, 2, [0, 1, 2, 3, 4, 5], { channels: 1, palette: TOP_DOWN.map((red) => [red, 0, 0]) }),
  ],
  [
    'the binary format',
    'file="h.png" content_type="image/vnd.mujoco.hfield"',
    binary(Int32Array.of(2, 3), Float32Array.of(4, 9, 5, 1, 2, 3)),
  ],
])('heights come from %s', async (_, attributes, file = '') => {
  expect(await load(attributes, { 'h.png': file })).toEqual({
    field: { type: 'heightfield', rows: 2, columns: 3, heights: HEIGHTS, size: [6, 4], range: [0, 2], base: 0.1 },
    diagnostics: [],
  });
});

test('the surface has the corners and the diagonals that MuJoCo gives it', async () => {
  const { positions, indices } = asMeshGeometry((await load(INLINE)).field).mesh;
  const corners = [...indices.subarray(0, 3)].map((vertex) => [...positions.subarray(vertex * 3, vertex * 3 + 3)]);
  expect(corners).toEqual([
    [-3, -2, 0.75],
    [0, -2, 2],
    [0, 2, 0.25],
  ]);
});

test('a field without heights, or with equal ones, is flat at zero', async () => {
  const empty = await load('nrow="2" ncol="2"');
  expect([...empty.field.heights]).toEqual([0, 0, 0, 0]);
  expect(empty.diagnostics).toMatchObject([saying('info', 'missing-value', 'flat')]);
  expect([...(await load('nrow="2" ncol="2" elevation="3 3 3 3"')).field.heights]).toEqual([0, 0, 0, 0]);
});

test.each([
  ['', '0 rows'],
  ['nrow="1" ncol="4"', '1 rows'],
  ['nrow="2" ncol="2" elevation="1 2 3"', '4 numbers'],
  ['file="none.png"', 'missing'],
  ['file="broken.png"', 'PNG'],
  ['file="short.bin"', '12 bytes'],
  [INLINE, 'size', '1 1 0 1'],
])('a field with "%s" is refused', async (attributes, words, size = undefined) => {
  const files = { 'broken.png': picture('?'), 'short.bin': binary(Int32Array.of(2, 2, 0)) };
  const { field, diagnostics } = await load(attributes, files, size);
  expect(field).toBeUndefined();
  expect(diagnostics).toMatchObject([{ severity: 'error', message: expect.stringContaining(words) }]);
});
