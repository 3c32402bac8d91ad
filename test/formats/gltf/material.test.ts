import fc from 'fast-check';
import { expect, test } from 'vitest';
import { atCorners } from '../../geometry/surface.js';
import { Sample } from './build.js';

async function readMaterial(material, json = {}) {
  const sample = new Sample();
  sample.primitive.material = 0;
  sample.primitive.attributes.TEXCOORD_0 = sample.accessor(new Float32Array(8).fill(0.25), 2);
  sample.primitive.attributes.TEXCOORD_1 = sample.accessor(new Float32Array(8).fill(0.125), 2);
  const images = [
    { uri: 'my%20paint.png' },
    { bufferView: sample.view(Buffer.from('inner')) },
    { uri: 'data:image/png;base64,dXJp' },
    { uri: 'gone.png' },
  ];
  Object.assign(
    sample.json,
    { materials: [material], images, textures: images.map((_, source) => ({ source })) },
    json,
  );
  const { meshes, diagnostics } = await sample.read({ 'my paint.png': 'outer' });
  return { ...meshes[0].parts[0].material, uv: atCorners(meshes[0], 'uvs')[0], diagnostics };
}

test('defaults and alpha modes', async () => {
  expect(await readMaterial({})).toEqual({
    name: 'material_0',
    color: [1, 1, 1],
    opacity: 1,
    metallic: 1,
    roughness: 1,
    uv: [0.25, 0.75],
    diagnostics: [],
  });
  const pbrMetallicRoughness = { baseColorFactor: [0.5, 0, 0, 0.25], baseColorTexture: { index: 0 } };
  const [opaque, blend, mask] = await Promise.all(
    ['OPAQUE', 'BLEND', 'MASK'].map((alphaMode) => readMaterial({ alphaMode, pbrMetallicRoughness })),
  );
  expect(
    [opaque, blend, mask].map(({ opacity, opacityThreshold, textures }) => [
      opacity,
      opacityThreshold,
      textures.opacity?.channel,
    ]),
  ).toEqual([
    [1, undefined, undefined],
    [0.25, undefined, 'a'],
    [0.25, 0.5, 'a'],
  ]);
  expect(opaque.color).toEqual([0.5, 0, 0]);
});

test('textures from files, buffer views and data URIs, with their channels', async () => {
  const { textures, emissive, diagnostics } = await readMaterial({
    pbrMetallicRoughness: { baseColorTexture: { index: 0 }, metallicRoughnessTexture: { index: 1 } },
    occlusionTexture: { index: 1 },
    normalTexture: { index: 2 },
    emissiveTexture: { index: 0 },
    emissiveFactor: [1, 0.5, 0],
    extensions: { KHR_materials_emissive_strength: { emissiveStrength: 4 } },
  });
  const summary = Object.entries(textures).map(([slot, { image, channel = '' }]) =>
    `${slot} ${Buffer.from(image.bytes)} ${channel}`.trim(),
  );
  expect(summary.sort()).toEqual([
    'color outer',
    'emissive outer',
    'metallic inner b',
    'normal uri',
    'occlusion inner r',
    'roughness inner g',
  ]);
  expect([emissive, diagnostics]).toEqual([[4, 2, 0], []]);
});

test('the UV set and sampler are those of the colour texture', async () => {
  const material = await readMaterial(
    { pbrMetallicRoughness: { baseColorTexture: { index: 0, texCoord: 1 } }, occlusionTexture: { index: 0 } },
    { textures: [{ source: 0, sampler: 0 }], samplers: [{ wrapS: 33071, wrapT: 33648 }] },
  );
  expect(material).toMatchObject({
    uv: [0.125, 0.875],
    textures: { color: { wrap: ['clamp', 'mirror'] } },
    diagnostics: [{ code: 'mesh-feature-dropped' }],
  });
  expect(material.textures.occlusion).toBeUndefined();
});

test('a transformed texture is sampled at the same point of the picture', async () => {
  const number = fc.integer({ min: 1, max: 60 }).map((value) => value / 10 - 3.05);
  await fc.assert(
    fc.asyncProperty(fc.tuple(number, number), fc.tuple(number, number), number, async (offset, scale, rotation) => {
      const extensions = { KHR_texture_transform: { offset, scale, rotation, texCoord: 1 } };
      const { uv, textures } = await readMaterial({
        pbrMetallicRoughness: { baseColorTexture: { index: 0, extensions } },
      });
      const apply = (transform, angle, point) => {
        const [u, v] = point.map((value, axis) => value * transform.scale[axis]);
        return [
          u * Math.cos(angle) - v * Math.sin(angle) + transform.offset[0],
          u * Math.sin(angle) + v * Math.cos(angle) + transform.offset[1],
        ];
      };
      // With v pointing down, a counter-clockwise turn has a negative angle.
      const [x, fromTop] = apply({ offset, scale }, -rotation, [0.125, 0.125]);
      const { transform } = textures.color;
      expect(apply(transform, transform.rotation, uv)).toEqual([expect.closeTo(x, 9), expect.closeTo(1 - fromTop, 9)]);
    }),
    { numRuns: 20 },
  );
});

test('specular-glossiness keeps its diffuse inputs', async () => {
  const legacy = { diffuseFactor: [0, 1, 0, 1], diffuseTexture: { index: 0 }, glossinessFactor: 0.75 };
  expect(await readMaterial({ extensions: { KHR_materials_pbrSpecularGlossiness: legacy } })).toMatchObject({
    color: [0, 1, 0],
    metallic: 0,
    roughness: 0.25,
    textures: { color: { image: { name: 'my paint.png' } } },
    diagnostics: [{ code: 'mesh-feature-dropped' }],
  });
});

test('KTX2 gives way to its fallback, and is dropped without one', async () => {
  const extensions = { KHR_texture_basisu: { source: 3 } };
  const { textures, diagnostics } = await readMaterial(
    { pbrMetallicRoughness: { baseColorTexture: { index: 0 } }, normalTexture: { index: 1 } },
    { extensionsRequired: ['KHR_texture_basisu'], textures: [{ source: 0, extensions }, { extensions }] },
  );
  expect(Object.keys(textures)).toEqual(['color']);
  expect(diagnostics).toMatchObject([
    { code: 'mesh-feature-dropped', message: expect.stringContaining('KHR_texture_basisu') },
  ]);
});

test('a missing image and an unsupported extension are reported', async () => {
  const { textures, diagnostics } = await readMaterial({
    normalTexture: { index: 3 },
    extensions: { KHR_materials_sheen: {} },
  });
  expect([textures, diagnostics.map(({ code }) => code)]).toEqual([
    undefined,
    ['mesh-feature-dropped', 'texture-missing'],
  ]);
});
