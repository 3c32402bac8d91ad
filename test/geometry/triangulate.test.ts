import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Growable } from '../../src/geometry/growable.js';
import { triangulatePolygon } from '../../src/geometry/triangulate.js';
import { area, areaVectors } from './surface.js';

function triangulate(points) {
  const positions = Float32Array.from(points.flat());
  const corners = [99, ...points.keys()];
  const offsets = new Growable(Uint32Array);
  triangulatePolygon(positions, corners, 1, points.length, offsets);
  return { positions, indices: offsets.view().map((offset) => corners[offset]) };
}

/** The edges that no other triangle shares. */
function outline({ indices }) {
  const edges = Array.from(indices, (from, at) => [from, indices[at % 3 === 2 ? at - 2 : at + 1]]);
  return edges.filter(([from, to]) => !edges.some(([a, b]) => a === to && b === from)).sort(([a], [b]) => a - b);
}

const ring = (points) => points.map((_, at) => [at, (at + 1) % points.length]);

test('a star in any axis plane keeps its area, winding and outline', () => {
  const radii = fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 3, maxLength: 30 });
  fc.assert(
    fc.property(radii, fc.nat(2), fc.constantFrom(1, -1), (lengths, axis, sign) => {
      const step = (2 * Math.PI) / lengths.length;
      const points = lengths.map((radius, at) => {
        const point = [4, 4, 4];
        point[(axis + 1) % 3] = radius * Math.cos(at * step);
        point[(axis + 2) % 3] = radius * Math.sin(at * step) * sign;
        return point;
      });
      const expected = lengths.reduce((sum, radius, at) => sum + (radius * lengths.at(at - 1) * Math.sin(step)) / 2, 0);
      const mesh = triangulate(points);
      expect(area(mesh)).toBeCloseTo(expected, 3);
      expect(areaVectors(mesh).reduce((sum, vector) => sum + vector[axis], 0)).toBeCloseTo(expected * sign, 3);
      expect(outline(mesh)).toEqual(ring(points));
    }),
  );
});

test('a bar chart, with many corners in line, keeps every edge', () => {
  fc.assert(
    fc.property(fc.array(fc.integer({ min: 1, max: 3 }), { minLength: 2, maxLength: 12 }), (heights) => {
      const top = heights.flatMap((height, x) =>
        height === heights[x - 1]
          ? [[x + 1, height, 0]]
          : [
              [x, height, 0],
              [x + 1, height, 0],
            ],
      );
      const points = [...top, ...[...heights.keys(), heights.length].reverse().map((x) => [x, 0, 0])];
      const mesh = triangulate(points);
      expect(area(mesh)).toBe(heights.reduce((sum, height) => sum + height));
      expect(outline(mesh)).toEqual(ring(points));
    }),
  );
});

test('a twisted quad leaves no hole', () => {
  const points = [
    [0, 0, 0],
    [3, 2, 0.1],
    [3, 0, 0],
    [0, 1, 0.1],
  ];
  expect(outline(triangulate(points))).toEqual(ring(points));
});

test('a hole reached through a slit stays open', () => {
  const points = [
    [0, 0],
    [3, 0],
    [3, 3],
    [0, 3],
    [0, 0],
    [1, 1],
    [1, 2],
    [2, 2],
    [2, 1],
    [1, 1],
  ];
  expect(area(triangulate(points.map((point) => [...point, 0])))).toBe(8);
});
