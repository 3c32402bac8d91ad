import { readFileSync } from 'node:fs';
import { NodeIO } from '@gltf-transform/core';
import { ALL_EXTENSIONS } from '@gltf-transform/extensions';
import { decode, encode } from 'fast-png';
import { validateBytes } from 'gltf-validator';
import { describe, expect, test } from 'vitest';
import { diffAssets } from '../../../src/checks/diff/diff-assets.js';
import { readAsset, writeAsset } from '../../../src/index.js';
import { ARM, expectClose, folder } from '../../helpers.js';
import { body, box, made, pose, readMjcf, triangle, warnings } from '../export-helpers.js';

/** Every file must pass the validator without a warning. */
async function written(asset) {
  const { output, diagnostics } = await writeAsset(asset, folder()('out.glb'));
  const bytes = readFileSync(output);
  const { issues } = await validateBytes(bytes);
  expect(issues.messages.filter(({ severity }) => severity < 2)).toEqual([]);
  const root = (await new NodeIO().registerExtensions(ALL_EXTENSIONS).readBinary(bytes)).getRoot();
  const node = (name) => root.listNodes().find((each) => each.getName() === name);
  return { output, root, node, diagnostics };
}

const png = (channels, ...data) => ({
  image: {
    name: 'p',
    format: 'png',
    bytes: encode({ width: data.length / channels, height: 1, channels, data: Uint8Array.from(data) }),
  },
});
const paint = (fields) => ({ name: 'paint', color: [1, 1, 1], opacity: 1, ...fields });
const materialOf = async (fields) => (await written(made({ shapes: [box(paint(fields))] }))).root.listMaterials()[0];
const pixels = (texture) => [...decode(texture.getImage()).data];
const meshShape = (mesh, material) => ({ ...box(material), geometry: { type: 'mesh', mesh, scale: [1, 1, 1] } });

test('the arm reads back upright', async () => {
  const { asset } = await readAsset(ARM);
  const back = await readAsset((await written(asset)).output);
  expect(diffAssets(asset, back.asset, { ignore: ['structure', 'mass', 'colliders'] })).toEqual([]);
});

test('links are nested nodes with Y up, and what is lost is named', async () => {
  const asset = await readMjcf(
    `<body name="a" pos="0 0 1"><geom size=".1"/><body name="b" pos="0 2 0"><joint name="j"/><geom size=".1"/></body></body>`,
    '<tendon><fixed name="t"><joint joint="j" coef="1"/></fixed></tendon>',
  );
  const { root, node, diagnostics } = await written(asset);
  expect(node('b').getParentNode()).toBe(node('a'));
  expectClose(node('b').getWorldTranslation(), [0, 1, -2]);
  expect(root.listMeshes()).toHaveLength(1);
  expect(warnings(diagnostics).join()).toMatch(/joint "j".*mass of "a" and "b".*colliders of.*tendon "t"/);
});

test('a link keeps its name, and what shares it gets another', async () => {
  const { root } = await written(made({ bodies: [body('thing')], shapes: [{ ...box(), name: 'thing' }] }));
  expect(root.listNodes().map((node) => node.getName())).toEqual(['thing_1', 'thing', 'thing_2']);
});

test('an asset without shapes is valid', async () => {
  expect((await written(made({ bodies: [body('a', pose([1e-6, 0, 0]))] }))).node('a').getTranslation()[0]).toBe(1e-6);
});

test('one mesh in two colours shares its vertices', async () => {
  const mesh = triangle();
  const { root } = await written(made({ shapes: [0, 1].map((red) => meshShape(mesh, paint({ color: [red, 0, 0] }))) }));
  expect([root.listMeshes().length, root.listAccessors().length]).toEqual([2, 2]);
});

test('cameras and lights', async () => {
  const { node } = await written(
    await readMjcf('<camera name="eye" fovy="90" resolution="200 100"/><light name="lamp" cutoff="30" dir="0 0 -1"/>'),
  );
  const [camera, light] = [node('eye').getCamera(), node('lamp').getExtension('KHR_lights_punctual')];
  expectClose([camera.getYFov(), camera.getAspectRatio(), light.getOuterConeAngle()], [Math.PI / 2, 2, Math.PI / 6]);
  // It shines along its −Z, which is down.
  expectClose(node('lamp').getWorldMatrix().slice(8, 11), [0, 1, 0]);
});

