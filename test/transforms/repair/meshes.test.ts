import { expect, test } from 'vitest';
import { isClosed } from '../../../src/geometry/mesh-mass.js';
import { identityPose } from '../../../src/geometry/pose.js';
import { cross, dot, vectorAt } from '../../../src/geometry/vector.js';
import { emptyAsset } from '../../../src/model/asset.js';
import { Diagnostics } from '../../../src/support/diagnostics.js';
import { repairMeshes } from '../../../src/transforms/repair/meshes.js';
import { collision, inertial, link, mesh as meshTag, robot, visual } from '../../helpers.js';
import { mjcf, repair } from './helpers.js';

const FACES = [
  [0, 2, 3, 1],
  [4, 5, 7, 6],
  [0, 1, 5, 4],
  [2, 6, 7, 3],
  [0, 4, 6, 2],
  [1, 3, 7, 5],
];

/** Twelve triangles of three points each, the bottom and then the top first. */
function cube(size = 1, from = [0, 0, 0]) {
  const point = (corner) => from.map((start, axis) => start + size * ((corner >> axis) & 1));
  return FACES.flatMap(([a, b, c, d]) => [[a, b, c].map(point), [a, c, d].map(point)]);
}
const turned = (triangles, count = Infinity) => triangles.map(([a, b, c], at) => (at < count ? [a, c, b] : [a, b, c]));
const lidRaised = (gap) =>
  cube().map((points, at) => (at === 2 || at === 3 ? points.map(([x, y, z]) => [x, y, z + gap]) : points));

function meshOf(triangles) {
  const positions = Float32Array.from(triangles.flat(2));
  return {
    name: 'part',
    positions,
    indices: Uint32Array.from({ length: positions.length / 3 }, (_, at) => at),
    parts: [],
  };
}
const objOf = (triangles) =>
  triangles.map((points) => `${points.map((p) => `v ${p.join(' ')}\n`).join('')}f -3 -2 -1\n`).join('');

function volumeOf({ positions, indices }) {
  let volume = 0;
  for (let at = 0; at < indices.length; at += 3) {
    const [a, b, c] = [0, 1, 2].map((corner) => vectorAt(positions, indices[at + corner]));
    volume += dot(a, cross(b, c)) / 6;
  }
  return volume;
}

function mend(meshes, rest = {}) {
  const common = { name: '', body: 'b', pose: identityPose(), visible: false, collider: {}, ...rest };
  const shapes = meshes.map((mesh) => ({ ...common, geometry: { type: 'mesh', mesh, scale: [1, 1, 1] } }));
  const asset = { ...emptyAsset('bot'), shapes };
  const [before, diagnostics] = [structuredClone(asset), new Diagnostics()];
  const mended = repairMeshes(asset, diagnostics).shapes.map(({ geometry }) => geometry.mesh);
  expect(asset).toEqual(before);
  return { mended, said: diagnostics.list.map(({ message }) => message) };
}

const hollow = [...cube(4), ...turned(cube(1, [1, 1, 1]))];

test.each([
  ['inside out', turned(cube()), 1, 'was inside out; its 12 triangles'],
  ['a few reversed faces', turned(cube(), 3), 1, 'had 3 of 12'],
  ['mostly reversed faces', turned(cube(), 9), 1, 'had 9 of 12'],
  ['one solid of two inside out', [...cube(2), ...turned(cube(1, [3, 0, 0]))], 9, 'had 12 of 24'],
  ['the same, touching at an edge', [...cube(2), ...turned(cube(2, [2, 2, 0]))], 16, 'had 12 of 24'],
  ['a hollow solid inside out', turned(hollow), 63, 'was inside out'],
  ['a seam', lidRaised(2 ** -15), 1 + 2 ** -15, 'had open seams up to 0.0000305176 wide'],
  ['a seam and reversed faces', turned(lidRaised(2 ** -15), 5), 1 + 2 ** -15, 'had 5 of 12'],
])('%s becomes a closed solid that faces outwards', (_, triangles, volume, words) => {
  const { mended, said } = mend([meshOf(triangles)]);
  expect([isClosed(mended[0]), volumeOf(mended[0])]).toEqual([true, expect.closeTo(volume, 6)]);
  expect(said.at(-1)).toContain(words);
  expect(mend(mended).said).toEqual([]);
});

