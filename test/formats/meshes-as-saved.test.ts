import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { readAsset, writeAsset } from '../../src/index.js';
import { errorsOf, folder, snapshot } from '../helpers.js';
import { dae, node, source } from './collada/build.js';

const CORNERS = ['0 0 0', '1.0 0 0', '0 0.5 0.001'];
const FILES = {
  obj: (name) => ({
    'part.obj': `mtllib part.mtl\no ${name}\n${CORNERS.map((corner) => `v ${corner}\n`).join('')}usemtl ${name}\nf 1 2 3\n`,
    'part.mtl': `newmtl ${name}\nKd 1.0 0.5 0.001\n`,
  }),
  stl: (name) => ({
    'part.stl': `solid ${name}\nfacet normal 0 0 1\nouter loop\n${CORNERS.map((corner) => `vertex ${corner}\n`).join('')}endloop\nendfacet\nendsolid\n`,
  }),
  dae: (name) => ({
    'part.dae': dae({
      asset: '<up_axis>Z_UP</up_axis>',
      positions: source('positions', CORNERS.join('\n')),
      nodes: node('<scale>1.0 1.0 1.0</scale>').replace('"part"', `"${name}"`),
    }),
  }),
};

const inShiftJis = (text) => Buffer.from(text.replaceAll('部品', '\x95\x94\x95\x69'), 'latin1');
const FORMS = [
  ['a byte-order mark', 'Gehäuse', (text) => `\ufeff${text}`],
  ['UTF-16LE', '部品', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['UTF-16BE', '部品', (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
  ['UTF-16 without a mark', '部品', (text) => Buffer.from(text, 'utf16le')],
  ['Latin-1', 'Gehäuse', (text) => Buffer.from(text, 'latin1')],
  ['Shift-JIS', '部品', inShiftJis],
  ['declared Shift-JIS', '部品', (text) => inShiftJis(text.replace('?>', ' encoding="Shift_JIS"?>'))],
  // The second byte of this last character is a backslash, which would continue the line.
  ['Shift-JIS that ends in 0x5c', '部品表', (text) => inShiftJis(text.replaceAll('表', '\x95\x5c'))],
  ['CRLF', 'a part', (text) => text.replaceAll('\n', '\r\n')],
  ['CR', 'a part', (text) => text.replaceAll('\n', '\r')],
  ['blank lines and a comment first', 'a', (text) => `\n \n${text.replace('<?xml', '<!-- saved -->\n$&')}`],
  ['tabs', 'a', (text) => text.replace(/ (?=\d)/g, '\t \t')],
  ['no last line break', 'a', (text) => text.trimEnd()],
  [
    'other spellings of numbers',
    'a',
    (text) =>
      text
        .replace(/1\.0(?!")/g, '+1.')
        .replaceAll('0.5', '.5')
        .replaceAll('0.001', '1E-3'),
  ],
  ['an undeclared prefix', 'a', (text) => text.replace('<asset>', '<asset><max:note max:by="x"/>')],
];

const meshOf = async (path) => (await readAsset(path)).asset.shapes[0].geometry.mesh;
const saved = (files, save) => Object.fromEntries(Object.entries(files).map(([file, text]) => [file, save(text)]));

describe.each(Object.keys(FILES))('a .%s file', (extension) => {
  it.each(FORMS)('reads the same with %s', async (_, name, save) => {
    const files = FILES[extension](name);
    const clean = await meshOf(folder(files)(`part.${extension}`));
    expect([clean.name, ...clean.positions]).toEqual([name, 0, 0, 0, 1, 0, 0, 0, 0.5, Math.fround(0.001)]);
    expect(await meshOf(folder(saved(files, save))(`part.${extension}`))).toEqual(clean);
  });

  it('may have an upper-case extension, in a folder with spaces and accents', async () => {
    const files = FILES[extension]('a');
    const odd = `mes pièces/PART 1.${extension.toUpperCase()}`;
    const path = folder({
      ...files,
      [odd]: files[`part.${extension}`],
      'mes pièces/part.mtl': files['part.mtl'] ?? '',
    });
    expect(await meshOf(path(odd))).toEqual(await meshOf(path(`part.${extension}`)));
  });

  it('names a decimal comma', async () => {
    const path = folder(saved(FILES[extension]('a'), (text) => text.replace('0.5', '0,5')));
    const [error] = await errorsOf(readAsset(path(`part.${extension}`)));
    expect(error).toMatchObject({ message: expect.stringMatching(/"0,5".* decimal comma/), line: expect.any(Number) });
  });
});

it.each(['part.obj', 'part.mtl', 'paint.png', 'part.stl', 'part.dae'])(
  'names %s as a Git LFS pointer',
  async (file) => {
    const path = folder({
      ...FILES.obj('a'),
      'part.mtl': 'newmtl a\nmap_Kd paint.png\n',
      [file]: `version https://git-lfs.github.com/spec/v1\noid sha256:${'0'.repeat(64)}\nsize 1234\n`,
    });
    const errors = await errorsOf(readAsset(path(/stl|dae/.test(file) ? file : 'part.obj')));
    expect(errors).toMatchObject([{ code: 'lfs-pointer', message: expect.stringContaining(file) }]);
  },
);

describe('hostile names', () => {
  const NAMES = ['a\nv 9 9 9\nmtllib /x', '../../up', '"q" #@<\\', '__proto__', '\x1b[2J', 'none'];

  it.each(NAMES)('%j adds no statement or file to OBJ, MTL or STL', async (name) => {
    const path = folder(FILES.obj('a'));
    const { asset } = await readAsset(path('part.obj'));
    const { mesh } = asset.shapes[0].geometry;
    mesh.uvs = { values: new Float32Array(6) };
    const image = { name, format: 'png', bytes: Uint8Array.of(1) };
    asset.name = asset.shapes[0].name = mesh.name = name;
    Object.assign(mesh.parts[0].material, { name, textures: { color: { image } } });
    const out = folder();
    for (const file of ['a.obj', 'a.stl']) await writeAsset(asset, out(`in/side/${file}`));
    const files = snapshot(out());
    expect(
      Object.keys(files).filter((file) => !/^in\/side\/(\w+\.(obj|mtl|stl|png)|\.simkiln\/.*)$/.test(file)),
    ).toEqual([]);
    expect(files['in/side/a.obj']).toMatch(
      /^mtllib a\.mtl\no \w+\n(v [\d. ]+\n){3}(vt 0 0\n)+usemtl (?!none\n)\w+\nf [\d/ ]+\n$/,
    );
    expect(files['in/side/a.mtl']).toMatch(/^newmtl \w+\nKd [\d. ]+\nmap_Kd \w+\.png\n$/);
    expect(files['in/side/a.stl']).toMatch(/^binary STL {70}[^]{54}$/);
  });

  it('are not looked up on a prototype', async () => {
    const path = folder({
      ...FILES.obj('__proto__'),
      'part.mtl': 'newmtl __proto__\nconstructor 1\nmap_Kd -imfchan constructor a.png\n',
      'a.png': readFileSync('fixtures/arm/meshes/visual/label.png'),
    });
    const { material } = (await meshOf(path('part.obj'))).parts[0];
    expect([material.name, Object.keys(material.textures.color)]).toEqual(['__proto__', ['image']]);
  });
});