describe('textures', () => {
  test('roughness and metalness go into green and blue, at the larger size', async () => {
    const material = await materialOf({
      textures: { roughness: png(1, 10, 20), metallic: { ...png(3, 1, 2, 3), channel: 'g' } },
    });
    expect(pixels(material.getMetallicRoughnessTexture())).toEqual([255, 10, 2, 255, 20, 2]);
    expect([material.getRoughnessFactor(), material.getMetallicFactor()]).toEqual([1, 1]);
  });

  test('opacity goes into the alpha of the colour', async () => {
    const material = await materialOf({
      opacityThreshold: 0.3,
      textures: { color: png(3, 1, 2, 3), opacity: { ...png(2, 9, 77), channel: 'a' } },
    });
    expect(pixels(material.getBaseColorTexture())).toEqual([1, 2, 3, 77]);
    expect([material.getAlphaMode(), material.getAlphaCutoff()]).toEqual(['MASK', 0.3]);
  });

  test('an alpha that the material does not use stays out of its opacity', async () => {
    const material = await materialOf({ opacity: 0.5, textures: { color: png(4, 1, 2, 3, 0) } });
    expect(pixels(material.getBaseColorTexture())).toEqual([1, 2, 3]);
  });

  test('an image whose channels are in place is embedded once, as it is', async () => {
    const { image } = png(3, 1, 2, 3);
    const material = await materialOf({
      textures: { occlusion: { image }, roughness: { image, channel: 'g' }, metallic: { image, channel: 'b' } },
    });
    expect(material.getOcclusionTexture()).toBe(material.getMetallicRoughnessTexture());
    expect([...material.getOcclusionTexture().getImage()]).toEqual([...image.bytes]);
  });

  test('a JPEG loses its pixel shape, and can be repacked', async () => {
    // One grey pixel, at 72 by 144 dots an inch.
    const bytes = Buffer.from(
      '/9j/4AAQSkZJRgABAQEASACQAAD/2wBDAAEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQH/wAALCAABAAEBAREA/8QAFAABAAAAAAAAAAAAAAAAAAAAAP/EABQQAQAAAAAAAAAAAAAAAAAAAAD/2gAIAQEAAD8AP//Z',
      'base64',
    );
    const texture = { image: { name: 'j', format: 'jpg', bytes } };
    const material = await materialOf({ textures: { color: texture, roughness: texture } });
    expect(material.getBaseColorTexture().getMimeType()).toBe('image/jpeg');
    expect(pixels(material.getMetallicRoughnessTexture())).toEqual([255, 128, 255]);
  });

  test('a normal map gets tangents along u, and v is flipped', async () => {
    const mesh = { ...triangle(), uvs: { values: Float32Array.of(0, 0, 0, 1, 1, 0) } };
    const { root } = await written(
      made({ shapes: [meshShape(mesh, paint({ textures: { normal: png(3, 128, 128, 255) } }))] }),
    );
    const [primitive] = root.listMeshes()[0].listPrimitives();
    expectClose(primitive.getAttribute('TANGENT').getElement(0, []), [0, 1, 0, -1]);
    expectClose(primitive.getAttribute('TEXCOORD_0').getArray(), [0, 1, 0, 0, 1, 1]);
  });

  test('placement, wrapping and strong emission read back', async () => {
    const transform = { scale: [2, 3], rotation: 0.4, offset: [0.1, 0.2] };
    const material = paint({
      emissive: [4, 2, 0],
      textures: { color: { ...png(3, 1, 2, 3), wrap: ['clamp', 'mirror'], transform } },
    });
    const { asset } = await readAsset((await written(made({ shapes: [box(material)] }))).output);
    const { emissive, textures } = asset.shapes[0].geometry.mesh.parts[0].material;
    expect([emissive, textures.color.wrap]).toEqual([
      [4, 2, 0],
      ['clamp', 'mirror'],
    ]);
    expectClose(Object.values(textures.color.transform).flat(), Object.values(transform).flat());
  });

  test('those that cannot show are left out, with a warning', async () => {
    const tga = { image: { name: 'old', format: 'tga', bytes: new Uint8Array(20) } };
    const shapes = [
      box(paint({ textures: { color: tga } })),
      meshShape(triangle(), paint({ textures: { color: png(1, 0) } })),
    ];
    const { root, diagnostics } = await written(made({ shapes }));
    expect(root.listTextures()).toEqual([]);
    expect(warnings(diagnostics).join()).toMatch(/"old" is a tga file.*"triangle" has no UVs/);
  });
});
