import { describe, expect, it } from 'vitest';
import { corners, dae, input, node, read, reports, source, TRIANGLE, VERTEX } from './build.js';

const bind = (target, inside = '', symbol = 'slot') =>
  `<instance_material symbol="${symbol}" target="#${target}">${inside}</instance_material>`;
const material = (id, shader, { params = '', extra = '' } = {}) =>
  `<library_effects><effect id="${id}"><profile_COMMON>${params}<technique><phong>${shader}</phong>${extra}</technique>
  </profile_COMMON></effect></library_effects>
  <library_materials><material id="${id}" name="paint"><instance_effect url="#${id}"/></material></library_materials>`;
const image = (inside, id = 'picture') => `<library_images><image id="${id}">${inside}</image></library_images>`;
const diffuse = (color) => `<diffuse><color>${color}</color></diffuse>`;
const textured = (name) => `<diffuse><texture texture="${name}" texcoord="map"/></diffuse>`;

async function readMaterial(libraries, companions = {}, asset = '') {
  const file = await read(dae({ asset, libraries, nodes: node('', bind('m')) }), companions);
  return { ...file.meshes[0].parts[0]?.material, reports: reports(file) };
}

describe('COLLADA materials', () => {
  it('reads linear colours, shininess and sidedness', async () => {
    const shader = `${diffuse('0.5 1 0 1')}<emission><param ref="glow"/></emission><shininess><float>30</float></shininess>`;
    const params = '<newparam sid="glow"><float4>0 0 1 1</float4></newparam>';
    const extra = '<extra><technique><double_sided>1</double_sided></technique></extra>';
    expect(await readMaterial(material('m', shader, { params, extra }))).toEqual({
      name: 'paint',
      color: [expect.closeTo(0.21404, 5), 1, 0],
      emissive: [0, 0, 1],
      opacity: 1,
      roughness: 0.5,
      doubleSided: true,
      reports: [],
    });
  });

  it('binds by symbol and id, for each instance, though names repeat', async () => {
    const libraries = material('red', diffuse('1 0 0 1')) + material('blue', diffuse('0 0 1 1'));
    const nodes = node('', bind('red') + bind('blue', '', 'other')) + node('', bind('red', '', 'other') + bind('blue'));
    const { meshes } = await read(dae({ libraries, nodes, faces: TRIANGLE + TRIANGLE.replace('slot', 'other') }));
    const colors = meshes.map(({ parts }) => parts.map((part) => part.material.color.join('')).join(' '));
    expect(colors).toEqual(['100 001', '001 100']);
  });

  it('reports a missing material or image', async () => {
    expect(await readMaterial('')).toEqual({ reports: ['warning material-missing'] });
    expect((await readMaterial(material('m', textured('no')))).reports).toEqual(['warning texture-missing']);
  });

  it.each([
    ['A_ONE', '0 0 0 0.5', 0.5, 0.25, []],
    ['A_ZERO', '0 0 0 0.5', 0.5, 0.75, []],
    ['RGB_ONE', '0 1 0 0', 1, 0.71516, []],
    ['RGB_ZERO', '1 1 1 1', 0.25, 0.75, []],
    ['RGB_ZERO', '0 0 0 1', 1, 1, []],
    ['A_ONE', '1 1 1 1', 0, 1, ['warning mesh-repaired']],
    ['RGB_ZERO', '1 1 1 1', 1, 1, ['warning mesh-repaired']],
    ['A_ONE', '1 1 1 1', 0.25, 0.75, ['info mesh-repaired'], 'Google SketchUp 6.4.112'],
    ['A_ONE', '1 1 1 1', 0.25, 0.25, [], 'Google SketchUp 8.0.1'],
  ])('reads %s %s at %d as opacity %d', async (mode, color, factor, opacity, expected, tool = '') => {
    const shader = `<transparent opaque="${mode}"><color>${color}</color></transparent>
      <transparency><float>${factor}</float></transparency>`;
    const asset = `<contributor><authoring_tool>${tool}</authoring_tool></contributor>`;
    const found = await readMaterial(material('m', shader), {}, asset);
    expect(found).toMatchObject({ opacity: expect.closeTo(opacity, 6), reports: expected });
  });
});

describe('COLLADA textures', () => {
  const wraps = '<wrap_s>CLAMP</wrap_s><wrap_t>MIRROR</wrap_t>';
  it.each([
    [
      `<newparam sid="u"><surface><init_from>picture</init_from></surface></newparam>
      <newparam sid="s"><sampler2D><source>u</source>${wraps}</sampler2D></newparam>`,
      'a.png',
    ],
    [
      `<newparam sid="s"><sampler2D><instance_image url="#picture"/>${wraps}</sampler2D></newparam>`,
      '<ref>a.png</ref>',
    ],
  ])('follows a sampler, and loads no unused image (%#)', async (params, from) => {
    const images = image(`<init_from>${from}</init_from>`) + image('<init_from>absent.png</init_from>', 'unused');
    const libraries = images + material('m', textured('s'), { params }) + material('spare', textured('unused'));
    expect(await readMaterial(libraries, { 'a.png': 'png' })).toMatchObject({
      color: [1, 1, 1],
      textures: { color: { image: { name: 'a.png' }, wrap: ['clamp', 'mirror'] } },
      reports: [],
    });
  });

  it.each([
    ['my%20map.png', 'my map.png'],
    ['my%20map.png', 'my%20map.png'],
    ['100%.png', '100%.png'],
    ['file:///C:/maps/a.png', 'C:/maps/a.png'],
    ['file:///maps/a.png', '/maps/a.png'],
    ['file://../a.png', '../a.png'],
  ])('finds %s at %s', async (uri, path) => {
    const libraries = image(`<init_from>${uri}</init_from>`) + material('m', textured('picture'));
    expect((await readMaterial(libraries, { [path]: 'png' })).textures.color.image.name).toBe(path);
  });

  it.each(['<data>89 50\n4E47</data>', '<init_from><hex format="PNG">89504e47</hex></init_from>'])(
    'decodes %s for normals and opacity',
    async (inside) => {
      const extra = '<extra><technique><bump><texture texture="picture"/></bump></technique></extra>';
      const shader = '<transparent><texture texture="picture"/></transparent>';
      const { textures } = await readMaterial(image(inside) + material('m', shader, { extra }));
      expect([...textures.normal.image.bytes]).toEqual([0x89, 0x50, 0x4e, 0x47]);
      expect(textures.opacity.channel).toBe('a');
      expect(textures.opacity.image).toBe(textures.normal.image);
    },
  );

  it('takes the UV set that is bound', async () => {
    const text = dae({
      libraries: image('<data>00</data>') + material('m', textured('picture')),
      sources: source('a', '0 0', ['S', 'T']) + source('b', '0.5 1', ['S', 'T']),
      faces: `<triangles material="slot">${VERTEX}${input('TEXCOORD', 'a', 1, 'set="0"')}
        ${input('TEXCOORD', 'b', 1, 'set="3"')}<p>0 0 1 0 2 0</p></triangles>`,
      nodes: node('', bind('m', '<bind_vertex_input semantic="map" input_semantic="TEXCOORD" input_set="3"/>')),
    });
    expect(corners((await read(text)).meshes[0], 'uvs', 2)[0]).toEqual([0.5, 1]);
  });
});
