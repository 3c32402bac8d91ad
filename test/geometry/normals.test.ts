import { expect, test } from 'vitest';
import { flatNormals, normalizeVectors, smoothNormals } from '../../src/geometry/normals.js';
import { atCorners, rounded, tetrahedron } from './surface.js';

const normalsOf = (mesh, normals) => rounded(atCorners({ ...mesh, normals }, 'normals'));
const THIRD = Math.sqrt(1 / 3);

test('flat normals point outward, and up where there is no area', () => {
  const mesh = { ...tetrahedron(), indices: Uint32Array.of(0, 2, 1, 1, 2, 3, 1, 1, 2) };
  expect(rounded(flatNormals(mesh).values)).toEqual(rounded([0, 0, -1, THIRD, THIRD, THIRD, 0, 0, 1]));
});

test('vectors become unit or zero', () => {
  const values = Float32Array.of(3, 0, 4, 0, 0, 0, NaN, 1, 0, Infinity, 0, 0, 1e-40, 0, 0);
  normalizeVectors(values);
  expect(rounded(values)).toEqual([0.6, 0, 0.8, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0]);
});

test('smooth normals weigh faces by angle, within their group', () => {
  const mesh = tetrahedron();
  const all = normalsOf(mesh, smoothNormals(mesh, Uint32Array.of(1, 1, 1, 1)));
  expect(all[0]).toEqual(rounded([-THIRD, -THIRD, -THIRD]));
  const tip = [THIRD / 3, THIRD / 3 - 1 / 4, THIRD / 3 - 1 / 4];
  expect(all[2]).toEqual(rounded(tip.map((value) => value / Math.hypot(...tip))));

  const split = normalsOf(mesh, smoothNormals(mesh, Uint32Array.of(1, 1, 2, 0)));
  expect([split[0], split[6], split[9]]).toEqual(
    rounded([
      [0, -Math.SQRT1_2, -Math.SQRT1_2],
      [-1, 0, 0],
      [THIRD, THIRD, THIRD],
    ]),
  );
});

test('the two sides of a sheet do not cancel', () => {
  const mesh = { ...tetrahedron(), indices: Uint32Array.of(0, 1, 2, 0, 2, 1) };
  expect(normalsOf(mesh, smoothNormals(mesh, Uint32Array.of(1, 1))).map(([, , z]) => z)).toEqual([1, 1, 1, -1, -1, -1]);
});
