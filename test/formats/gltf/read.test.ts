import { NodeIO } from '@gltf-transform/core';
import { EXTMeshoptCompression, KHRDracoMeshCompression } from '@gltf-transform/extensions';
import draco from 'draco3dgltf';
import { MeshoptEncoder } from 'meshoptimizer/encoder';
import { expect, test } from 'vitest';
import { areaVectors, atCorners, rounded, tetrahedron, volume } from '../../geometry/surface.js';
import { read, refusal, Sample } from './build.js';

const CORNERS = atCorners(tetrahedron());
const QUARTER_TURN = [0, 0, Math.SQRT1_2, Math.SQRT1_2];

test('GLB, embedded and separate files give the same mesh, with Y up reported and not applied', async () => {
  const sample = new Sample();
  const unaligned = Buffer.concat([Buffer.alloc(1), sample.glb()]).subarray(1);
  for (const content of [
    sample.glb(),
    unaligned,
    `\ufeff${sample.text()}`,
    sample.text('my%20data.bin'),
    sample.text('50%.bin'),
  ]) {
    const file = await read(content, { 'my data.bin': sample.data, '50%.bin': sample.data });
    expect(file).toMatchObject({ upAxis: 'Y', inMetres: true, diagnostics: [], meshes: [{ name: 'part', parts: [] }] });
    expect(atCorners(file.meshes[0])).toEqual(CORNERS);
  }
});

test('nodes of the default scene compose their transforms, mirrored or sheared', async () => {
  const sample = new Sample();
  sample.json.nodes = [
    { mesh: 0 },
    { translation: [10, 0, 0], rotation: QUARTER_TURN, children: [2, 3] },
    { name: 'mirrored', mesh: 0, scale: [-2, 1, 1] },
    { name: 'sheared', mesh: 0, matrix: [1, 0, 0, 0, 3, 1, 0, 0, 0, 0, 1, 0, 0, 0, 5, 1] },
  ];
  Object.assign(sample.json, { scene: 1, scenes: [{ nodes: [0] }, { nodes: [1] }] });
  const { meshes, diagnostics } = await sample.read();
  expect(meshes.map((mesh) => [mesh.name, rounded(volume(mesh))])).toEqual([
    ['mirrored', 0.3333],
    ['sheared', 0.1667],
  ]);
  expect(rounded(atCorners(meshes[0]).slice(0, 3))).toEqual([
    [10, 0, 0],
    [10, -2, 0],
    [9, 0, 0],
  ]);
  expect(rounded(atCorners(meshes[1]))).toEqual(CORNERS.map(([x, y, z]) => [10 - y, x + 3 * y, z + 5]));
  expect(diagnostics).toMatchObject([{ message: expect.stringMatching(/scenes/) }]);
});

test('instances are placed within their node', async () => {
  const sample = new Sample();
  const attributes = {
    TRANSLATION: sample.accessor(Float32Array.of(0, 0, 0, 5, 0, 0), 3),
    ROTATION: sample.accessor(Float32Array.of(0, 0, 0, 1, ...QUARTER_TURN), 4),
  };
  sample.json.nodes = [{ mesh: 0, scale: [2, 2, 2], extensions: { EXT_mesh_gpu_instancing: { attributes } } }];
  expect((await sample.read()).meshes.map((mesh) => rounded(atCorners(mesh)[2]))).toEqual([
    [2, 0, 0],
    [10, 2, 0],
  ]);
});

test('a skinned mesh follows its joints and not its node', async () => {
  const sample = new Sample();
  const inverseBindMatrices = sample.accessor(Float32Array.of(1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, -1, 0, 0, 1), 16);
  sample.json.nodes = [{ mesh: 0, skin: 0, translation: [0, 9, 0] }, { translation: [3, 0, 0] }];
  Object.assign(sample.json, { scenes: [{ nodes: [0, 1] }], skins: [{ joints: [1], inverseBindMatrices }] });
  const { meshes, diagnostics } = await sample.read();
  expect(atCorners(meshes[0])[0]).toEqual([2, 0, 0]);
  expect(diagnostics).toMatchObject([{ message: expect.stringMatching(/skins/) }]);
});

test.each([
  [5, [0, 1, 0, 0, 0, 0, 1, 1, 0, 1, 0, 0]],
  [6, [0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0]],
])('mode %i keeps one winding', async (mode, points) => {
  const sample = new Sample();
  sample.json.meshes[0].primitives = [
    { mode, attributes: { POSITION: sample.accessor(Float32Array.from(points), 3) } },
  ];
  expect(areaVectors((await sample.read()).meshes[0])).toEqual([
    [0, 0, 0.5],
    [0, 0, 0.5],
  ]);
});

test('interleaved, quantised and sparse accessors', async () => {
  const sample = new Sample();
  const bufferView = sample.view(Int16Array.of(7, 0, 0, 0, 7, 32767, 0, 0, 7, 0, -32768, 0, 7, 0, 0, 0), {
    byteStride: 8,
  });
  const sparse = {
    count: 1,
    indices: { bufferView: sample.view(Uint8Array.of(3)), componentType: 5121 },
    values: { bufferView: sample.view(Int16Array.of(0, 0, 32767)) },
  };
  sample.json.accessors[0] = {
    bufferView,
    byteOffset: 2,
    componentType: 5122,
    normalized: true,
    type: 'VEC3',
    count: 4,
    sparse,
  };
  const colors = Uint8Array.of(255, 51, 0, 255, 0, 0, 0, 255, 0, 0, 0, 255, 0, 0, 255, 255);
  sample.primitive.attributes.COLOR_0 = sample.accessor(colors, 4, { normalized: true });
  const [mesh] = (await sample.read()).meshes;
  expect(atCorners(mesh)).toEqual(CORNERS.map(([x, y, z]) => [x, 0 - y, z]));
  expect(rounded(atCorners(mesh, 'colors').slice(3, 6))).toEqual([
    [1, 0.2, 0],
    [0, 0, 0],
    [0, 0, 1],
  ]);
});

