// Pixels and UVs are those of MuJoCo 4.1's tex_data and of its renderer.
import { decode } from 'fast-png';
import { describe, expect, test } from 'vitest';
import { srgbToLinear } from '../../../src/model/appearance.js';
import { asTexturedMesh } from '../../../src/model/shape-mesh.js';
import { errorsOf, expectClose } from '../../helpers.js';
import { AT, loadAssets, png, saying } from './asset-helpers.js';

const BALL = { type: 'sphere', radius: 1 };
const BOX = { type: 'box', size: [2, 4, 6] };
const plane = (x, y) => ({ type: 'plane', size: [x, y] });
const files = { 'a.png': png(1, 1, [9, 9, 9]), 'row.png': png(3, 1, [1, 0, 0, 2, 0, 0, 3, 0, 0]) };

async function looks(assets, geoms = '<geom material="m"/>', geometry = BALL) {
  const loaded = await loadAssets(assets, geoms, { files });
  return { ...loaded, materials: loaded.geoms.map((geom) => loaded.library.appearance(geom, geometry)) };
}

const only = async (assets) => (await looks(assets)).materials[0];
const textured = (texture, rest = '') => `<texture name="t" ${texture}/><material name="m" texture="t" ${rest}/>`;
const reds = ({ textures }) => [...decode(textures.color.image.bytes).data].filter((_, at) => at % 3 === 0);

describe('colour', () => {
  test("is the geom's own unless that is the default grey, and is linear", async () => {
    const own = ['', 'rgba=".5 .5 .5 1"', 'rgba=".5 .5 .5 .5"'].map((rgba) => `<geom material="m" ${rgba}/>`);
    const { materials } = await looks(
      '<material name="m" rgba="1 0 0 1"/>',
      `${own.join('')}<geom rgba="0 1 0 1"/><geom/>`,
    );
    expect(materials).toMatchObject([
      { name: 'm', color: [1, 0, 0], opacity: 1 },
      { name: 'm' },
      { color: Array(3).fill(expect.closeTo(0.214, 3)), opacity: 0.5 },
      { name: 'color_00ff00', color: [0, 1, 0] },
      undefined,
    ]);
    expect(materials[1]).toBe(materials[0]);
  });

  test("is that of the mesh's material unless the geom names one", async () => {
    const assets = '<material name="a"/><material name="b"/><mesh name="m" builtin="sphere" params="0" material="a"/>';
    const { materials } = await looks(assets, '<geom mesh="m"/><geom mesh="m" material="b"/>');
    expect(materials.map(({ name }) => name)).toEqual(['a', 'b']);
  });

  test('glows by its emission, through its texture', async () => {
    const { emissive, textures } = await only(textured('file="a.png"', 'rgba="1 .5 0 1" emission=".5"'));
    expect(emissive).toEqual(srgbToLinear([0.5, 0.25, 0]));
    expect(textures.emissive).toEqual(textures.color);
  });

  test('of an unknown material is an error', async () => {
    const errors = await errorsOf(looks('<material name="steel"/>', '<geom material="stel"/>'));
    expect(errors).toMatchObject([{ code: 'unknown-reference', line: 3, hint: expect.stringContaining('"steel"') }]);
  });
});

test.each([
  ['', (2 / 66) ** 0.25, undefined],
  ['shininess="1" reflectance=".5"', (2 / 130) ** 0.25 / 2, undefined],
  ['specular="0"', 1, undefined],
  ['shininess="1" roughness=".7" metallic=".2"', 0.7, 0.2],
])('a material with "%s" has its roughness and metallic', async (attributes, roughness, metallic) => {
  const material = await only(`<material name="m" ${attributes}/>`);
  expect([material.roughness, material.metallic]).toEqual([expect.closeTo(roughness, 9), metallic]);
});

test.each([
  ['rgba orm normal', { color: '', opacity: 'a', occlusion: 'r', roughness: 'g', metallic: 'b', normal: '' }],
  [
    'rgb opacity occlusion roughness metallic emissive',
    { color: '', opacity: '', occlusion: '', roughness: '', metallic: '', emissive: '' },
  ],
])('the layers %s fill their slots', async (roles, channels) => {
  const layers = roles.split(' ').map((role) => `<layer role="${role}" texture="a"/>`);
  const material = await only(`<texture type="2d" file="a.png"/><material name="m">${layers.join('')}</material>`);
  expect(
    Object.fromEntries(Object.entries(material.textures).map(([slot, { channel = '' }]) => [slot, channel])),
  ).toEqual(channels);
  expect(material).toMatchObject({ roughness: 1, metallic: 1 });
  expect([...material.textures.color.image.bytes]).toEqual([...files['a.png']]);
});

