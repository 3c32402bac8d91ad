import { expect, test } from 'vitest';
import { readObj } from '../../../src/formats/obj/read.js';
import { rounded } from '../../geometry/surface.js';
import { meshReaderError, runMeshReader } from '../mesh-context.js';

const obj = (libraries, ...names) =>
  `mtllib ${libraries}\nv 0 0 0\nv 1 0 0\nv 0 1 0\n${names.map((name) => `usemtl ${name}\nf 1 2 3\n`).join('')}`;
const read = (text, companions) => runMeshReader(readObj, 'part.obj', text, companions);

async function readMaterial(statements, images = {}) {
  const { meshes, diagnostics } = await read(obj('a.mtl', 'paint'), {
    'a.mtl': `newmtl paint\n${statements}`,
    ...images,
  });
  return { ...meshes[0].parts[0].material, diagnostics };
}

test('usemtl makes parts, from several libraries with spaces in names', async () => {
  const text = obj('my a.mtl b.mtl', 'Material #1', 'Material #1', 'None', 'blue', '(null)', 'Material #1');
  const { meshes, diagnostics } = await read(text, {
    'my a.mtl': '\ufeffnewmtl Material #1\r\nKd 1 0 0',
    'b.mtl': 'newmtl blue\n\tKd 0 0 1 # sky',
  });
  const parts = meshes[0].parts.map(({ firstTriangle, triangleCount, material }) => [
    firstTriangle,
    triangleCount,
    rounded(material.color),
  ]);
  expect(parts).toEqual([
    [0, 2, [1, 0, 0]],
    [3, 1, [0, 0, 1]],
    [5, 1, [1, 0, 0]],
  ]);
  expect(diagnostics).toEqual([]);
});

test('a material lasts into the next object', async () => {
  const { meshes } = await read(`${obj('a.mtl', 'red')}o next\nf 1 2 3`, { 'a.mtl': 'newmtl red\nKd 1 0 0' });
  expect(meshes[1].parts[0].material).toBe(meshes[0].parts[0].material);
});

test('a missing library or definition warns once and leaves no part; a placeholder does not warn', async () => {
  const gone = await read(obj('gone.mtl', 'a', 'b'));
  const undefinedNames = await read(obj('a.mtl', 'a', 'b'), { 'a.mtl': '' });
  const placeholder = await read(obj('gone.mtl', 'None'));
  expect(gone.diagnostics).toMatchObject([{ code: 'material-missing', message: 'gone.mtl', line: 1 }]);
  expect(undefinedNames.diagnostics).toMatchObject([
    { code: 'material-missing', message: expect.stringContaining('"a", "b"'), line: 5 },
  ]);
  expect(placeholder.diagnostics).toEqual([]);
  for (const { meshes } of [gone, undefinedNames, placeholder]) expect(meshes[0].parts).toEqual([]);
});

test('numbers', async () => {
  const material = await readMaterial('Kd 0.5\nTr 0.25\nNs 30\nKe 0 1 0.5');
  expect(rounded([material.color, material.opacity, material.roughness, material.emissive])).toEqual([
    [0.214, 0.214, 0.214],
    0.75,
    0.5,
    [0, 1, 0.214],
  ]);
  expect(await readMaterial('d 0.5\nTr 1\nNs 30\nPr 0.1\nPm 1')).toMatchObject({
    opacity: 0.5,
    roughness: 0.1,
    metallic: 1,
  });
});

test('maps, their options, and the numbers that would cancel them', async () => {
  const maps =
    'map_Kd -s 2 3 1 -o .5 -1 -clamp on 2 wood-s.png\nmap_d 2 wood-s.png\nmap_Ke x.png\nmap_Pr -imfchan g x.png\nmap_Pm "x.png"\nnorm -bm 1 x.png';
  const material = await readMaterial(
    `Kd 0 0 0\nKe 0 0 0\nNs 900\nPm 0\n${maps}\nnewmtl unused\nKd 0,5\nmap_Kd gone.png`,
    { '2 wood-s.png': 'w', 'x.png': 'x' },
  );
  const image = { name: 'x.png' };
  expect(material).toMatchObject({ color: [1, 1, 1], emissive: [1, 1, 1], roughness: 1, metallic: 1, diagnostics: [] });
  expect(material.textures).toMatchObject({
    color: {
      image: { name: '2 wood-s.png' },
      wrap: ['clamp', 'clamp'],
      transform: { scale: [2, 3], rotation: 0, offset: [0.5, -1] },
    },
    opacity: { channel: 'a' },
    emissive: { image },
    roughness: { image, channel: 'g' },
    metallic: { image },
    normal: { image },
  });
});

test('missing textures and unsupported maps are reported where they are named', async () => {
  const { textures, diagnostics } = await readMaterial('map_Kd gone.png\nmap_Ka gone.png\nmap_Bump b.png');
  expect(textures).toBeUndefined();
  expect(diagnostics).toMatchObject([
    { code: 'mesh-feature-dropped', file: '/assets/a.mtl', line: 4 },
    { code: 'texture-missing', line: 2 },
  ]);
});

test('a decimal comma is refused', async () => {
  const error = await meshReaderError(readObj, 'part.obj', obj('a.mtl', 'a'), { 'a.mtl': 'newmtl a\nKd 0,5 0,5 0,5' });
  expect(error).toMatchObject({
    code: 'mesh-invalid',
    message: expect.stringMatching(/decimal comma/),
    file: '/assets/a.mtl',
    line: 2,
  });
});
