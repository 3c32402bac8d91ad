// Figures with many digits are those of MuJoCo 4.1.
import { describe, expect, test } from 'vitest';
import { transformPoint } from '../../../src/geometry/pose.js';
import { multiplyEach } from '../../../src/geometry/vector.js';
import { errorsOf, expectClose, tetrahedron } from '../../helpers.js';
import { AT, binary, loadAssets, saying } from './asset-helpers.js';

// A pyramid on a concave base.
const VERTEX = 'vertex="0 0 0  4 0 0  1 1 0  0 3 0  .5 .5 2"';
const OPEN_FACES = '0 2 1  0 3 2  0 1 4  1 2 4  2 3 4';
const DART = `${VERTEX} face="${OPEN_FACES}  3 0 4"`;
const CORNERS = [0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1];
const FACES = [0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3];

async function load(attributes, files = {}, rest = {}) {
  const loaded = await loadAssets(`<mesh name="m" ${attributes}/>`, '<geom type="mesh" mesh="m"/>', { files, ...rest });
  return { ...loaded, asset: loaded.library.mesh('m', AT) };
}

const volume = ({ asset }) => asset.unitMass().mass;
const triangleCount = ({ asset }) => asset.geometry.mesh.indices.length / 3;

describe('files', () => {
  test.each([
    ['meshdir', '<compiler meshdir="parts"/>', 'a.obj', 'parts/a.obj'],
    ['assetdir', '<compiler assetdir="parts"/>', 'x/a.obj', 'parts/x/a.obj'],
    ['strippath', '<compiler meshdir="parts" strippath="true"/>', 'C:\\old/a.obj', 'parts/a.obj'],
  ])('are found by %s', async (_, head, typed, path) => {
    const loaded = await load(`file="${typed}"`, { [path]: tetrahedron(3) }, { head });
    expect(loaded.diagnostics).toEqual([]);
    expect(volume(loaded)).toBeCloseTo(4.5);
  });

  test('named in an included file are looked for in meshdir, then beside that file', async () => {
    const files = {
      'sub/in.xml': '<mujoco><asset><mesh file="a.obj"/><mesh file="b.obj"/></asset></mujoco>',
      'parts/a.obj': tetrahedron(1),
      'sub/a.obj': tetrahedron(2),
      'sub/b.obj': tetrahedron(3),
    };
    const head = '<compiler meshdir="parts"/><include file="sub/in.xml"/>';
    const { library, diagnostics } = await loadAssets('', '<geom mesh="a"/><geom mesh="b"/>', { head, files });
    expect(diagnostics).toEqual([]);
    expectClose(
      ['a', 'b'].map((name) => library.mesh(name, AT).unitMass().mass),
      [1 / 6, 4.5],
    );
  });

  test('are read by their content_type', async () => {
    expect(volume(await load('file="a.stl" content_type="model/obj"', { 'a.stl': tetrahedron(3) }))).toBeCloseTo(4.5);
  });

  test('that no geom uses are not read, but must exist', async () => {
    const { diagnostics } = await loadAssets('<mesh file="a.obj"/><mesh file="b.obj"/>', '', {
      files: { 'a.obj': '?' },
    });
    expect(diagnostics).toMatchObject([{ ...saying('error', 'mesh-missing', 'b.obj'), line: 2 }]);
  });

  test('may be missing under allowMissing', async () => {
    const { asset, diagnostics } = await load('file="a.stl"', {}, { options: { allowMissing: true } });
    expect(asset).toBeUndefined();
    expect(diagnostics).toMatchObject([saying('warning', 'mesh-missing', 'a.stl')]);
  });

  test('with equal content give one mesh, whatever their scale', async () => {
    const files = { 'a.obj': tetrahedron(), 'sub/b.obj': tetrahedron() };
    const assets = '<mesh file="a.obj"/><mesh file="sub/b.obj" scale="1 -2 3" refpos="1 0 0"/>';
    const { library } = await loadAssets(assets, '<geom mesh="a"/><geom mesh="b"/>', { files });
    expect(library.mesh('b', AT).geometry.mesh).toBe(library.mesh('a', AT).geometry.mesh);
  });

  test('in the MSH format are read, with v turned over', async () => {
    const uvs = Float32Array.of(0, 0.25, 1, 0, 0, 1, 1, 1);
    const file = binary(Int32Array.of(4, 0, 4, 4), Float32Array.from(CORNERS), uvs, Int32Array.from(FACES));
    const loaded = await load('file="a.msh"', { 'a.msh': file });
    expect(volume(loaded)).toBeCloseTo(1 / 6);
    expectClose(loaded.asset.geometry.mesh.uvs.values.subarray(0, 2), [0, 0.75]);
    const cut = await load('file="a.msh"', { 'a.msh': file.subarray(0, -1) });
    expect(cut.diagnostics).toMatchObject([saying('error', 'mesh-invalid', 'header')]);
  });

  test('in the STL format are flat shaded unless smoothnormal is set', async () => {
    const corners = FACES.map((vertex) => CORNERS.slice(vertex * 3, vertex * 3 + 3));
    const records = [0, 3, 6, 9].flatMap((at) => [
      Float32Array.of(0, 0, 0, ...corners.slice(at, at + 3).flat()),
      new Uint16Array(1),
    ]);
    const files = { 'a.STL': binary(new Uint8Array(80), Int32Array.of(4), ...records) };
    expect((await load('file="a.STL"', files)).asset.geometry.mesh.normals).toBeUndefined();
    const { normals } = (await load('file="a.STL" smoothnormal="true"', files)).asset.geometry.mesh;
    expect(normals.values).toHaveLength(12);
    expectClose(normals.values.subarray(0, 3), Array(3).fill(-Math.sqrt(1 / 3)), 6);
  });
});

