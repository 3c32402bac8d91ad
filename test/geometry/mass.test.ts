import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { convexHull, hasVolume } from '../../src/geometry/convex-hull.js';
import { combineMasses, diagonalTensor, rotateTensor } from '../../src/geometry/inertia.js';
import { enclosedMass, isClosed } from '../../src/geometry/mesh-mass.js';
import { principalAxes } from '../../src/geometry/principal-axes.js';
import { fromRollPitchYaw } from '../../src/geometry/rotation.js';
import { boxMesh } from '../../src/geometry/tessellate.js';
import { cross, dot, subtract } from '../../src/geometry/vector.js';
import { geometryMass } from '../../src/model/shape-mass.js';
import { asMeshGeometry } from '../../src/model/shape-mesh.js';
import { expectClose } from '../helpers.js';

const triple = (value) => fc.tuple(value, value, value);

describe('inertia', () => {
  it('turns a rod along X by 45° about Z', () => {
    const turned = rotateTensor([0, 2, 2, 0, 0, 0], fromRollPitchYaw([0, 0, Math.PI / 4]));
    expectClose(turned, [1, 1, 2, -1, 0, 0]);
  });

  it('combines two points into a dumbbell', () => {
    const point = (mass, centerOfMass) => ({ mass, centerOfMass, inertia: [0, 0, 0, 0, 0, 0] });
    expect(combineMasses([point(1, [0, 0, 0]), point(3, [4, 0, 0])])).toEqual({
      mass: 4,
      centerOfMass: [3, 0, 0],
      inertia: [0, 12, 12, 0, 0, 0],
    });
    expect(combineMasses([point(0, [0, 0, 0]), point(0, [1, 0, 0])])).toBeUndefined();
  });

  it('finds axes that rebuild any tensor, repeated moments included', () => {
    const angles = triple(fc.double({ min: -4, max: 4, noNaN: true }));
    const property = fc.property(triple(fc.integer({ min: 1, max: 4 })), angles, (moments, rpy) => {
      const tensor = rotateTensor(diagonalTensor(moments), fromRollPitchYaw(rpy));
      const found = principalAxes(tensor);
      expectClose(found.moments.toSorted(), moments.toSorted());
      expectClose(rotateTensor(diagonalTensor(found.moments), found.rotation), tensor);
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });
});

describe('mass of shapes', () => {
  it('is exact for a stretched, mirrored box far from its origin', () => {
    const box = boxMesh([1, 2, 3]);
    const moved = { ...box, positions: box.positions.map((value) => value + 1000) };
    const { mass, centerOfMass, inertia } = enclosedMass(moved, [-2, 1, 1]);
    expectClose([mass, ...centerOfMass, ...inertia], [12, -2000, 1000, 1000, 13, 13, 8, 0, 0, 0]);
  });

  it.each([
    { type: 'box', size: [1, 2, 3] },
    { type: 'sphere', radius: 0.7 },
    { type: 'ellipsoid', radii: [0.5, 1, 2] },
    { type: 'cylinder', radius: 0.5, length: 2 },
    { type: 'capsule', radius: 0.5, length: 2 },
    { type: 'cone', radius: 0.5, length: 2 },
  ])('agrees between the formula and the mesh of a $type', (geometry) => {
    const meshed = asMeshGeometry(geometry);
    const [formula, integral] = [geometryMass(geometry), enclosedMass(meshed.mesh, meshed.scale)];
    expect(isClosed(meshed.mesh)).toBe(true);
    expectClose(integral.centerOfMass, formula.centerOfMass, 5);
    const ratios = [
      integral.mass / formula.mass,
      ...[0, 1, 2].map((axis) => integral.inertia[axis] / formula.inertia[axis]),
    ];
    expectClose(ratios, [1, 1, 1, 1], 2);
  });

  it('caps the hole of an open mesh', () => {
    const box = boxMesh([1, 2, 3]);
    const open = { ...box, indices: box.indices.subarray(6) };
    expect(isClosed(open)).toBe(false);
    expect(geometryMass({ type: 'mesh', mesh: open, scale: [1, 1, 1] }).mass).toBeCloseTo(6, 10);
  });
});

describe('convex hull', () => {
  it('is closed and holds every point, however many are repeated or coplanar', () => {
    const cloud = fc.array(triple(fc.integer({ min: 0, max: 3 })), { minLength: 4, maxLength: 80, size: 'max' });
    const property = fc.property(cloud, (points) => {
      const hull = convexHull(Float32Array.from(points.flat()));
      fc.pre(hull !== undefined);
      expect(isClosed(hull)).toBe(true);
      const corner = (at) => [...hull.positions.subarray(hull.indices[at] * 3, hull.indices[at] * 3 + 3)];
      for (let at = 0; at < hull.indices.length; at += 3) {
        const normal = cross(subtract(corner(at + 1), corner(at)), subtract(corner(at + 2), corner(at)));
        expect(points.every((point) => dot(normal, subtract(point, corner(at))) <= 0)).toBe(true);
      }
    });
    fc.assert(property, { seed: 2, numRuns: 200 });
  });

  it('knows flat points', () => {
    const flat = Float32Array.of(0, 0, 0, 1, 0, 1, 0, 1, 0, 1, 1, 1);
    expect([convexHull(flat), hasVolume(flat), hasVolume(boxMesh([1, 1, 0.001]).positions)]).toEqual([
      undefined,
      false,
      true,
    ]);
  });
});