test('normals become unit, and those of the faces replace invalid ones', async () => {
  const sample = new Sample();
  sample.primitive.attributes.NORMAL = sample.accessor(Float32Array.of(NaN, 0, 0, 5, 0, 0, 0, 0, 0, 0, 0, 1), 3);
  const { meshes, diagnostics } = await sample.read();
  expect(atCorners(meshes[0], 'normals').slice(0, 3)).toEqual([
    [0, 0, -1],
    [0, 0, -1],
    [1, 0, 0],
  ]);
  expect(diagnostics).toMatchObject([{ code: 'mesh-repaired' }]);
});

test('each kind of loss is reported once, and may leave no mesh', async () => {
  const sample = new Sample();
  sample.json.meshes[0].primitives = [0, 1, 3].map((mode) => ({ ...sample.primitive, mode }));
  Object.assign(sample.json, { animations: [{}], extensionsUsed: ['ACME_gears'] });
  const { meshes, diagnostics } = await sample.read();
  expect(meshes).toEqual([]);
  expect(diagnostics).toMatchObject(
    [/animations/, /ACME_gears/, /points/, /lines/].map((text) => ({
      code: 'mesh-feature-dropped',
      message: expect.stringMatching(text),
    })),
  );
});

test.each([KHRDracoMeshCompression, EXTMeshoptCompression].map((type) => [type.EXTENSION_NAME, type]))(
  '%s is decoded',
  async (name, extension) => {
    await MeshoptEncoder.ready;
    const encoders = { 'draco3d.encoder': await draco.createEncoderModule(), 'meshopt.encoder': MeshoptEncoder };
    const io = new NodeIO().registerExtensions([extension]).registerDependencies(encoders);
    const sample = new Sample();
    sample.primitive.indices = sample.accessor(Uint16Array.from(tetrahedron().indices), 1);
    const document = await io.readBinary(new Uint8Array(sample.glb()));
    document.getRoot().listAccessors()[1].dispose();
    document.createExtension(extension).setRequired(true);
    const bytes = Buffer.from(await io.writeBinary(document));
    expect(bytes.toString()).toContain(`"${name}":{`);
    const { meshes, diagnostics } = await read(bytes);
    expect([rounded(volume(meshes[0])), diagnostics]).toEqual([0.1667, []]);

    bytes.fill(0x55, bytes.indexOf('BIN\0') + 4);
    expect((await refusal(bytes)).code).toBe('mesh-invalid');
  },
);

test.each([
  [/more than its data holds/, ({ json }) => (json.accessors[0].count = 5)],
  [/more than its data holds/, ({ json }) => Object.assign(json.accessors[0], { count: 1e9, bufferView: undefined })],
  [/buffer 0 is truncated/, ({ json }) => (json.bufferViews[0].byteLength = 1e9)],
  [/vertex 4, but/, (sample) => (sample.primitive.indices = sample.accessor(Uint8Array.of(0, 1, 4), 1))],
  [/no multiple of 3/, ({ json }) => (json.accessors[1].count = 11)],
  [/not a finite number/, ({ data }) => data.writeFloatLE(NaN, 0)],
  [/fewer NORMAL/, (sample) => (sample.primitive.attributes.NORMAL = sample.accessor(Float32Array.of(0, 0, 1), 3))],
  [/material 2/, ({ primitive }) => (primitive.material = 2)],
  [/more than once/, ({ json }) => (json.scenes[0].nodes = [0, 0])],
  [/"scale" must be 3/, ({ json }) => (json.nodes[0].scale = [1, null, 1])],
  [/structure of glTF/, ({ json }) => (json.meshes = {})],
  [/glTF 1.0/, ({ json }) => (json.asset.version = '1.0')],
  [/requires the extension ACME_gears/, ({ json }) => (json.extensionsRequired = ['ACME_gears'])],
])('refusal %#: %s', async (message, damage) => {
  const sample = new Sample();
  damage(sample);
  expect(await refusal(sample.glb())).toMatchObject({
    code: 'mesh-invalid',
    message: expect.stringMatching(message),
    file: '/assets/part.glb',
    hint: expect.any(String),
  });
});

test('a missing buffer, bad JSON and a file cut anywhere are refused', async () => {
  const sample = new Sample();
  expect(await refusal(sample.text('gone.bin'))).toMatchObject({
    code: 'mesh-missing',
    message: expect.stringContaining('gone.bin'),
  });
  expect(await refusal('{\n"asset": {},\n}')).toMatchObject({ code: 'mesh-invalid', line: 3 });
  for (const bytes of [sample.glb(), Buffer.from(sample.text())]) {
    for (let length = 4; length < bytes.length; length++)
      expect((await refusal(bytes.subarray(0, length))).message).toMatch(/truncated/);
  }
});
