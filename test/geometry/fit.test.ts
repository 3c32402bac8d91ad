import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { enclosingBox } from '../../src/geometry/fit/box.js';
import { enclosingCapsule } from '../../src/geometry/fit/capsule.js';
import { enclosingSphere } from '../../src/geometry/fit/sphere.js';
import { isClosed } from '../../src/geometry/mesh-mass.js';
import { invert, transformPoint } from '../../src/geometry/pose.js';
import { simplifyMesh } from '../../src/geometry/simplify.js';
import { gridMesh } from '../../src/geometry/tessellate.js';
import { norm, subtract } from '../../src/geometry/vector.js';
import { asMeshGeometry } from '../../src/model/shape-mesh.js';
import { expectClose } from '../helpers.js';
import { ball, grid, pointsOf, TURN, turned } from './clouds.js';

const exact = (points) => Float64Array.from(turned(points));
const surface = (geometry) => asMeshGeometry(geometry).mesh;
const TETRAHEDRON = [1, 1, 1, 1, -1, -1, -1, 1, -1, -1, -1, 1];

describe('enclosing fits', () => {
  it.each([
    ['a box', grid([2, 3, 6], 3), 3.5],
    ['a rectangle', grid([3, 4, 0], 3), 2.5],
    ['a line', grid([3, 0, 0], 3), 1.5],
    ['a tetrahedron', TETRAHEDRON, Math.sqrt(3)],
    ['a sphere', ball(5000), 1],
    ['an obtuse triangle', [-1, 0, 0, 1, 0, 0, 0.3, 0.2, 0], 1],
  ])('finds the smallest sphere around %s', (_, points, radius) => {
    const sphere = enclosingSphere(exact(points));
    expectClose([...sphere.centre, sphere.radius], [...TURN.position, radius], 3);
    expect(sphere.radius).toBeCloseTo(radius, 6);
  });

  it.each([
    ['a box', grid([1, 2, 3], 4), [1, 2, 3]],
    ['a cube', grid([1, 1, 1], 2), [1, 1, 1]],
    ['a sheet', grid([1, 2, 0], 3), [0.001, 1, 2]],
    ['a tetrahedron, on none of whose faces it lies', TETRAHEDRON, [2, 2, 2]],
  ])('finds the smallest box around %s', (_, points, size) => {
    expectClose(enclosingBox(exact(points), 0.001).size.sort(), size, 4);
  });

  it('does not turn a box that needs no turning', () => {
    const { pose, size } = enclosingBox(Float64Array.from(grid([3, 1, 2], 2)), 0);
    expectClose([...pose.rotation, ...size], [0, 0, 0, 1, 3, 1, 2]);
  });

  it.each([0.3, 2])('finds a capsule of length %f again', (length) => {
    const found = enclosingCapsule(exact(surface({ type: 'capsule', radius: 0.5, length }).positions), 0);
    expectClose([found.radius, found.length], [0.5, length], 2);
  });

  it('encloses every point, however degenerate they are', () => {
    const coordinate = fc.integer({ min: -3, max: 3 });
    const clouds = fc.array(fc.tuple(coordinate, coordinate, coordinate), { minLength: 1, maxLength: 15 });
    const stretches = fc.constantFrom(0, 1e-6, 1);
    fc.assert(
      fc.property(clouds, stretches, stretches, (cloud, sy, sz) => {
        const points = exact(cloud.flatMap(([x, y, z]) => [x, y * sy, z * sz]));
        const [sphere, box, capsule] = [enclosingSphere, enclosingBox, enclosingCapsule].map((fit) =>
          fit(points, 0.001),
        );
        for (const point of pointsOf(points)) {
          const inBox = transformPoint(invert(box.pose), point);
          const [x, y, z] = transformPoint(invert(capsule.pose), point);
          const beyond = [
            norm(subtract(point, sphere.centre)) - sphere.radius,
            ...inBox.map((value, axis) => Math.abs(value) - box.size[axis] / 2),
            Math.hypot(x, y, Math.max(Math.abs(z) - capsule.length / 2, 0)) - capsule.radius,
          ];
          expect(Math.max(...beyond)).toBeLessThan(1e-9);
        }
        // Jung's theorem bounds the smallest sphere by the widest pair.
        const widest = Math.max(...pointsOf(points).flatMap((a, _, all) => all.map((b) => norm(subtract(a, b)))));
        expect(sphere.radius).toBeLessThanOrEqual(widest * Math.sqrt(3 / 8) + 1e-9);
      }),
      { numRuns: 60, seed: 1 },
    );
  });
});

describe('simplifyMesh', () => {
  it('makes two triangles of a flat grid', async () => {
    const flat = gridMesh(9, 9, [1, 1], () => 0);
    expect((await simplifyMesh(flat, 0.001, 0)).indices).toHaveLength(6);
  });

  it('keeps more triangles for a smaller error, and stays closed', async () => {
    const sphere = surface({ type: 'sphere', radius: 1 });
    const [coarse, fine] = await Promise.all([0.02, 0.002].map((error) => simplifyMesh(sphere, error, 0)));
    expect(coarse.indices.length * 3).toBeLessThan(fine.indices.length);
    expect(isClosed(coarse)).toBe(true);
  });

  it('closes a crack that is within the weld tolerance', async () => {
    const positions = Float32Array.of(...TETRAHEDRON, 1, 1, 1.004);
    const cracked = { positions, indices: Uint32Array.of(0, 1, 2, 0, 3, 1, 4, 2, 3, 1, 3, 2) };
    expect(isClosed(await simplifyMesh(cracked, 0, 0.003))).toBe(false);
    expect(isClosed(await simplifyMesh(cracked, 0, 0.005))).toBe(true);
    expect(await simplifyMesh(cracked, 0, 10)).toBeUndefined();
  });
});