describe('OBJ', () => {
  test.each(['o', 'g'])('gives the faces before the next %s only, but the hull of all', async (keyword) => {
    const files = { 'a.obj': tetrahedron(1, `${keyword} first`) + tetrahedron(3, `${keyword} second`) };
    const loaded = await load('file="a.obj"', files);
    expect(triangleCount(loaded)).toBe(4);
    expect(volume(loaded)).toBeCloseTo(1 / 6);
    expect(loaded.diagnostics).toMatchObject([{ ...saying('warning', 'mesh-feature-dropped', '"second"'), line: 11 }]);
    expect(volume(await load('file="a.obj" inertia="convex"', files))).toBeCloseTo(4.5);
  });

  test('materials are not looked for', async () => {
    const { diagnostics, files } = await load('file="a.obj"', { 'a.obj': tetrahedron(1, 'mtllib a.mtl\nusemtl red') });
    expect(diagnostics).toEqual([]);
    expect([...files.lookups.keys()].filter((key) => key.includes('.mtl'))).toEqual([]);
  });

  test('quads are cut along the shorter diagonal', async () => {
    // The longer one would give half the volume.
    const text = 'v 2 0 0\nv 0 1 -1\nv -2 0 0\nv 0 -1 -1\nv 0 0 1\nf 3 2 1 4\nf 1 2 5\nf 2 3 5\nf 3 4 5\nf 4 1 5\n';
    expect(volume(await load('file="a.obj" inertia="exact"', { 'a.obj': text }))).toBeCloseTo(8 / 3);
  });

  const prism = (x, y) => {
    const outline = [
      [0, 0],
      [2, 0],
      [2, 1],
      [1, 1],
      [1, 3],
      [0, 3],
    ];
    const vertices = [0, 1].flatMap((z) => outline.map(([a, b]) => `v ${a + x} ${b + y} ${z}`));
    const sides = [1, 2, 3, 4, 5, 6].map((at) => `f ${at} ${(at % 6) + 1} ${(at % 6) + 7} ${at + 6}`);
    return { 'a.obj': [...vertices, 'f 6 5 4 3 2 1', 'f 7 8 9 10 11 12', ...sides, ''].join('\n') };
  };

  test('polygons that MuJoCo leaves holes in have them too, with a warning', async () => {
    const whole = await load('file="a.obj"', prism(0, 0));
    expect([triangleCount(whole), whole.diagnostics]).toEqual([20, []]);
    const holed = await load('file="a.obj"', prism(-5, 3));
    expect(triangleCount(holed)).toBe(17);
    expect(holed.diagnostics).toMatchObject([saying('warning', 'mesh-feature-dropped', '3 triangles')]);
  });
});

