import { expect, test } from 'vitest';
import { readObj } from '../../src/formats/obj/read.js';
import { writeObj } from '../../src/formats/obj/write.js';
import { writeStl } from '../../src/formats/stl/write.js';
import { Diagnostics } from '../../src/support/diagnostics.js';
import { runMeshReader } from './mesh-context.js';

const square = {
  name: 'a square',
  positions: Float32Array.of(0, 0, 0, 0.1, 0, 0, 0.1, 2, 0, 0, 2, 0),
  indices: Uint32Array.of(0, 1, 2, 0, 2, 3),
  parts: [],
};
const image = { name: 'wood grain', format: 'png', bytes: Uint8Array.of(1, 2, 3) };
const wood = { name: 'oak', color: [1, 0.214041, 0], opacity: 0.5, roughness: 0.5, textures: { color: { image } } };
const painted = { ...square, parts: [{ firstTriangle: 0, triangleCount: 1, material: wood }] };
const text = ({ bytes }) => Buffer.from(bytes).toString();

test('STL has a record for each triangle, with its normal', () => {
  const bytes = Buffer.from(writeStl(square, 'a.stl', new Diagnostics())[0].bytes);
  expect([bytes.length, bytes.readUInt32LE(80)]).toEqual([184, 2]);
  const second = Array.from({ length: 12 }, (_, index) => bytes.readFloatLE(134 + index * 4) + 0);
  expect(second).toEqual([0, 0, 1, 0, 0, 0, Math.fround(0.1), 2, 0, 0, 2, 0]);
});

test('STL warns of the materials that it loses', () => {
  const diagnostics = new Diagnostics();
  writeStl(painted, 'a.stl', diagnostics);
  expect(diagnostics.list).toMatchObject([{ code: 'not-representable', message: expect.stringContaining('a square') }]);
});

test('OBJ indexes normals and UVs apart from positions', () => {
  const normals = { values: Float32Array.of(0, 0, 1), indices: new Uint32Array(6) };
  const files = writeObj({ ...square, normals }, 'a.obj', new Diagnostics());
  expect(files.map(text)).toEqual([
    'o a_square\nv 0 0 0\nv 0.1 0 0\nv 0.1 2 0\nv 0 2 0\nvn 0 0 1\nf 1//1 2//1 3//1\nf 1//1 3//1 4//1\n',
  ]);
  const uvs = { values: Float32Array.of(0, 0, 1, 0, 1, 1, 0, 1) };
  expect(text(writeObj({ ...square, uvs }, 'a.obj', new Diagnostics())[0])).toContain('f 1/1 3/3 4/4\n');
});

test('OBJ puts its materials and textures beside it, and ends a material where its part ends', async () => {
  const [obj, mtl, texture] = writeObj(painted, 'meshes/a.obj', new Diagnostics());
  expect([mtl.path, texture.path]).toEqual(['meshes/a.mtl', 'meshes/wood_grain_039058c6f2.png']);
  expect(text(mtl)).toMatch(
    /^newmtl oak\nKd 1 0\.(5|49999\d*) 0\nd 0.5\nNs 30\nPr 0.5\nmap_Kd wood_grain_039058c6f2.png\n$/,
  );
  const companions = { 'a.mtl': mtl.bytes, 'wood_grain_039058c6f2.png': texture.bytes };
  const { meshes, diagnostics } = await runMeshReader(readObj, 'a.obj', obj.bytes, companions);
  expect(diagnostics).toEqual([]);
  expect(meshes[0].parts).toMatchObject([{ triangleCount: 1, material: { name: 'oak' } }]);
});

test('OBJ splits a position that has two colours', () => {
  const colors = { values: Float32Array.of(1, 0, 0, 0, 0, 1), indices: Uint32Array.of(0, 0, 0, 1, 1, 1) };
  const lines = text(writeObj({ ...square, colors }, 'a.obj', new Diagnostics())[0]).split('\n');
  expect(lines).toEqual(expect.arrayContaining(['v 0 0 0 1 0 0', 'v 0 0 0 0 0 1', 'f 4 5 6']));
});
