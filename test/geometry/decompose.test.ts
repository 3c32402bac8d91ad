import { describe, expect, test } from 'vitest';
import { decompose } from '../../src/geometry/decompose/decompose.js';
import { arc, boxMesh, lathe } from '../../src/geometry/tessellate.js';
import { add, dot, norm, scale } from '../../src/geometry/vector.js';
import { pointsOf, turned } from './clouds.js';
import { areaVectors, atCorners, volume } from './surface.js';

const meshOf = (triangles) => ({
  positions: Float32Array.from(triangles.flat(2)),
  indices: Uint32Array.from({ length: triangles.length * 3 }, (_, at) => at),
});
const trianglesOf = (mesh) => atCorners(mesh).flatMap((_, at, all) => (at % 3 ? [] : [all.slice(at, at + 3)]));
const moved = (mesh, move) => ({ ...mesh, positions: Float32Array.from(pointsOf(mesh.positions).flatMap(move)) });
const tilted = (mesh) => ({ ...mesh, positions: turned(mesh.positions) });
const together = (...meshes) => meshOf(meshes.flatMap(trianglesOf));
const flipped = (mesh, every = 1) => meshOf(trianglesOf(mesh).map((own, at) => (at % every ? own : own.reverse())));
const box = (size, centre = [0, 0, 0]) => moved(boxMesh(size), (point) => add(point, centre));
const spun = (outline, segments = 24) =>
  lathe(
    outline.map(([radius, z]) => [radius, z, 0]),
    segments,
  );
const square = (x, y) =>
  meshOf([
    [
      [x, y, 0],
      [x + 1, y, 0],
      [x + 1, y + 1, 0],
    ],
    [
      [x, y, 0],
      [x + 1, y + 1, 0],
      [x, y + 1, 0],
    ],
  ]);
const total = (hulls) => hulls.reduce((sum, hull) => sum + volume(hull), 0);

const CUP = spun([
  [0, 0],
  [1, 0],
  [1, 2],
  [0.8, 2],
  [0.8, 0.2],
  [0, 0.2],
]);
const RING = spun(
  Array.from({ length: 13 }, (_, at) => [
    1 + 0.3 * Math.cos(((at % 12) * Math.PI) / 6),
    0.3 * Math.sin(((at % 12) * Math.PI) / 6),
  ]),
);
const BALL = lathe(arc(1, 0, -Math.PI / 2, Math.PI / 2, 16), 32);
const TABLE = together(
  box([3, 2, 0.2], [0, 0, 1.1]),
  ...[-1.3, 1.3].flatMap((x) => [-0.8, 0.8].map((y) => box([0.2, 0.2, 1], [x, y, 0.5]))),
);

/** How far a point is above the nearest hull's faces. Negative inside one. */
function clearance(hulls) {
  const planes = hulls.map((hull) => {
    const corners = atCorners(hull);
    return areaVectors(hull).map((area, at) => [scale(area, 1 / norm(area)), dot(area, corners[at * 3]) / norm(area)]);
  });
  return (point) =>
    Math.min(...planes.map((own) => Math.max(...own.map(([normal, offset]) => dot(normal, point) - offset))));
}

/** Decomposes, and checks what must hold for any mesh. */
function checked(mesh, options = {}, tolerance = 2e-5) {
  const hulls = decompose(mesh, options);
  expect(hulls.length).toBeLessThanOrEqual(options.maxConvexHulls ?? 32);
  for (const hull of hulls) {
    expect(hull.positions.length / 3).toBeLessThanOrEqual(options.hullVertexLimit ?? 64);
    expect(volume(hull)).toBeGreaterThan(0);
    expect(Math.max(...pointsOf(hull.positions).map(clearance([hull])))).toBeLessThan(tolerance);
  }
  const samples = trianglesOf(mesh).flatMap((corners) => [corners[0], scale(corners.reduce(add), 1 / 3)]);
  expect(Math.max(...samples.map(clearance(hulls)))).toBeLessThan(tolerance);
  return hulls;
}