describe('placement', () => {
  test.each([
    ['2 2 2', [4, 2, 0]],
    ['-2 -2 -2', [-4, -2, 0]],
    ['2 3 -1', [4, 3, 0]],
  ])('subtracts refpos, turns back by refquat, then scales by %s', async (scale, expected) => {
    const { geometry, pose } = (await load(`${DART} refpos="1 -2 0" refquat="1 0 0 1" scale="${scale}"`)).asset;
    expectClose(transformPoint(pose, multiplyEach([...geometry.mesh.positions], geometry.scale)), expected, 6);
  });

  test('takes the scale from a default class', async () => {
    const { asset } = await load(
      `${DART} class="mm"`,
      {},
      { head: '<default><default class="mm"><mesh scale="1 2 3"/></default></default>' },
    );
    expect(asset.geometry.scale).toEqual([1, 2, 3]);
    expectClose([...asset.pose.position, ...asset.pose.rotation], [0, 0, 0, 0, 0, 0, 1]);
  });
});

describe('mass', () => {
  const CONVEX = [4, 1.125, 0.875, 0.5, 1.8375, 2.8375, 3.475, 0.7375, 0.25, 0.15];
  // prettier-ignore
  test.each([
    ['legacy by default', DART, [2.3333333, 0.9222973, 0.745812, 0.5105423, 0.9825866, 1.603255, 1.8853229, 0.5073937, 0.1047603, 0.0446186]],
    ['convex', `${DART} inertia="convex"`, CONVEX],
    ['that of the hull without faces', VERTEX, CONVEX],
    ['exact', `${DART} inertia="exact"`, [2.3333333, 0.9464286, 0.6964286, 0.5, 0.9766369, 1.6016369, 1.8782738, 0.5046131, 0.1041667, 0.0458333]],
    ['shell', `${DART} inertia="shell"`, [16.390555, 1.0855707, 0.7417457, 0.5243083, 11.327499, 18.508439, 21.660031, 6.0006002, 1.2749732, 0.5546511]],
    ['of an open mesh', `${VERTEX} face="${OPEN_FACES}"`, [1.4778788, 1.2559883, 0.5943541, 0.4395288, 0.5415223, 0.9746115, 1.0801511, 0.2644592, 0.0458482, 0.0376075]],
    ['of a mirrored mesh', `${DART} inertia="exact" scale="-1 2 .5" refpos="1 2 3" refquat="1 2 3 4"`, [2.3333333, 1.6666667, -3.8119048, -0.6208333, 1.8858325, 1.4571261, 3.1250026, -0.5237037, -0.1853704, -0.0055509]],
  ])('is %s', async (_, attributes, expected) => {
    const { mass, centerOfMass, inertia } = (await load(attributes)).asset.unitMass();
    expectClose([mass, ...centerOfMass, ...inertia], expected, 5);
  });

  test.each([
    ['sphere', '2', 4.0470447, 320],
    ['hemisphere', '3', 1.9097437, 80],
    ['cone', '7 .4', 2.8458666, 24],
    ['supersphere', '9 .5 1.5', 3.2572364, 144],
    ['supertorus', '8 .3 .7 1.4', 2.1831995, 128],
    ['wedge', '5 4 40 30 .3', 0.0706554, 36],
    ['plate', '4 3', 2, 12],
  ])('of the built-in %s', async (builtin, params, mass, triangles) => {
    const loaded = await load(`builtin="${builtin}" params="${params}"`);
    expectClose([volume(loaded), triangleCount(loaded)], [mass, triangles], 5);
  });

  test('of a hull is limited by maxhullvert, with a warning', async () => {
    const loaded = await load('vertex="-3 0 0  3 0 0  0 2 0  0 0 2  0 .5 -.1" maxhullvert="4"');
    expectClose([volume(loaded), loaded.asset.maxHullVertices], [4, 4]);
    expect(loaded.diagnostics).toMatchObject([saying('warning', 'mass-from-shapes', '4 vertices')]);
  });

  test('of faces wound against each other is doubted', async () => {
    const loaded = await load(`${VERTEX} face="0 2 1  0 3 2  0 1 4  2 1 4  2 3 4  3 0 4" inertia="exact"`);
    volume(loaded);
    expect(loaded.diagnostics).toMatchObject([saying('warning', 'nonstandard', 'wound')]);
  });

  test('of a mesh that is inside out is an error', async () => {
    const loaded = await load(`vertex="${CORNERS.join(' ')}" face="${FACES.toReversed().join(' ')}" inertia="exact"`);
    volume(loaded);
    expect(loaded.diagnostics).toMatchObject([saying('error', 'invalid-value', 'inside out')]);
  });

  test('is refused for a flat mesh', async () => {
    const loaded = await load('builtin="cone" params="4 1" scale="1 1 1e-20"');
    expect(await errorsOf(() => volume(loaded))).toMatchObject([saying('error', 'invalid-value', 'too flat')]);
  });
});

