import { describe, expect, it } from 'vitest';
import { picture } from '../../helpers.js';
import { ascii, binary, corners, doubles, field, geometry, integers, layer, node, object, read } from './build.js';
import { readScene, reports, scene } from './build.js';

const material = (id, properties = {}) => object('Material', id, `look${id}`, '', properties);
const texture = (properties = {}) =>
  object('Texture', 6, 'map', '', properties, [field('RelativeFilename', 'maps\\wood.png')]);
const textured = (properties = {}, input = 'DiffuseColor') => ({
  objects: [material(5, { DiffuseColor: [0.2, 0.2, 0.2] }), texture(properties)],
  links: [
    [5, 2],
    [6, 5, input],
  ],
});
const WOOD = { 'maps/wood.png': picture('wood') };
const materialOf = ({ meshes }) => meshes[0].parts[0].material;
const names = ({ parts }) => parts.map((part) => `${part.material.name} ${part.firstTriangle}+${part.triangleCount}`);

describe('FBX materials', () => {
  it.each([
    [
      'Phong',
      {
        DiffuseColor: [1, 0.5, 0],
        DiffuseFactor: 0.5,
        TransparencyFactor: 0.25,
        ShininessExponent: 30,
        EmissiveColor: [0, 0, 1],
      },
      { color: [0.5, 0.25, 0], opacity: 0.75, roughness: 0.5, emissive: [0, 0, 1] },
    ],
    ['Phong', { TransparencyFactor: 1, TransparentColor: [0, 0, 0] }, { opacity: 1 }],
    ['Blender (stable FBX IO) - 4.2.0', { Shininess: 25, ReflectionFactor: 0.75 }, { roughness: 0.5, metallic: 0.75 }],
    [
      'Maya',
      { 'Maya|baseColor': [1, 0, 0], 'Maya|base': 0.5, 'Maya|metalness': 1 },
      { color: [0.5, 0, 0], metallic: 1 },
    ],
    ['Maya', { 'Maya|base_color': [0, 1, 0], 'Maya|roughness': 0.125 }, { color: [0, 1, 0], roughness: 0.125 }],
    [
      '3ds Max',
      {
        '3dsMax|Parameters|base_color': [0, 0, 1, 1],
        '3dsMax|Parameters|roughness': 0.25,
        '3dsMax|Parameters|roughness_inv': 1,
      },
      { color: [0, 0, 1], roughness: 0.75 },
    ],
  ])('reads one from %s (%#)', async (creator, properties, expected) => {
    const file = await readScene({ creator, objects: [material(5, properties)], links: [[5, 2]] });
    expect(materialOf(file)).toMatchObject(expected);
    expect(file.diagnostics).toEqual([]);
  });

  it('makes a wholly transparent one solid, with a warning', async () => {
    const file = await readScene({ objects: [material(5, { Opacity: 0 })], links: [[5, 2]] });
    expect([materialOf(file).opacity, ...reports(file)]).toEqual([1, expect.stringMatching(/^warning: .*made solid/)]);
  });

  it('groups polygons by material, in the order that each instance gives', async () => {
    const layers = [layer('Material', 'ByPolygon', 'IndexToDirect', integers('Materials', [0, 1, 0]))];
    const { meshes } = await readScene({
      shape: geometry({ indices: [0, 1, ~2, 0, 1, 3, ~2, 2, 1, ~3], layers }),
      nodes: [node(2), node(3)],
      objects: [material(5), material(6)],
      links: [
        [1, 3],
        [5, 2],
        [6, 2],
        [6, 3],
        [5, 3],
      ],
    });
    expect(meshes.map(names)).toEqual([
      ['look5 0+2', 'look6 2+2'],
      ['look6 0+2', 'look5 2+2'],
    ]);
    expect(corners(meshes[0]).slice(3, 6).join(' ')).toBe('0,1,0 1,0,0 1,1,0');
  });
});

describe('FBX textures', () => {
  it.each([
    ['text', ascii],
    ['binary', binary],
  ])('unpacks an embedded image from %s', async (_, encode) => {
    const { objects, links } = textured();
    const clip = object('Video', 7, 'clip', 'Clip', {}, [field('Content', picture('inside'))]);
    const file = await read(encode(scene({ objects: [...objects, clip], links: [...links, [7, 6]] })), WOOD);
    expect(materialOf(file)).toMatchObject({ color: [1, 1, 1], textures: { color: { image: { name: 'wood' } } } });
    expect(materialOf(file).textures.color.image.bytes).toEqual(picture('inside'));
  });

  it.each(['maps/wood.png', 'part.fbm/wood.png', 'wood.png'])('finds an image at %s', async (path) => {
    const file = await readScene(textured(), { [path]: picture() });
    expect([materialOf(file).textures.color.image.name, file.diagnostics]).toEqual([path, []]);
  });

  it('reports a missing image, and keeps the colour', async () => {
    const file = await readScene(textured());
    expect(file.diagnostics).toMatchObject([{ code: 'texture-missing', message: 'maps/wood.png' }]);
    expect(materialOf(file).color).toEqual([0.2, 0.2, 0.2]);
  });

  it('keeps the wrapping and the placement', async () => {
    const file = await readScene(textured({ WrapModeV: 1, Scaling: [2, 3, 1], Translation: [0.5, 0, 0] }), WOOD);
    const transform = { scale: [2, 3], rotation: 0, offset: [0.5, 0] };
    expect(materialOf(file).textures.color).toMatchObject({ wrap: ['repeat', 'clamp'], transform });
  });

  it('uses the set of coordinates that the texture names', async () => {
    const set = (name, u) => layer('UV', 'AllSame', 'Direct', field('Name', name), doubles('UV', [u, 0]));
    const shape = geometry({ layers: [set('first', 1), set('second', 2)] });
    const file = await readScene({ ...textured({ UVSet: 'second' }), shape }, WOOD);
    expect(corners(file.meshes[0], 'uvs', 2)[0]).toEqual([2, 0]);
    expect(reports(file)).toEqual(['info: further sets of texture coordinates were dropped']);
  });

  it('reports a map that it has no place for', async () => {
    expect(reports(await readScene(textured({}, 'Bump'), WOOD))).toEqual(['warning: textures for "bump" were dropped']);
  });
});