describe('solids', () => {
  test('a convex mesh stays whole', () => {
    const hulls = checked(tilted(box([1, 2, 3])));
    expect(hulls.map(({ positions }) => positions.length / 3)).toEqual([8]);
    expect(total(hulls)).toBeCloseTo(6, 4);
  });

  test.each([
    ['upright', TABLE],
    ['tilted', tilted(TABLE)],
  ])('a table comes apart into its top and legs: %s', (_, mesh) => {
    const hulls = checked(mesh);
    expect(hulls).toHaveLength(5);
    expect(total(hulls) / 1.36).toBeLessThan(1.05);
  });

  test('separate pieces get a hull each, whichever way they face', () => {
    const centres = [
      [0, 0, 0],
      [3, 0.4, 0],
      [1, 5, 1],
      [-4, 2, 2],
      [0.3, 0.2, 2],
    ];
    const hulls = checked(
      together(...centres.map((centre, at) => (at % 2 ? flipped : together)(box([1, 1, 1], centre)))),
    );
    expect(hulls).toHaveLength(5);
    expect(total(hulls)).toBeCloseTo(5, 2);
  });

  test('overlapping pieces are solid where they overlap', () => {
    const hulls = checked(together(box([3, 1, 1]), box([1, 3, 1])));
    expect(hulls.length).toBeLessThanOrEqual(3);
    expect(clearance(hulls)([0.01, 0.02, 0])).toBeLessThan(0);
    expect(clearance(hulls)([0.8, 0.8, 0])).toBeGreaterThan(0);
  });

  test('the inside is covered as well as the surface', () => {
    const outside = clearance(checked(RING, { maxConvexHulls: 8 }));
    const core = Array.from({ length: 100 }, (_, at) => [Math.cos(at), Math.sin(at), 0]);
    expect(Math.max(...core.map(outside))).toBeLessThan(1e-5);
    expect(outside([0, 0, 0])).toBeGreaterThan(0.5);
  });

  test.each([
    ['closed', CUP],
    ['inside out', flipped(CUP)],
    ['wound both ways', flipped(CUP, 2)],
    ['full of holes', meshOf(trianglesOf(CUP).filter((_, at) => at % 17))],
    ['doubled', together(CUP, CUP)],
    ['two-sided', together(CUP, flipped(CUP))],
    [
      'a single sheet',
      spun([
        [0, 0],
        [1, 0],
        [1, 2],
      ]),
    ],
  ])('a cup stays hollow when it is %s', (_, mesh) => {
    const outside = clearance(checked(mesh, { maxConvexHulls: 10 }));
    for (const z of [0.7, 1.2, 1.9]) expect(outside([0, 0, z])).toBeGreaterThan(0.3);
  });

  test.each([
    [1e-4, 0],
    [1e4, 0],
    [1, 100],
  ])('size %d and distance %d change nothing', (size, distance) => {
    const mesh = moved(TABLE, (point) => point.map((value) => value * size + distance));
    const hulls = checked(mesh, {}, 2e-5 * size + 1e-6 * distance);
    expect(hulls).toHaveLength(5);
    expect(total(hulls) / size ** 3 / 1.36).toBeLessThan(1.05);
  });
});

