import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { boundsOf } from '../../src/geometry/bounds.js';
import { convexHull, heightAbove } from '../../src/geometry/convex-hull.js';
import { limitedHull } from '../../src/geometry/limited-hull.js';
import { enclosedMass, isClosed } from '../../src/geometry/mesh-mass.js';
import { subtract } from '../../src/geometry/vector.js';
import { expectClose } from '../helpers.js';
import { ball, grid, turned } from './clouds.js';

const volume = (mesh) => enclosedMass(mesh, [1, 1, 1]).mass;
const count = (mesh) => mesh.positions.length / 3;

function isConvex({ positions, indices }) {
  for (let at = 0; at < indices.length; at += 3) {
    for (let point = 0; point < positions.length / 3; point++) {
      if (heightAbove(positions, indices[at], indices[at + 1], indices[at + 2], point) > 0) return false;
    }
  }
  return true;
}

describe('limitedHull', () => {
  it('finds only the corners of a finely divided box', () => {
    for (const points of [grid([1, 2, 3], 9), turned(grid([1, 2, 3], 9))]) {
      const hull = limitedHull(points, 64, 0.001);
      expect(count(hull)).toBe(8);
      expect(volume(hull)).toBeCloseTo(6, 5);
    }
  });

  // Fejes Tóth's bound on the volume of n vertices in the unit ball.
  it.each([12, 64, 255])('comes near the most that %i vertices on a sphere can hold', (n) => {
    const cotangent = 1 / Math.tan((n * Math.PI) / (6 * (n - 2)));
    const most = ((n - 2) / 6) * cotangent * (3 - cotangent ** 2);
    const hull = limitedHull(ball(20_000), n, 0);
    expect(count(hull)).toBe(n);
    expect(volume(hull) / most).toBeGreaterThan(0.97);
  });

  it.each([
    ['a sheet', grid([1, 2, 0], 5), [1, 2, 0.01]],
    ['a thin plate', grid([1, 2, 0.004], 5), [1, 2, 0.01]],
    ['a line', grid([0, 2, 0], 5), [0.01, 2, 0.01]],
    ['a point', Float32Array.of(1, 2, 3), [0.01, 0.01, 0.01]],
  ])('thickens %s', (_, points, size) => {
    const { min, max } = boundsOf(limitedHull(points, 64, 0.01).positions);
    expectClose(subtract(max, min), size, 5);
    expect(volume(limitedHull(turned(points), 64, 0.01)) / (size[0] * size[1] * size[2])).toBeCloseTo(1, 3);
  });

  it('is closed, convex and within the limit, and the true hull when that fits', () => {
    const coordinate = fc.integer({ min: -3, max: 3 });
    const clouds = fc.array(fc.tuple(coordinate, coordinate, coordinate), { minLength: 1, maxLength: 40 });
    const stretches = fc.constantFrom(0, 1e-7, 1e-5, 1e-3, 1);
    fc.assert(
      fc.property(clouds, stretches, stretches, fc.integer({ min: 4, max: 45 }), (cloud, sy, sz, limit) => {
        const points = turned(cloud.flatMap(([x, y, z]) => [x, y * sy, z * sz]));
        const hull = limitedHull(points, limit, 0);
        expect(count(hull)).toBeLessThanOrEqual(limit);
        expect(isClosed(hull) && isConvex(hull) && volume(hull) > 0).toBe(true);
        if (sy < 1 || sz < 1 || limit < cloud.length || !convexHull(Float32Array.from(cloud.flat()))) return;
        expect(volume(hull)).toBeCloseTo(volume(convexHull(points)), 3);
      }),
      { numRuns: 500, seed: 1 },
    );
  });
});
