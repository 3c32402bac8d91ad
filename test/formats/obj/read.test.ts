import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readObj } from '../../../src/formats/obj/read.js';
import { area, atCorners, rounded } from '../../geometry/surface.js';
import { meshReaderError, runMeshReader } from '../mesh-context.js';

const POINTS = 'v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\n';
const TRIANGLE = `${POINTS}vt 0.5 0.25\nvt 1 0\nvn 0 0 2\nf 1/2/1 2/1/1 3/1/1\n`;
const read = (content) => runMeshReader(readObj, 'part.obj', content);

test.each(
  Object.entries({
    'plain text': TRIANGLE,
    CRLF: TRIANGLE.replaceAll('\n', ' \r\n'),
    'CR and tabs': TRIANGLE.replaceAll('\n', '\r').replaceAll(' ', '\t'),
    'no last line end': TRIANGLE.trim(),
    'a byte-order mark': `\ufeff${TRIANGLE}`,
    'UTF-16': Buffer.from(TRIANGLE, 'utf16le'),
    comments: `# C:\\models\\\n${TRIANGLE.replaceAll('\n', '# f 9 9 9\n  ')}`,
    continuations: TRIANGLE.replaceAll(' ', '\\\r\n'),
    'odd numbers, weights and a third texture coordinate': TRIANGLE.replace('v 1 0 0', 'v +1. -0 0E-3 1').replace(
      '0.5 0.25',
      '.5 25e-2 0',
    ),
    'negative indices': `${TRIANGLE.replace(/f .*/, 'f -4/-1/-1 -3/-2/-1 -2/-2/-1')}v 9 9 9\n`,
    'a face before its vertices': `f 1/2/1 2/1/1 3/1/1\n${TRIANGLE.replace(/f .*/, '')}`,
  }),
)('reads %s', async (_, content) => {
  const { meshes, diagnostics } = await read(content);
  expect(meshes).toMatchObject([{ name: 'part', parts: [] }]);
  expect([...meshes[0].positions]).toEqual([0, 0, 0, 1, 0, 0, 0, 1, 0]);
  expect(atCorners(meshes[0], 'uvs')).toEqual([
    [1, 0],
    [0.5, 0.25],
    [0.5, 0.25],
  ]);
  expect(atCorners(meshes[0], 'normals')).toEqual(Array(3).fill([0, 0, 1]));
  expect(diagnostics).toEqual([]);
});

test('plain and unusual lines mix in any order, in files denser than the first guess of their size', async () => {
  const face = fc.tuple(
    fc.array(fc.nat(3), { minLength: 3, maxLength: 3 }),
    fc.constantFrom(1, 1, -4),
    fc.constantFrom('', '', '//', ' '),
  );
  const points = [
    [0, 0, 0],
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ];
  await fc.assert(
    fc.asyncProperty(fc.array(face, { minLength: 1, size: 'large' }), async (faces) => {
      const lines = faces.map(
        ([corners, base, suffix]) => `f ${corners.map((corner) => `${corner + base}${suffix}`).join(' ')}\n`,
      );
      const [mesh] = (await read(POINTS + lines.join(''))).meshes;
      expect(atCorners(mesh)).toEqual(faces.flatMap(([corners]) => corners.map((corner) => points[corner])));
    }),
  );
});

test('faces may differ in the indices they have', async () => {
  const { meshes, diagnostics } = await read(`${TRIANGLE}f 1 2 4\nf 1//1 4/2 3\n`);
  expect(atCorners(meshes[0], 'normals').slice(3)).toEqual([
    ...Array(3).fill([0, -1, 0]),
    [0, 0, 1],
    [-1, 0, 0],
    [-1, 0, 0],
  ]);
  expect(atCorners(meshes[0], 'uvs').slice(6)).toEqual([
    [0, 0],
    [1, 0],
    [0, 0],
  ]);
  expect(diagnostics).toEqual([]);
});

test('a concave polygon keeps its area', async () => {
  const { meshes } = await read('v 2 1 0\nv 1 1 0\nv 1 2 0\nv 0 2 0\nv 0 0 0\nv 2 0 0\nf 1 2 3 4 5 6');
  expect(area(meshes[0])).toBe(3);
});

