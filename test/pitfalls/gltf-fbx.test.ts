import { readFileSync, symlinkSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import validator from 'gltf-validator';
import { convert, readAsset, writeAsset } from '../../src/index.js';
import { imageFormat } from '../../src/support/image-format.js';
import * as fbx from '../formats/fbx/build.js';
import * as gltf from '../formats/gltf/build.js';
import { splitGlb, splitKiln } from '../fuzz/containers.js';
import { IMAGES } from '../fuzz/made-files.js';
import { codes, errorsOf, folder, inertial, joint, link, robot, visual } from '../helpers.js';

const SHIFT_JIS = { 部品: '\x95\x94\x95\x69' };

function gltfText(name) {
  const sample = new gltf.Sample();
  Object.assign(sample.json.nodes[0], { name, translation: [1, 0.5, 0.001] });
  return sample.text();
}

const fbxText = (name) =>
  fbx.ascii(fbx.scene({ nodes: [fbx.object('Model', 2, name, 'Mesh', { 'Lcl Translation': [1, 0.5, 0.001] })] }));

describe.each([
  ['.gltf', gltfText, gltf],
  ['ASCII FBX', fbxText, fbx],
])('%s as people save it', (_, write, { read, refusal }) => {
  test.each([
    ['a byte-order mark', 'Größe', (text) => `\uFEFF${text}`],
    ['UTF-16LE', 'Größe', (text) => Buffer.from(`\uFEFF${text}`, 'utf16le')],
    ['UTF-16BE without a mark', 'Größe', (text) => Buffer.from(text, 'utf16le').swap16()],
    ['Latin-1', 'Größe', (text) => Buffer.from(text, 'latin1')],
    ['Shift-JIS', '部品', (text) => Buffer.from(text.replace('部品', SHIFT_JIS.部品), 'latin1')],
    ['CRLF', 'a b', (text) => text.replaceAll('\n', '\r\n')],
    ['CR', 'a b', (text) => text.replaceAll('\n', '\r')],
    ['blank lines, and breaks in vectors', 'a b', (text) => `\n\n${text.replace('0.5,', '\t0.5\n\t,\n')}`],
    ['loose numbers', '+1. .5', (text) => text.replace(/1,(\s+)0\.5,(\s+)0\.001/, '+1.,$1.5,$21E-3')],
  ])('%s', async (_, name, save) => {
    const saved = save(write(name));
    expect(saved).not.toEqual(write(name));
    const { meshes } = await read(saved);
    expect(meshes).toEqual((await read(write(name))).meshes);
    expect([meshes[0].name, ...meshes[0].positions.subarray(0, 3)]).toEqual([name, 1, 0.5, Math.fround(0.001)]);
  });

  test('a decimal comma is named', async () => {
    const text = write('part').replace('0.5', '0,5').replace('a: 0,', 'a: 0,5,');
    expect((await refusal(text)).hint).toMatch(/decimal commas/);
  });
});

test('a decimal comma in a number of a .gltf file is named, with its line', async () => {
  expect(await gltf.refusal('{\n"alphaCutoff": 0,5\n}')).toMatchObject({
    line: 2,
    hint: expect.stringMatching(/decimal commas/),
  });
});

test('a decimal comma in a property of an FBX file is named, though every array is whole', async () => {
  expect((await fbx.refusal(fbxText('part').replace('0.5', '0,5'))).hint).toMatch(/decimal commas/);
});

test('a binary FBX file has names in the code page of its system', async () => {
  const bytes = fbx.binary(fbx.scene());
  bytes.write('Größe', bytes.indexOf('node2'), 'latin1');
  expect((await fbx.read(bytes)).meshes[0].name).toBe('Größe');
});

test('upper-case extensions, and a linked buffer with spaces and accents in its name', async () => {
  const sample = new gltf.Sample();
  const path = folder({
    'PART.GLTF': sample.text('d%C3%A9j%C3%A0%20vu.BIN'),
    'store/1': sample.data,
    'PART.FBX': fbxText('part'),
  });
  symlinkSync(path('store/1'), path('déjà vu.BIN'));
  for (const [name, corners] of [
    ['PART.GLTF', 12],
    ['PART.FBX', 3],
  ]) {
    expect((await readAsset(path(name))).asset.shapes[0].geometry.mesh.indices).toHaveLength(corners);
  }
});

test.each(['part.glb', 'part.fbx', 'part.kiln', 'part.gltf'])('a Git LFS pointer is named for %s', async (name) => {
  const pointer = 'version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 1\n';
  const path = folder({ [name]: pointer, 'part.bin': pointer, 'part.gltf': new gltf.Sample().text('part.bin') });
  expect(codes(await errorsOf(readAsset(path(name))))).toEqual(['lfs-pointer']);
});

test('a changed buffer is a cache miss', async () => {
  const sample = new gltf.Sample();
  const path = folder({ 'part.gltf': sample.text('part.bin'), 'part.bin': sample.data });
  const isCached = async () => (await convert(path('part.gltf'), path('out/part.kiln'))).cached;
  expect([await isCached(), await isCached()]).toEqual([false, true]);
  sample.data.writeFloatLE(-1, 0);
  path.write('part.bin', sample.data);
  expect(await isCached()).toBe(false);
});

test('glTF is stood upright, with its nodes applied and v counted from the bottom', async () => {
  const sample = new gltf.Sample();
  sample.json.nodes[0].translation = [0, 5, 0];
  sample.primitive.attributes.TEXCOORD_0 = sample.accessor(new Float32Array(8).fill(0.25), 2);
  const path = folder({ 'part.glb': sample.glb() });
  const text = readFileSync((await convert(path('part.glb'), path('part.obj'))).output, 'utf8');
  const rows = (keyword) =>
    text
      .split('\n')
      .filter((line) => line.startsWith(keyword))
      .map((line) => line.split(' ').slice(1).map(Number));
  expect(
    rows('v ')
      .map(([, , z]) => z)
      .sort(),
  ).toEqual([5, 5, 5, 6]);
  expect(rows('vt ')[0]).toEqual([0.25, 0.75]);
});

describe('a secret stays out of the output', () => {
  test.each([`TOKEN=${'abc123'.repeat(20)}\n`, 'HOME=/home/ci\0TOKEN=abc123\0'.repeat(9)])(
    'as a buffer (%#)',
    async (secret) => {
      const path = folder({ 'pull/part.gltf': new gltf.Sample().text('../secret'), secret });
      expect(await errorsOf(readAsset(path('pull/part.gltf')))).toMatchObject([
        { message: 'the buffer "../secret" is a text file' },
      ]);
    },
  );

  test('as an image that it only starts like', () => {
    const withHeader = Buffer.concat([IMAGES['plain.tga'], Buffer.alloc(1e5, 'key')]);
    for (const secret of ['DDS domain key', 'GIF8 token', withHeader])
      expect(imageFormat(Buffer.from(secret))).toBeUndefined();
    for (const [name, bytes] of Object.entries(IMAGES)) expect(imageFormat(bytes)).toBe(name.slice(-3));
  });
});

describe('the GLB and .kiln writers', () => {
  const NAMES = [
    '__proto__',
    'constructor',
    '__metadata__',
    '$shared',
    'a"b\'c\\',
    'line\nbreak',
    '@<x>&',
    '\x9b2J\u2028',
    '../../up',
  ];
  const escaped = (name) => name.replace(/[^\w]/g, (character) => `&#${character.charCodeAt(0)};`);
  const box = (name) => visual('<box size="1 1 1"/>', `<material name="${name}"><color rgba="1 0 0 1"/></material>`);
  const chain = (names) =>
    robot(
      ...names.map((name) => link(name, inertial(1) + box(name))),
      ...names.slice(1).map((name, index) => joint(name, 'revolute', names[index], name)),
    );

  test('keep hostile names as text', async () => {
    const path = folder({ 'bot.urdf': chain(NAMES.map(escaped)) });
    const [glb, kiln] = await Promise.all(
      ['glb', 'kiln'].map(async (type) =>
        readFileSync((await convert(path('bot.urdf'), path(`${type}/bot.${type}`))).output),
      ),
    );
    expect((await validator.validateBytes(new Uint8Array(glb))).issues.numErrors).toBe(0);
    expect(JSON.parse(splitGlb(glb).json).nodes.map(({ name }) => name)).toEqual(expect.arrayContaining(NAMES));
    expect(JSON.parse(JSON.parse(splitKiln(kiln).header).__metadata__.body_label)).toEqual(NAMES);
    expect((await readAsset(path('kiln/bot.kiln'))).asset.bodies.map(({ name }) => name)).toEqual(NAMES);
  });

  test.each(['glb', 'kiln'])('write a chain of 2,000 links to %s in ten times the room of 200', async (type) => {
    const sizeOf = async (length) => {
      const path = folder({ 'bot.urdf': chain(Array.from({ length }, (_, index) => `link${index}`)) });
      return readFileSync((await convert(path('bot.urdf'), path(`bot.${type}`))).output).length;
    };
    expect((await sizeOf(2000)) / (await sizeOf(200))).toBeLessThan(12);
  });

  test.each(['glb', 'kiln'])('refuse for %s what single precision cannot hold', async (type) => {
    const path = folder({ 'bot.urdf': robot(link('a', inertial(1) + visual('<box size="1 1 1"/>'))) });
    const { asset } = await readAsset(path('bot.urdf'));
    asset.shapes[0].geometry.size[0] = 1e39;
    expect(codes(await errorsOf(writeAsset(asset, path(`bot.${type}`))))).toEqual(['not-representable']);
  });
});