describe('pixels', () => {
  const [A, B] = [255, 0];
  // prettier-ignore
  test.each([
    ['type="2d" builtin="checker" width="3" height="2"', [A, B, B, B, A, A]],
    ['type="2d" builtin="gradient" width="3" height="3"', [B, B, B, B, A, B, B, B, B]],
    ['type="2d" builtin="flat" mark="edge" width="3" height="3"', [B, B, B, B, A, B, B, B, B]],
    ['type="2d" builtin="flat" mark="cross" width="4" height="3"', [A, B, B, A, B, B, B, B, A, B, B, A]],
    ['type="2d" builtin="flat" mark="random" random=".3" width="4" height="4"', [A, A, A, B, A, B, A, A, B, A, B, A, A, A, A, A]],
    ['builtin="flat" width="1"', [A, A, A, B, A, A]],
    ['builtin="gradient" width="2"', [193, 193, 61, 61, 193, 193, 61, 61, 193, 193, 193, 193, 61, 61, 61, 61, 193, 193, 61, 61, 193, 193, 61, 61]],
    ['file="row.png" gridsize="1 3" gridlayout="U.R" hflip="true"', [1, A, 3, A, A, A]],
    ['fileleft="a.png" fileback="a.png"', [A, 9, A, A, A, 9]],
  ])('of %s', async (attributes, expected) => {
    expect(reds(await only(textured(`${attributes} rgb1="1 0 0" rgb2="0 0 1"`)))).toEqual(expected);
  });

  test.each([
    ['builtin="flat"', '0 by 0'],
    ['file="none.png"', 'missing'],
    ['file="row.png" gridsize="2 3"', 'squares'],
    ['file="row.png" gridsize="1 3" gridlayout="UX."', 'gridlayout'],
    ['fileup="row.png"', 'squares'],
  ])('of %s are refused', async (attributes, words) => {
    const { diagnostics } = await looks(textured(attributes));
    expect(diagnostics).toMatchObject([{ severity: 'error', line: 2, message: expect.stringContaining(words) }]);
  });
});

describe('mapping', () => {
  /** Where in the image, from its bottom left and within one tile, the corners at `point` fall. */
  function uvsAt(geometry, material, point) {
    const { positions, indices, uvs } = asTexturedMesh(geometry, material).mesh;
    const { scale = [1, 1], offset = [0, 0] } = material.textures.color.transform ?? {};
    const found = [...indices].flatMap((vertex, corner) => {
      if (point.some((value, axis) => Math.abs(positions[vertex * 3 + axis] - value) > 1e-6)) return [];
      const uv = [0, 1].map(
        (axis) => uvs.values[(uvs.indices ?? indices)[corner] * 2 + axis] * scale[axis] + offset[axis],
      );
      return uv.map((value) => (Math.round(value * 1000 + 1e6) % 1000) / 1000).join(' ');
    });
    return [...new Set(found)].sort();
  }

  const FLAT = 'type="2d" file="a.png"';
  const HALF = Math.SQRT1_2;
  test.each([
    ['a plane', plane(2, 4), '', '', [1, -2, 0], ['0.2 0.6']],
    ['a plane, by length', plane(2, 4), '', 'texuniform="true"', [1, -2, 0], ['0.2 0.2']],
    ['a plane, flipped', plane(2, 4), 'hflip="true" vflip="true"', '', [1, -2, 0], ['0.8 0.4']],
    ['an unbounded plane', plane(0, 0), '', '', [50, 50, 0], ['0.5 0.5']],
    ['a box', BOX, '', '', [1, 2, -3], ['0.2 0', '0.2 0.6']],
    ['a ball', BALL, '', '', [0, HALF, HALF], ['0.05 0.9']],
    ['a cylinder', { type: 'cylinder', radius: 1, length: 2 }, '', '', [0, 1, 1], ['0.05 0', '0.1 0.6']],
    ['a capsule', { type: 'capsule', radius: 1, length: 2 }, '', '', [0, HALF, -1 - HALF], ['0.05 0.8']],
  ])('repeats over %s', async (_, geometry, texture, rest, point, expected) => {
    const { materials } = await looks(textured(`${FLAT} ${texture}`, `texrepeat=".2 .4" ${rest}`), undefined, geometry);
    expect(uvsAt(geometry, materials[0], point)).toEqual(expected);
  });

  async function onMesh(attributes) {
    const assets = `${textured(FLAT, 'texrepeat=".5 .5"')}<mesh name="a" ${attributes}/>`;
    const { library, geoms } = await loadAssets(assets, '<geom type="mesh" mesh="a" material="m"/>', { files });
    const { geometry } = library.mesh('a', AT);
    return (point) => uvsAt(geometry, library.appearance(geoms[0], geometry), point);
  }

  test('follows the UVs of a mesh, whose v starts at the top', async () => {
    const at = await onMesh('vertex="0 0 0 1 0 0 0 1 0 0 0 1" texcoord=".2 .4 1 0 0 1 1 1"');
    expect(at([0, 0, 0])).toEqual(['0.1 0.8']);
  });

  test('is along the axis of least inertia on a mesh without UVs', async () => {
    const at = await onMesh('vertex="1 0 0 -1 0 0 0 2 0 0 -2 0 0 0 3 0 0 -3"');
    expect([at([1, 0, 0]), at([0, -2, 0]), at([0, 0, 3])].flat()).toEqual(['0.75 0.5', '0.5 0.25', '0.5 0.5']);
  });

  test('gives each side of a box its face of a cube texture', async () => {
    const { materials, diagnostics } = await looks(textured('fileup="a.png"'), undefined, BOX);
    const { indices, positions, uvs } = asTexturedMesh(BOX, materials[0]).mesh;
    const onTop = [...indices.keys()].filter((corner) =>
      [0, 1, 2].every((k) => positions[indices[corner - (corner % 3) + k] * 3 + 1] === 2),
    );
    const vs = onTop.map((corner) => uvs.values[uvs.indices[corner] * 2 + 1]);
    expectClose([Math.min(...vs), Math.max(...vs)], [3 / 6, 4 / 6], 6);
    expect(diagnostics).toEqual([]);
  });

  test('of a cube texture on a capsule is said to be approximate', async () => {
    const { diagnostics } = await looks(textured('file="a.png"'), undefined, { type: 'capsule', radius: 1, length: 1 });
    expect(diagnostics).toMatchObject([saying('warning', 'not-representable', 'approximate')]);
  });
});

test('a skybox is left out', async () => {
  const { diagnostics } = await looks('<texture type="skybox" builtin="gradient" width="512"/>', '');
  expect(diagnostics).toMatchObject([saying('info', 'ignored-element', 'skybox')]);
});