test.each([
  ['a sound solid, though no vertex is shared', cube()],
  ['a cavity', hollow],
  ['a cavity in a solid with a hole', hollow.slice(1)],
  ['solids that share a face', [...cube(), ...cube(1, [1, 0, 0])]],
  ['a seam that is only rounding', lidRaised(2 ** -23)],
  ['a gap too wide for a seam', lidRaised(1e-3)],
  ['an open surface, however it is wound', turned(cube().slice(2), 3)],
  ['a scrap no thicker than rounding', turned(cube()).map((points) => points.map(([x, y, z]) => [x, y, z * 1e-8]))],
  ['a triangle given twice', [cube()[0], cube()[0]]],
])('%s stays as it is', (_, triangles) => {
  const mesh = meshOf(triangles);
  const { mended, said } = mend([mesh]);
  expect(mended[0]).toBe(mesh);
  expect(said).toEqual([]);
});

test('the objects of one file are judged together', () => {
  const split = (triangles, at) => [meshOf(triangles.slice(0, at)), meshOf(triangles.slice(at))];
  expect(mend(split(hollow, 12)).said).toEqual([]);
  const { mended, said } = mend(split(turned(cube()), 4));
  expect([volumeOf(mended[0]) + volumeOf(mended[1]), said.length]).toEqual([expect.closeTo(1, 9), 2]);
});

test('scenery that collides with its triangles keeps the side that most of them face', () => {
  const room = { body: null, collider: { approximation: 'none' } };
  expect(mend([meshOf(turned(cube()))], room).said).toEqual([]);
  expect(volumeOf(mend([meshOf(turned(cube(), 9))], room).mended[0])).toBeCloseTo(-1, 9);
});

test.each([1, -1])('normals that point %d times outwards end up outwards, and UVs stay with their corners', (sign) => {
  const mesh = meshOf(turned(cube(2, [-1, -1, -1])));
  mesh.normals = { values: mesh.positions.map((value) => (sign * value) / Math.sqrt(3)) };
  mesh.uvs = { values: mesh.positions.filter((_, at) => at % 3 < 2) };
  const [{ positions, normals, uvs }] = mend([mesh]).mended;
  expect(normals).toEqual({ values: positions.map((value) => value / Math.sqrt(3)) });
  expect(uvs).toEqual({ values: positions.filter((_, at) => at % 3 < 2) });
});

test('a sliver that a seam closes on leaves its material run', () => {
  const sliver = [
    [0, 0, 1],
    [1, 0, 1],
    [1, 0, 1 + 2 ** -15],
  ];
  const mesh = meshOf([sliver, ...lidRaised(2 ** -15)]);
  mesh.parts = [
    { firstTriangle: 0, triangleCount: 3, material: 'red' },
    { firstTriangle: 3, triangleCount: 10, material: 'blue' },
  ];
  const [mended] = mend([mesh]).mended;
  expect([isClosed(mended), mended.indices.length]).toEqual([true, 36]);
  expect(mended.parts.map(Object.values)).toEqual([
    [0, 2, 'red'],
    [2, 10, 'blue'],
  ]);
});

test('a collider is mended once however often it is used, mirrored or not, and a visual never', async () => {
  const shapes = visual(meshTag('m.obj')) + collision(meshTag('m.obj')) + collision(meshTag('m.obj', 'scale="-1 1 1"'));
  const files = { 'bot.urdf': robot(link('a', inertial(1) + shapes)), 'm.obj': objOf(turned(cube())) };
  const result = await repair(files);
  expect(result.shapes.map(({ geometry }) => Math.round(volumeOf(geometry.mesh)))).toEqual([-1, 1, 1]);
  expect(result.repairs).toEqual(['2: mesh "m" was inside out; its 12 triangles now face the other way']);
});

test('a mesh that is read on its own is mended', async () => {
  const { shapes } = await repair({ 'm.obj': objOf(turned(cube())) });
  expect(volumeOf(shapes[0].geometry.mesh)).toBeCloseTo(1, 9);
});

test.each([3, 12])("MJCF's exact inertia is that of the mended mesh, with %d faces reversed", async (count) => {
  const model = mjcf('<freejoint/><geom type="mesh" mesh="m"/>', '<asset><mesh file="m.obj" inertia="exact"/></asset>');
  const { bodies, repairs, warnings } = await repair({ ...model, 'm.obj': objOf(turned(cube(), count)) });
  expect([bodies[0].inertial.mass, repairs.length, warnings]).toEqual([expect.closeTo(1000, 6), 1, []]);
});
