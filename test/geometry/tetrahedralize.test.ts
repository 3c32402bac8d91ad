import { describe, expect, it } from 'vitest';
import { concatenateMeshes } from '../../src/geometry/concatenate.js';
import { interiorOf } from '../../src/geometry/solid/inside.js';
import { boxMesh, rectangleMesh } from '../../src/geometry/tessellate.js';
import { isPinched } from '../../src/geometry/tet/pieces.js';
import { tetQuality } from '../../src/geometry/tet/quality.js';
import { tetrahedralize } from '../../src/geometry/tet/tetrahedralize.js';
import { pointsOf, turned } from './clouds.js';
import { tetrahedron } from './surface.js';

function box(size, centre = [0, 0, 0]) {
  const { positions, indices } = boxMesh(size);
  return { positions: positions.map((value, at) => value + centre[at % 3]), indices };
}

const insideOut = ({ positions, indices }) => ({ positions, indices: indices.toReversed() });
const turn = ({ positions, indices }) => ({ positions: turned(positions), indices });
const CUBE = box([1, 1, 1]);
const OPEN = { positions: CUBE.positions, indices: CUBE.indices.subarray(3) };
const HOLLOW = concatenateMeshes([CUBE, insideOut(box([0.4, 0.4, 0.4]))]);
// Two boxes that overlap, with four faces in common planes.
const ELL = concatenateMeshes([box([1, 0.4, 0.3]), box([0.3, 0.4, 0.8], [0.35, 0, 0.25])]);

function sound(mesh, edgeLength?) {
  const filled = tetrahedralize(mesh, { edgeLength });
  const quality = tetQuality(filled);
  expect(quality.inverted).toBe(0);
  expect(quality.minDihedral).toBeGreaterThan(8);
  expect(quality.maxDihedral).toBeLessThan(172);
  expect(new Set(filled.elements).size).toBe(filled.nodes.length / 3);
  return { ...filled, ...quality };
}

const gapTo = (nodes, point) =>
  Math.min(...pointsOf(nodes).map((node) => Math.hypot(...node.map((value, axis) => value - point[axis]))));

describe('the interior of a mesh', () => {
  it.each([
    ['an inside-out cube', insideOut(CUBE), 1, [0, 0, 0], [0.6, 0, 0]],
    ['a cube with a hole', OPEN, 1, [0.4, 0.4, 0.4], [0, 0, -0.6]],
    ['a cube with a cavity', HOLLOW, 1 - 0.4 ** 3, [0.3, 0, 0], [0, 0, 0]],
    ['overlapping boxes', ELL, 0.18, [0.35, 0, 0], [0, 0, 0.3]],
  ])('is found for %s', (_, mesh, volume, inner, outer) => {
    const interior = interiorOf(mesh);
    expect(interior.volume()).toBeCloseTo(volume, 4);
    expect([interior.contains(...inner), interior.contains(...outer)]).toEqual([true, false]);
  });
});

describe('tetQuality', () => {
  it("measures a cube's corner, either way round", () => {
    const nodes = tetrahedron().positions;
    const quality = tetQuality({ nodes, elements: Uint32Array.of(0, 1, 2, 3) });
    expect(quality).toEqual({
      minDihedral: expect.closeTo(54.7356, 3),
      maxDihedral: expect.closeTo(90),
      volume: expect.closeTo(1 / 6, 6),
      inverted: 0,
      minAltitude: expect.closeTo(Math.sqrt(1 / 3), 6),
    });
    const inverted = tetQuality({ nodes, elements: Uint32Array.of(1, 0, 2, 3) });
    expect(inverted).toMatchObject({ inverted: 1, volume: -quality.volume });
  });

  it('calls a tetrahedron with two nodes in one place flat', () => {
    const quality = tetQuality({ nodes: tetrahedron().positions, elements: Uint32Array.of(0, 1, 2, 2) });
    expect(quality).toMatchObject({ inverted: 1, minDihedral: 0, minAltitude: 0 });
  });
});

it('finds where a surface touches itself', () => {
  const points = Float64Array.of(...tetrahedron().positions, -1, 0, 0, 0, -1, 0, 0, 0, -1);
  const pinched = (...second) => isPinched({ points, elements: Uint32Array.of(0, 1, 2, 3, ...second) });
  expect([pinched(0, 2, 1, 6), pinched(0, 1, 5, 6), pinched(0, 5, 4, 6)]).toEqual([false, true, true]);
});

describe('tetrahedralize', () => {
  it.each([
    ['upright', box([1, 0.13, 0.07])],
    ['turned and inside out', insideOut(turn(box([1, 0.13, 0.07])))],
  ])('fills a box exactly when it is %s', (_, mesh) => {
    const { nodes, volume, minDihedral } = sound(mesh);
    expect(volume).toBeCloseTo(0.0091, 7);
    expect(minDihedral).toBeGreaterThan(30);
    for (const corner of pointsOf(mesh.positions)) expect(gapTo(nodes, corner)).toBeLessThan(1e-6);
  });

  it('makes one body of overlapping boxes, with their corners, at the edge length, and the same each time', () => {
    const { nodes, elements, volume, pieces, lost } = sound(ELL, 0.12);
    expect([pieces, lost]).toEqual([1, undefined]);
    expect(volume / 0.18).toBeCloseTo(1, 2);
    for (const corner of [
      [-0.5, 0.2, 0.15],
      [0.2, -0.2, 0.15],
      [0.5, 0.2, 0.65],
    ]) {
      expect(gapTo(nodes, corner)).toBeLessThan(1e-3);
    }
    const points = pointsOf(nodes);
    const lengths = Array.from(elements, (node, at) => gapTo(points[node], points[elements[at ^ 1]]));
    expect(Math.abs(lengths.reduce((sum, length) => sum + length) / lengths.length / 0.12 - 1)).toBeLessThan(0.25);
    expect(tetrahedralize(ELL, { edgeLength: 0.12 }).nodes).toEqual(nodes);
  });

  it('keeps a cavity and the volume, however long the edges are asked to be', () => {
    expect(Math.abs(sound(HOLLOW, 100).volume / (1 - 0.4 ** 3) - 1)).toBeLessThan(0.03);
  });

  it('caps a hole, and says so', () => {
    expect(sound(OPEN)).toMatchObject({ holes: 1, volume: expect.closeTo(1, 5) });
  });

  it('reports pieces, and where a fin was too thin to keep', () => {
    const fin = box([1, 0.0005, 0.5], [0.9, 0.1, 0]);
    const { pieces, lost } = sound(concatenateMeshes([CUBE, fin, box([1, 1, 1], [-2, 0, 0])]));
    expect(pieces).toBe(2);
    expect(Math.abs(lost.share - 0.9 / 12.9)).toBeLessThan(0.015);
    expect(lost.near[0]).toBeGreaterThan(0.5);
  });

  it('keeps its angles far from the origin, where single precision is coarse', () => {
    const far = { ...ELL, positions: turned(ELL.positions).map((value) => value + 2000) };
    expect(Math.abs(sound(far).volume / 0.18 - 1)).toBeLessThan(0.03);
  });

  it.each([
    ['a sheet', rectangleMesh(1, 1)],
    ['a turned sheet', turn(rectangleMesh(1, 1))],
    ['no triangles', { positions: new Float32Array(), indices: new Uint32Array() }],
  ])('makes nothing of %s', (_, mesh) => {
    const { elements, sourceVolume } = tetrahedralize(mesh);
    expect([elements.length, sourceVolume]).toEqual([0, 0]);
  });
});