describe('flat and degenerate meshes', () => {
  const ELL = together(square(0, 0), square(1, 0), flipped(square(0, 1)));

  test.each([
    ['level', ELL],
    ['tilted', tilted(ELL)],
    ['two-sided', together(ELL, flipped(ELL))],
  ])('a %s sheet keeps its notch', (_, mesh) => {
    const hulls = checked(mesh, { minThickness: 0.01 });
    expect(hulls).toHaveLength(2);
    expect(total(hulls) / 0.01).toBeCloseTo(3, 1);
  });

  test('a disc with more corners than the limit is covered', () => {
    const hulls = checked(
      tilted(
        spun(
          [
            [0, 0],
            [1, 0],
          ],
          200,
        ),
      ),
      { minThickness: 0.01 },
    );
    expect(hulls).toHaveLength(1);
    expect(total(hulls) / (0.01 * Math.PI)).toBeCloseTo(1, 1);
  });

  test.each([
    [
      'a point',
      [
        [1, 2, 3],
        [1, 2, 3],
        [1, 2, 3],
      ],
    ],
    [
      'a line',
      [
        [0, 0, 0],
        [1, 1, 1],
        [2, 2, 2],
      ],
    ],
    [
      'a needle',
      [
        [0, 0, 0],
        [1, 0, 0],
        [0.5, 1e-9, 0],
      ],
    ],
    [
      'a triangle',
      [
        [0, 0, 1],
        [1, 0, 0],
        [0, 1, 0],
      ],
    ],
  ])('%s gets one hull', (_, triangle) => {
    expect(checked(meshOf([triangle]), { minThickness: 0.01 })).toHaveLength(1);
  });

  test('a fin and a wire on a solid are covered', () => {
    const wire = meshOf([
      [
        [0, 0, 0],
        [0, 0, 3],
        [0, 0, 3],
      ],
    ]);
    expect(total(checked(together(box([1, 1, 1]), square(0.5, 0), wire), { maxConvexHulls: 6 }))).toBeLessThan(1.2);
  });

  test('points without triangles get their hull, and nothing gets none', () => {
    const indices = new Uint32Array(0);
    expect(total(decompose({ positions: box([1, 2, 3]).positions, indices }))).toBeCloseTo(6, 5);
    expect(decompose({ positions: new Float32Array(0), indices })).toEqual([]);
  });
});

describe('options', () => {
  test('a larger budget of hulls is used, and fits more closely', () => {
    const volumes = [1, 3, 6].map((maxConvexHulls) => {
      const hulls = checked(RING, { maxConvexHulls, hullVertexLimit: 255 });
      expect(hulls).toHaveLength(maxConvexHulls);
      return total(hulls);
    });
    expect(volumes[1]).toBeLessThan(volumes[0]);
    expect(volumes[2]).toBeLessThan(volumes[1]);
  });

  test.each([4, 5, 7, 8, 9, 20, 64])('hulls of at most %d vertices still cover the mesh', (hullVertexLimit) => {
    const most = hullVertexLimit < 8 ? 15 : hullVertexLimit < 64 ? 2 : 1.25;
    expect(total(checked(BALL, { hullVertexLimit })) / volume(BALL)).toBeLessThan(most);
  });

  test('shrinkWrap keeps the vertices on the mesh', () => {
    const [{ positions }] = decompose(BALL, { hullVertexLimit: 20, shrinkWrap: true });
    expect(positions).toHaveLength(60);
    for (const point of pointsOf(positions)) expect(norm(point)).toBeCloseTo(1, 5);
  });

  test('errorPercentage trades hulls for excess volume', () => {
    const [loose, tight] = [25, 5].map((errorPercentage) => checked(RING, { errorPercentage, hullVertexLimit: 255 }));
    expect(loose.length).toBeLessThan(tight.length);
    expect(total(loose) / volume(RING)).toBeLessThan(1.27);
    expect(total(tight) / volume(RING)).toBeLessThan(1.06);
  });

  test('a coarse search still covers the exact triangles', () => {
    expect(checked(RING, { voxelResolution: 100, maxConvexHulls: 6 })).toHaveLength(6);
  });

  test('the result depends on nothing that ran before, and the input is left alone', () => {
    const [mesh, copy] = [flipped(RING), flipped(RING)];
    const first = decompose(mesh, { maxConvexHulls: 5 });
    decompose(CUP, { maxConvexHulls: 3 });
    expect(decompose(mesh, { maxConvexHulls: 5 })).toEqual(first);
    expect(mesh).toEqual(copy);
  });

  test('progress rises to one', () => {
    const shares = [];
    decompose(TABLE, {}, (share) => shares.push(share));
    expect(shares.length).toBeGreaterThan(2);
    expect(shares).toEqual(shares.toSorted((a, b) => a - b));
    expect(shares.at(-1)).toBe(1);
  });
});