test.each([
  ['sphere', [0.9107605], [2.4723155]],
  ['capsule', [0.6622311, 1.0767037], [1.4269679, 1.0453476]],
  ['cylinder', [0.6622311, 1.4078192], [1.4269679, 2.4723155]],
  ['box', [0.574867, 0.7495953, 1.4078192], [0.9525508, 1.4269679, 2.4723155]],
  ['ellipsoid', [0.574867, 0.7495953, 1.4078192], [0.9525508, 1.4269679, 2.4723155]],
])('a %s is fitted to the inertia or to the bounds', async (type, byInertia, byBounds) => {
  const { asset } = await load(DART);
  const flat = ({ size, pose }) => [...size, ...pose.position, ...pose.rotation];
  const rotation = [0.7207226, 0.0993635, 0.5488511, 0.411641];
  expectClose(flat(asset.fit(type, false)), [...byInertia, 0.9222973, 0.745812, 0.5105423, ...rotation], 6);
  expectClose(flat(asset.fit(type, true)), [...byBounds, 1.4032029, 0.3919621, 0.2667281, ...rotation], 6);
});

test.each([
  ['', 'no vertices'],
  ['vertex="0 0 0 1 0 0 0 1 0"', '9 vertex coordinates'],
  ['vertex="0 0 0 1 0 0 0 1 0 1 1 0"', 'one plane'],
  [`${VERTEX} face="0 1 5"`, 'vertex 5'],
  [`${VERTEX} texcoord="0 0"`, 'texture coordinates'],
  [`${VERTEX} scale="1 0 1"`, 'scale'],
  [`${VERTEX} maxhullvert="3"`, 'maxhullvert 3'],
  ['builtin="sphere" params="9"', 'subdivisions 9'],
])('a mesh with "%s" is refused', async (attributes, words) => {
  const { diagnostics } = await load(attributes);
  expect(diagnostics).toMatchObject([{ severity: 'error', line: 2, message: expect.stringContaining(words) }]);
});

test('an unknown name gets a suggestion', async () => {
  const { library } = await loadAssets(`<mesh name="finger" ${DART}/>`, '');
  const [error] = await errorsOf(() => library.mesh('fingr', AT));
  expect(error).toMatchObject({ code: 'unknown-reference', line: 9, hint: expect.stringContaining('"finger"') });
});
