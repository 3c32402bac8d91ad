import { expect, test } from 'vitest';
import { concatenateMeshes } from '../../src/geometry/concatenate.js';
import { atCorners, tetrahedron } from './surface.js';

test('a mesh that lacks an attribute gets values that change nothing', () => {
  const plain = { positions: Float32Array.of(0, 0, 7, 0, 1, 7, 1, 0, 7), indices: Uint32Array.of(0, 1, 2) };
  const { positions, indices } = tetrahedron();
  const uvs = { values: Float32Array.of(0.5, 0.25), indices: new Uint32Array(12) };
  const rich = { positions, indices, uvs, colors: { values: positions }, normals: { values: positions } };
  const joined = concatenateMeshes([plain, rich]);
  expect(atCorners(joined)).toEqual([...atCorners(plain), ...atCorners(rich)]);
  for (const [name, neutral] of Object.entries({ normals: [0, 0, -1], uvs: [0, 0], colors: [1, 1, 1] })) {
    expect(atCorners(joined, name)).toEqual([neutral, neutral, neutral, ...atCorners(rich, name)]);
  }
  expect(Object.keys(concatenateMeshes([plain, plain]))).toEqual(['positions', 'indices']);
});
