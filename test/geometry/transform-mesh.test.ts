import fc from 'fast-check';
import { Matrix4 } from 'three/src/math/Matrix4.js';
import { expect, test } from 'vitest';
import { flatNormals } from '../../src/geometry/normals.js';
import { transformMesh } from '../../src/geometry/transform-mesh.js';
import { areaVectors, atCorners, rounded, tetrahedron, volume } from './surface.js';

test('any invertible transform scales the volume by its determinant, and keeps faces and normals outward', () => {
  fc.assert(
    fc.property(fc.array(fc.integer({ min: -4, max: 4 }), { minLength: 12, maxLength: 12 }), (rows) => {
      const matrix = new Matrix4().set(...rows, 0, 0, 0, 1);
      fc.pre(matrix.determinant() !== 0);
      const source = tetrahedron();
      const colors = { values: source.positions, indices: source.indices.slice() };
      const mesh = transformMesh({ ...source, normals: flatNormals(source), colors }, matrix);
      expect(volume(mesh)).toBeCloseTo(Math.abs(matrix.determinant()) / 6, 6);
      atCorners(mesh, 'normals').forEach((normal, corner) => {
        const face = areaVectors(mesh)[Math.floor(corner / 3)];
        normal.forEach((value, axis) => expect(value).toBeCloseTo(face[axis] / Math.hypot(...face), 5));
      });
      expect(mesh.colors.indices).toEqual(mesh.indices);
      expect(source).toEqual(tetrahedron());
    }),
  );
});

test('flattening moves the points and drops the normals', () => {
  const source = { ...tetrahedron(), normals: flatNormals(tetrahedron()) };
  const mesh = transformMesh(source, new Matrix4().makeScale(2, 3, 0).setPosition(0, 0, 5));
  expect(rounded(mesh.positions)).toEqual([0, 0, 5, 2, 0, 5, 0, 3, 5, 0, 0, 5]);
  expect(mesh.normals).toBeUndefined();
});
