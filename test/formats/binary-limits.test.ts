import { readFileSync } from 'node:fs';
import { deflateSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { convert } from '../../src/index.js';
import { errorsUnderMemoryCap } from '../capped.js';
import { joinKiln, joinPng, splitGlb, splitKiln, splitPng, withKilnAsset } from '../fuzz/containers.js';
import { IMAGES } from '../fuzz/made-files.js';
import { glbVariant } from '../fuzz/made-gltf.js';
import { folder, tetrahedron } from '../helpers.js';
import { ascii, binary, geometry, node, scene } from './fbx/build.js';
import { Sample } from './gltf/build.js';

const times = (length, make) => Array.from({ length }, (_, index) => make(index));
const refused = (code, message) => [{ code, message: expect.stringMatching(message) }];
const UNPACKS = refused('limit-exceeded', /unpacks to more than 128 MiB/);

/** `cases` has, by file name, the content and the errors that it must give. */
function expectUnderCap(cases, { files = {}, output = 'usda' } = {}) {
  const names = Object.keys(cases);
  const path = folder({ ...files, ...Object.fromEntries(names.map((name) => [name, cases[name][0]])) });
  const reports = errorsUnderMemoryCap(...names.map((name) => [path(name), path(`out/${name}.${output}`)]));
  const byName = (valueOf) => Object.fromEntries(names.map((name, index) => [name, valueOf(name, index)]));
  expect(byName((_, index) => reports[index])).toMatchObject(byName((name) => cases[name][1]));
}

function glb(change) {
  const sample = new Sample();
  change(sample, sample.json);
  return sample.glb();
}

function patched(bytes, at, patch) {
  const copy = Buffer.from(bytes);
  copy.set(patch, at);
  return copy;
}

const MOST = [0xff, 0xff, 0xff, 0x7f];

test('glTF', async () => {
  const draco = await glbVariant(new Uint8Array(glb(() => undefined)), 'draco');
  const meshopt = (count, byteLength) => (sample, json) => {
    const { byteOffset } = json.bufferViews[sample.view(new Uint8Array(byteLength))];
    const packed = { buffer: 0, byteOffset, byteLength, count, byteStride: 4, mode: 'ATTRIBUTES' };
    json.bufferViews[0].extensions = { EXT_meshopt_compression: packed };
  };
  const sparse = (count) => ({ count, indices: { bufferView: 1, componentType: 5121 }, values: { bufferView: 0 } });
  const dracoStream = (stream) => (sample) => {
    sample.primitive.extensions = {
      KHR_draco_mesh_compression: { bufferView: sample.view(stream), attributes: { POSITION: 0 } },
    };
  };
  // The header of an edgebreaker stream that declares 20 million vertices and 40 million faces.
  const edgebreaker = Buffer.from(
    'DRACO\x02\x02\x01\x01\0\0\0\x80\xda\xc4\x09\x80\xb4\x89\x13\0\x80\xb4\x89\x13\0',
    'latin1',
  );
  expect(splitGlb(draco).data.toString('latin1', 0, 7)).toBe('DRACO\x02\x02');
  const ring = [
    { name: 'arm', children: [1] },
    { name: 'hand', children: [0] },
  ];
  const CYCLE = refused('mesh-invalid', /cycle: arm → hand → arm/);

  expectUnderCap({
    'chunk.glb': [patched(draco, 12, MOST), refused('mesh-invalid', /truncated/)],
    'count.glb': [glb((_, json) => (json.accessors[0].count = 2 ** 31)), refused('mesh-invalid', /more than its data/)],
    'sparse.glb': [
      glb((_, json) => (json.accessors[0].sparse = sparse(2 ** 31))),
      refused('mesh-invalid', /more than its data/),
    ],
    'zeros.glb': [
      glb((sample, json) => {
        sample.view(new Uint8Array(1e6));
        Object.assign(json.accessors[0], { bufferView: undefined, count: 2e8 });
      }),
      UNPACKS,
    ],
    'unused.glb': [
      glb((sample, json) => {
        const large = json.accessors[sample.accessor(new Float32Array(3e5), 3)];
        json.accessors.push(...times(5000, () => large));
      }),
      [],
    ],
    'primitives.glb': [
      glb((sample, json) => {
        sample.primitive.attributes.POSITION = sample.accessor(new Float32Array(3e5), 3);
        json.meshes[0].primitives = times(5000, () => sample.primitive);
      }),
      UNPACKS,
    ],
    'meshopt-count.glb': [glb(meshopt(2 ** 29, 64)), refused('mesh-invalid', /damaged/)],
    'meshopt-large.glb': [glb(meshopt(2 ** 28, 1e6)), UNPACKS],
    'draco-edgebreaker.glb': [glb(dracoStream(edgebreaker)), UNPACKS],
    'draco-afterwards.glb': [draco, []],
    'copies.glb': [
      glb((sample, json) => {
        sample.primitive.indices = sample.accessor(Uint8Array.from(times(30_000, (index) => index % 4)), 1);
        Object.assign(json, { scenes: [], nodes: times(5000, () => ({ mesh: 0 })) });
      }),
      refused('limit-exceeded', /instances multiply/),
    ],
    'instances.glb': [
      glb((sample, json) => {
        const attributes = { SCALE: sample.accessor(new Uint8Array(6e6), 3) };
        json.nodes[0].extensions = { EXT_mesh_gpu_instancing: { attributes } };
      }),
      refused('limit-exceeded', /places more than/),
    ],
    'nodes.glb': [
      glb((_, json) => (json.nodes = times(500_001, () => ({})))),
      refused('limit-exceeded', /500000 nodes/),
    ],
    'deep.glb': [
      glb((_, json) => (json.nodes = [...times(20_000, (index) => ({ children: [index + 1] })), { mesh: 0 }])),
      [],
    ],
    'doubling.glb': [
      glb((_, json) => (json.nodes = [...times(60, (index) => ({ children: [index + 1, index + 1] })), { mesh: 0 }])),
      refused('mesh-invalid', /more than once/),
    ],
    'cycle.glb': [glb((_, json) => (json.nodes = ring)), CYCLE],
    'rootless-cycle.glb': [glb((_, json) => Object.assign(json, { scenes: [], nodes: ring })), CYCLE],
    'nested.gltf': [
      new Sample().text().replace('"mesh": 0', `"mesh": 0, "scale": ${'['.repeat(1e5)}${']'.repeat(1e5)}`),
      refused('mesh-invalid', /"scale" must be/),
    ],
  });
});

test('FBX', () => {
  const plain = binary(scene());
  const array = plain.indexOf('Vertices') + 'Vertices'.length + 1;
  const copies = scene({
    shape: geometry({ indices: times(30_000, (index) => [0, 1, ~2][index % 3]) }),
    nodes: times(2100, (index) => node(index + 2)),
    placed: times(2100, (index) => [1, index + 2]),
  });
  const chain = scene({
    nodes: times(10_000, (index) => node(index + 2)),
    links: times(9999, (index) => [index + 2, index + 3]),
  });
  const bomb = binary(scene({ shape: geometry({ vertices: new Float64Array(3e6) }) }));
  const cycle = scene({
    nodes: [node(2), node(3), node(4)],
    links: [
      [2, 3],
      [3, 4],
      [4, 3],
    ],
  });
  expectUnderCap({
    'count.fbx': [patched(plain, array, [0, 0, 0, 7]), UNPACKS],
    'understated.fbx': [patched(bomb, array, [12, 0, 0, 0]), refused('mesh-invalid', /does not unpack/)],
    'values.fbx': [patched(plain, 31, MOST), refused('mesh-invalid', /do not fit/)],
    'text-count.fbx': [ascii(scene()).replace('*12', '*2000000000'), refused('mesh-invalid', /does not hold/)],
    'records.fbx': [ascii(scene()) + 'A: '.repeat(3e6), refused('limit-exceeded', /records and values/)],
    'nested.fbx': [ascii(scene()) + 'A: {'.repeat(1e5), refused('limit-exceeded', /nest over 64/)],
    'copies.fbx': [ascii(copies), refused('limit-exceeded', /instances multiply/)],
    'deep.fbx': [ascii(chain), []],
    'cycle.fbx': [ascii(cycle), refused('mesh-invalid', /cycle: node3 → node4 → node3/)],
  });
});

test('.kiln', async () => {
  const path = folder();
  const kiln = readFileSync((await convert('fixtures/urdf/shapes.urdf', path('shapes.kiln'))).output);
  const edited = (change) =>
    withKilnAsset(kiln, (text) => {
      const document = JSON.parse(text.toString());
      change(document, document.shared);
      return Buffer.from(JSON.stringify(document));
    });
  const damaged = (message) => refused('file-unreadable', message);
  const { header, data } = splitKiln(kiln);
  const longTensor = Buffer.from(header.toString().replace('"data_offsets":[0,', '"data_offsets":[0,99999999'));
  expectUnderCap({
    'header.kiln': [patched(kiln, 0, MOST), damaged(/damaged/)],
    'tensor.kiln': [joinKiln({ header: longTensor, data }), damaged(/lies outside/)],
    'array.kiln': [
      edited((_, shared) => (shared.find((one) => one.positions).positions.$array[3] = 2 ** 30)),
      damaged(/lies outside/),
    ],
    'doubling.kiln': [
      edited(({ asset }, shared) => {
        times(60, () => shared.push(times(2, () => ({ $shared: shared.length - 1 }))));
        asset.later = { $shared: shared.length - 1 };
      }),
      damaged(/no shared object/),
    ],
    'repeats.kiln': [
      edited(({ asset }) => (asset.later = times(30_000, () => ({ $array: ['U8', 'asset_json', 0, 1e5] })))),
      UNPACKS,
    ],
    'nested.kiln': [
      edited(({ asset }) => (asset.later = times(70, () => 0).reduce((inner) => [inner]))),
      damaged(/nest over 64/),
    ],
    'index.kiln': [
      edited((_, shared) => (shared.find((one) => one.positions).positions.$array[3] = 3)),
      damaged(/on its own vertices/),
    ],
    'extension.kiln': [
      edited((_, shared) => (shared.find((one) => one.format).format = 'png/../../../x.sh')),
      damaged(/an image of the format/),
    ],
    'name.kiln': [edited(({ asset }) => (asset.bodies[0].name = 7)), damaged(/asset.bodies.0.name is not text/)],
  });
});

test('images', () => {
  const png = (change) => {
    const chunks = splitPng(Buffer.from(IMAGES['rgba.png']));
    return joinPng(chunks.map((chunk) => ({ ...chunk, data: change[chunk.type]?.(chunk.data) ?? chunk.data })));
  };
  const sized = (side) => (data) => patched(data, 0, [0, 0, side >> 8, 0, 0, 0, side >> 8, 0]);
  const jpeg = IMAGES['grey.jpg'];
  const files = {
    'huge.png': png({ IHDR: sized(0xff00) }),
    'hollow.png': png({ IHDR: sized(0x800) }),
    'bomb.png': png({ IDAT: () => deflateSync(Buffer.alloc(1e7)) }),
    'huge.jpg': patched(jpeg, jpeg.indexOf(0xc0) + 4, [0x70, 0, 0x70, 0]),
  };
  const terrain = (file) =>
    `<mujoco><asset><hfield name="h" file="${file}" size="1 1 1 1"/></asset><worldbody><geom type="hfield" hfield="h"/></worldbody></mujoco>`;
  const TOO_LARGE = refused('limit-exceeded', /pixels, more than/);
  expectUnderCap(
    {
      'huge.xml': [terrain('huge.png'), refused('limit-exceeded', /heights in its height fields/)],
      'ground.png': [files['huge.png'], TOO_LARGE],
      'png.obj': [tetrahedron(1, 'mtllib png.mtl\nusemtl a'), TOO_LARGE],
      'hollow.xml': [terrain('hollow.png'), refused('invalid-value', /too few pixels/)],
      'bomb.xml': [terrain('bomb.png'), refused('invalid-value', /cannot be read as a PNG/)],
      'jpeg.obj': [tetrahedron(1, 'mtllib jpeg.mtl\nusemtl a'), TOO_LARGE],
    },
    {
      files: { ...files, 'png.mtl': 'newmtl a\nmap_d huge.png', 'jpeg.mtl': 'newmtl a\nmap_d huge.jpg' },
      output: 'glb',
    },
  );
});