test('objects are meshes, and groups are only when there is no object', async () => {
  const summary = async (text) =>
    (await read(Buffer.from(POINTS + text, 'latin1'))).meshes.map((mesh) => [mesh.name, mesh.indices.length / 3]);
  const face = '\nf 1 2 3\n';
  expect(await summary(`${face}o empty\no Gehäuse #1${face}g a${face}o b${face}`)).toEqual([
    ['part', 1],
    ['Gehäuse #1', 2],
    ['b', 1],
  ]);
  expect(await summary(`g a${face}g b${face}g a${face}`)).toEqual([
    ['a', 2],
    ['b', 1],
  ]);
  expect(await summary('')).toEqual([]);
});

test('vertex colours are made linear, from either range', async () => {
  for (const color of ['1 0.50196 0', '255 128 0 255']) {
    const { meshes } = await read(`v 0 0 0\nv 1 0 0 ${color}\nv 0 1 0\nv 0 0 1\no a\nf 1 2 3\no b\nf 1 3 4`);
    expect(rounded(atCorners(meshes[0], 'colors'))).toEqual([
      [1, 1, 1],
      [1, 0.2159, 0],
      [1, 1, 1],
    ]);
    expect(meshes[1].colors).toBeUndefined();
  }
});

test('smoothing groups give normals to faces that have none', async () => {
  const [smooth] = (await read(`${POINTS}s 1\nf 1 3 2\nf 1 2 4\ns off\nf 1 4 3\n`)).meshes;
  const normals = rounded(atCorners(smooth, 'normals'));
  expect([normals[0], normals[3], normals[6]]).toEqual([
    [0, -0.7071, -0.7071],
    [0, -0.7071, -0.7071],
    [-1, 0, 0],
  ]);
  expect((await read(`${POINTS}s 0\nf 1 3 2\nf 1 2 4\n`)).meshes[0].normals).toBeUndefined();
});

test.each(['0 0 0', 'nan nan nan', '-1.#IND00 0 1'])('the normal %s is replaced', async (normal) => {
  const { meshes, diagnostics } = await read(`${POINTS}vn ${normal}\nvn 1 0 0\nf 1//1 2//2 3//1\n`);
  expect(atCorners(meshes[0], 'normals')).toEqual([
    [0, 0, 1],
    [1, 0, 0],
    [0, 0, 1],
  ]);
  expect(diagnostics).toMatchObject([{ code: 'mesh-repaired' }]);
});

test('indices of stripped UVs are ignored', async () => {
  const { meshes, diagnostics } = await read(`${POINTS}f 1/1 2/2 3/3\n`);
  expect([area(meshes[0]), meshes[0].uvs]).toEqual([0.5, undefined]);
  expect(diagnostics).toMatchObject([{ code: 'mesh-repaired', line: 5 }]);
});

test('each kind of loss is reported once', async () => {
  const { meshes, diagnostics } = await read(
    `${POINTS}l 1 2\nl 2 3\np 1\ncstype bezier\nsurf 0 1\nf 1 4\nf 1 2 3\nwhat\never\n`,
  );
  expect(atCorners(meshes[0])).toEqual([
    [0, 0, 0],
    [1, 0, 0],
    [0, 1, 0],
  ]);
  expect(diagnostics.map(({ code, line }) => [code, line])).toEqual(
    [5, 7, 8, 10, 12].map((line) => ['mesh-feature-dropped', line]),
  );
});

test.each([
  ['v 1,5 0 0\n', /decimal comma/],
  ['vn 0,5 0 0\n', /decimal comma/],
  ['v nan 0 0\n', /not a finite/],
  ['v 1e99 0 0\n', /not a finite/],
  ['v 1 2\nv 1 2 3\n', /number is missing/],
  ['v 1 2', /truncated/],
  ['f 1 2', /truncated/],
  ['f 1/1 2/1 3/', /truncated/],
  ['f 1 2 5\nf 1 2 3\n', /vertex 5, but the file has only 4/],
  ['f 1 2 4294967297\n', /vertex 4294967297/],
  ['f 1 2 -5\n', /vertex -5/],
  ['f 0 1 2\n', /"0" is not a face corner/],
  ['f 1 2 3.5\n', /"3.5" is not a face corner/],
  ['f 1/3 2/1 3/1\n', /texture coordinate 3/],
  ['f 1//2 2//1 3//1\n', /normal 2/],
])('refuses %j', async (text, message) => {
  expect(await meshReaderError(readObj, 'part.obj', TRIANGLE + text)).toMatchObject({
    code: 'mesh-invalid',
    message: expect.stringMatching(message),
    file: '/assets/part.obj',
    line: 9,
    hint: expect.any(String),
  });
});

test('refuses a file of another kind', async () => {
  expect((await meshReaderError(readObj, 'part.obj', '<html>\n</html>')).message).toMatch(/not an OBJ statement/);
});
