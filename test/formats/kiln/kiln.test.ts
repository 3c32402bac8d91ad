import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { decodeContainer } from '../../../src/formats/kiln/safetensors.js';
import { convert, readAsset, writeAsset } from '../../../src/index.js';
import { ARM, codes, errorsOf, folder, tetrahedron } from '../../helpers.js';

const SOURCES = [
  ARM,
  'fixtures/meshes/hollow_box.obj',
  ...['urdf', 'mjcf'].flatMap((kind) =>
    readdirSync(`fixtures/${kind}`)
      .filter((name) => /\.(urdf|xml)$/.test(name))
      .map((name) => `fixtures/${kind}/${name}`),
  ),
];

/** Without source locations, and with arrays as their bytes, which compare far faster. */
function content(value) {
  if (ArrayBuffer.isView(value)) {
    return `${value.BYTES_PER_ELEMENT} ${value instanceof Float32Array} ${createHash('sha256').update(value).digest('hex')}`;
  }
  if (value instanceof Map) return new Map(content([...value]));
  if (Array.isArray(value)) return value.map(content);
  if (typeof value !== 'object' || value === null) return value;
  const entries = Object.entries(value).filter(([key]) => key !== 'source');
  return Object.fromEntries(entries.map(([key, item]) => [key, content(item)]));
}

const written = async (asset) => (await writeAsset(asset, folder()('bot.kiln'))).output;
const armBytes = async () => readFileSync((await convert(ARM, folder()('arm.kiln'))).output);
const refusal = async (bytes) => (await errorsOf(readAsset(folder({ 'bot.kiln': bytes })('bot.kiln'))))[0];

function edited(bytes, from, to) {
  const copy = Buffer.from(bytes);
  copy.write(to, copy.indexOf(from));
  copy.write(createHash('sha256').update(copy.subarray(99)).digest('hex'), 35);
  return copy;
}

describe('.kiln', () => {
  it.each(SOURCES)('reads %s back as it was, and writes the same bytes again', async (source) => {
    const { asset } = await readAsset(source);
    const path = await written(asset);
    const { asset: again } = await readAsset(path);
    expect(content(again)).toEqual(content(asset));
    expect(readFileSync(await written(again)).equals(readFileSync(path))).toBe(true);
    expect(readFileSync(path, 'latin1')).not.toContain(process.cwd());
  });

  it('keeps numbers and keys that JSON has no room for', async () => {
    const { asset } = await readAsset(ARM);
    asset.bodies[0].notes = { $number: Infinity, $$: [-0, NaN, -Infinity], source: 'cad', mesh: 'a.stl' };
    expect((await readAsset(await written(asset))).asset.bodies[0].notes).toEqual(asset.bodies[0].notes);
  });

  it('shares what was shared, and copies no array out of the file', async () => {
    const { asset } = await readAsset(await written((await readAsset('fixtures/urdf/shapes.urdf')).asset));
    const meshes = asset.shapes.flatMap(({ geometry }) => geometry.mesh ?? []);
    expect(new Set(meshes).size).toBeLessThan(meshes.length);
    expect(new Set(meshes.flatMap(({ positions, indices }) => [positions.buffer, indices.buffer])).size).toBe(1);
  });

  it('reads bytes that lie unaligned in memory', async () => {
    const bytes = await armBytes();
    const shifted = Buffer.concat([Buffer.alloc(1), bytes]).subarray(1);
    const masses = (given) => decodeContainer({ path: 'arm.kiln', bytes: given }).tensors.get('body_mass');
    expect(masses(shifted)).toEqual(masses(bytes));
  });

  it('refuses a file that is cut short, changed, newer or something else', async () => {
    const bytes = await armBytes();
    expect((await refusal(bytes.subarray(0, -1))).message).toMatch(/checksum/);
    for (const at of [200, bytes.length >> 1]) {
      expect((await refusal(bytes.with(at, bytes[at] ^ 1))).message).toMatch(/checksum/);
    }
    expect(await refusal(edited(bytes, '"version":"1"', '"version":"2"'))).toMatchObject({ hint: 'Upgrade simkiln.' });
    expect((await refusal(edited(bytes, '"mesh_vertices",0', '"mesh_verticez",0'))).message).toMatch(/damaged/);
    for (const other of ['', 'solid']) expect((await refusal(other)).message).toBe('this is not a .kiln file');
  });

  it('names what only the document holds, and a collider that needs baking', async () => {
    const path = folder({ 'part.obj': tetrahedron() });
    const { diagnostics } = await convert('fixtures/mjcf/actuators.xml', path('a.kiln'));
    expect(diagnostics.map(({ message }) => message).join()).toMatch(/keeps tendons in asset_json.*: "/);
    const prop = await convert(path('part.obj'), path('part.kiln'), { massProps: { mass: 1 } });
    expect(codes(prop.diagnostics)).toContain('not-representable');
  });
});
