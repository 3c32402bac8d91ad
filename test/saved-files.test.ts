// However a text file was saved, it means what the clean one does.
import { symlinkSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { readAsset } from '../src/index.js';
import { readManifest } from '../src/pipeline/build/manifest.js';
import { readConfig } from '../src/pipeline/config.js';
import { Diagnostics } from '../src/support/diagnostics.js';
import { errorsOf, folder, joint, link, mesh, robot, tetrahedron, visual } from './helpers.js';

const DECLARATION = '<?xml version="1.0"?>\n';
const urdf = (name, xyz, head = '') =>
  DECLARATION + robot(head, link('base'), link(name), joint('j', 'fixed', 'base', name, `<origin xyz="${xyz}"/>`));
const fromAsset = async (path) => {
  const { name, pose } = (await readAsset(path)).asset.bodies[1];
  return [name, pose.position];
};
const fromConfig = (path) => {
  const { keepLinks, translation } = readConfig(path, new Diagnostics());
  return [keepLinks[0], translation];
};
const LOADER = urdf(
  '${y.name}',
  '${y.at[0]} ${y.at[1]} ${y.at[2]}',
  `<xacro:property name="y" value="\${xacro.load_yaml('a.yaml')}"/>`,
);

// Each holds a name and three numbers, which a form may respell.
const KINDS = {
  URDF: { file: 'a.urdf', isXml: true, text: (name, numbers, gap) => urdf(name, numbers.join(gap)), read: fromAsset },
  xacro: {
    file: 'a.xacro',
    isXml: true,
    text: (name, [x, y, z], gap) =>
      urdf(name, ['${x * 1}', `\${${y}}`, z].join(gap), `<xacro:property name="x" value="${x}"/>`),
    read: fromAsset,
  },
  'YAML of xacro': {
    file: 'a.yaml',
    text: (name, numbers, gap) => `# Data\nname: ${name}\nat: [${numbers.join(`,${gap}`)}]\n`,
    read: (path) => {
      const main = folder({ 'main.xacro': LOADER.replace('a.yaml', path) });
      return fromAsset(main('main.xacro'));
    },
  },
  'YAML config': {
    file: 'a.yaml',
    text: (name, numbers, gap) => `# Settings\nkeepLinks:\n  - ${name}\ntranslation: [${numbers.join(`,${gap}`)}]\n`,
    read: fromConfig,
  },
  'JSON config': {
    file: 'a.json',
    text: (name, numbers, gap) => `{\n\t"keepLinks": ["${name}"],\n\t"translation": [${numbers.join(`,${gap}`)}]\n}\n`,
    read: fromConfig,
  },
  manifest: {
    file: 'simkiln.yaml',
    text: (name, numbers, gap) =>
      `assets:\n  - input: ${name}\n    config:\n      translation: [${numbers.join(`,${gap}   `)}]\n`,
    read: async (path) => {
      const [{ input, config }] = (await readManifest(path)).manifest.assets;
      return [input[0], config.translation];
    },
  },
};

const declaring = (encoding, text) => text.replace('"1.0"?>', `"1.0" encoding="${encoding}"?>`);
const latin1 = (text) => Buffer.from(text, 'latin1');
const shiftJis = (text) => latin1(text.replaceAll('関節', '\x8a\xd6\x90\xdf'));
const utf16 = (text) => Buffer.from(text, 'utf16le');

const FORMS = {
  clean: {},
  'a byte-order mark': { save: (text) => `\ufeff${text}` },
  'UTF-16': { save: (text) => utf16(`\ufeff${text}`) },
  'big-endian UTF-16 without a mark': { save: (text) => utf16(text).swap16() },
  'UTF-8 that claims to be UTF-16': { save: (text) => declaring('UTF-16', text), xmlOnly: true },
  'Latin-1': { name: 'épaule', save: latin1 },
  'declared Latin-1': { name: 'épaule', save: (text) => latin1(declaring('ISO-8859-1', text)), xmlOnly: true },
  'Latin-1 that claims to be UTF-8': {
    name: 'épaule',
    save: (text) => latin1(declaring('UTF-8', text)),
    xmlOnly: true,
  },
  'Shift-JIS': { name: '関節', save: shiftJis },
  'declared Shift-JIS': { name: '関節', save: (text) => shiftJis(declaring('Shift_JIS', text)), xmlOnly: true },
  CRLF: { save: (text) => text.replaceAll('\n', '\r\n') },
  CR: { save: (text) => text.replaceAll('\n', '\r') },
  'blank lines first': { save: (text) => `\n \n${text}` },
  'a comment first': { save: (text) => `<!-- a -- b -->\n${text}`, xmlOnly: true },
  'undeclared prefixes': { save: (text) => text.replace('<link', '<a:b c:d="1"/><link'), xmlOnly: true },
  'padding at the end': { save: (text) => `${text}\0\0\x1a`, xmlOnly: true },
  'tabs and line breaks in vectors': { gap: '\t\n    ' },
  'short numbers': { numbers: ['+1.', '.5', '1E-3'] },
  'an upper-case extension': { path: (file) => file.toUpperCase() },
  'spaces and other scripts in the path': { path: (file) => `mes données/ロボ ${file}` },
};

describe.each(Object.entries(KINDS))('%s', (_, { file, isXml, text, read }) => {
  it.each(Object.entries(FORMS).filter(([, form]) => isXml || !form.xmlOnly))('%s', async (_, form) => {
    const { name = 'bras é 腕', numbers = ['1', '0.5', '0.001'], gap = ' ', save = String, path = String } = form;
    const at = folder({ [path(file)]: save(text(name, numbers, gap)) });
    expect(await read(at(path(file)))).toEqual([name, [1, 0.5, 0.001]]);
  });
});

it.each([
  ['a.urdf', urdf('a', '0,5 0 0'), 6, /decimal mark/],
  ['a.xacro', urdf('a', '${0,5} 0 0'), 6, /decimal mark/],
  ['a.urdf', urdf('a', '0 0 0').replace('"base"', '“base”'), 4, /straight quotes/],
  ['a.urdf', 'version https://git-lfs.github.com/spec/v1\n', null, /git lfs pull/],
  ['a.yaml', 'fixBase: true\nlinkDensity: 0,5\n', 2, /decimal mark/],
  ['a.yaml', 'jointDrive:\n\ttargetType: none\n', 2, /not tabs/],
  ['a.yaml', 'fixBase:\u00a0true\nscale: 2\n', 1, /no-break/],
  ['a.yaml', '```yaml\nfixBase: true\n```\n', 1, /``` lines/],
  ['a.yaml', 'scale: 1\nscale: 2\n', 2, /twice/],
  ['a.json', '// Mine\n{\n"fixBase": true\n}\n', 1, /comment with #/],
  ['a.json', '{\n"cacheDir": "C:\\Users\\me"\n}\n', 2, /path with \//],
])('names the cause in %s: %j', async (file, text, line, cause) => {
  const read = /yaml|json/.test(file) ? fromConfig : fromAsset;
  const [error] = await errorsOf(() => read(folder({ [file]: text })(file)));
  expect([error.line, `${error.message} ${error.hint}`]).toEqual([line, expect.stringMatching(cause)]);
});

it('reads a description through a symlinked package', async () => {
  const path = folder({
    'real/package.xml': '<package><name>mon_robot</name></package>',
    'real/a.urdf': robot(link('a', visual(mesh('package://mon_robot/pièce 1.OBJ')))),
    'real/pièce 1.OBJ': tetrahedron(2),
  });
  symlinkSync(path('real'), path('alias'));
  const [{ geometry }] = (await readAsset(path('alias/a.urdf'))).asset.shapes;
  expect(Math.max(...geometry.mesh.positions)).toBe(2);
});
