import { readFileSync } from 'node:fs';
import { XMLParser } from 'fast-xml-parser';
import { expect, it } from 'vitest';
import { convert, readAsset, writeAsset } from '../../../src/index.js';
import { exclusion } from '../../../src/pipeline/build/inputs.js';
import { readManifest } from '../../../src/pipeline/build/manifest.js';
import { readYamlFile } from '../../../src/pipeline/yaml-file.js';
import { errorsUnderMemoryCap } from '../../capped.js';
import { codes, errorsOf, folder, joint, link, readUrdf, robot } from '../../helpers.js';

const times = (count, make) => Array.from({ length: count }, (_, at) => make(at)).join('');
const alone = (...parts) => robot(link('a'), ...parts);
const star = (count, content = () => '') =>
  times(count, (at) => link(`l${at}`, '') + joint(`j${at}`, 'continuous', 'a', `l${at}`, content(at)));
const entities = (declarations) => `<!DOCTYPE robot [${declarations}]>${alone('<b c="&e0;"/>')}`;
const loading = (file) => alone(`<xacro:if value="\${str(xacro.load_yaml('${file}'))}"/>`);
const aliasBomb = (wrap) =>
  `a0: &a0 {x: 1}\n${times(12, (at) => `a${at + 1}: &a${at + 1} ${wrap(`[${`*a${at},`.repeat(9)}]`)}\n`)}`;

it('refuses what would exhaust the machine, under a memory cap', () => {
  const group = `<drake:collision_filter_group name="g">${times(600, (at) => `<drake:member link="l${at}"/>`)}<drake:ignored_collision_filter_group name="g"/></drake:collision_filter_group>`;
  const cases = [
    [alone('<b/>'.repeat(1_000_000)), 'limit-exceeded', /1000000 elements/],
    ['<b>'.repeat(100_000), 'limit-exceeded', /2500 levels/],
    [entities(times(12, (at) => `<!ENTITY e${at} "${`&e${at + 1};`.repeat(9)}">`)), 'limit-exceeded', /characters/],
    [entities(times(99, (at) => `<!ENTITY e${at} "&e${at + 1};">`)), 'limit-exceeded', /32 levels/],
    [entities('<!ENTITY e0 "&e1;"><!ENTITY e1 "&e0;">'), 'malformed-xml', /e0 -> e1 -> e0/],
    [entities('<!ENTITY e0 SYSTEM "bomb.yaml">'), 'malformed-xml', /another file/],
    [alone(star(600), group), 'limit-exceeded', /pairs/],
    [alone(star(600, (at) => `<mimic joint="j${(at + 1) % 600}"/>`)), 'limit-exceeded', /500 mimics/],
    [
      alone(times(99, (at) => link(`l${at}`) + joint(at, 'fixed', `l${(at + 1) % 99}`, `l${at}`))),
      'invalid-tree',
      /cycle: l0 → .* 80 more .* → l0$/,
    ],
    [alone(star(1, () => `<origin xyz="${'1'.repeat(500_000)}x"/>`)), 'invalid-value', /^.{0,200}$/],
    [alone(star(1, () => '<origin xyz="1e308 0 0"/>')), 'invalid-value', /larger than 1e\+9/],
    [alone(`<xacro:macro name="m" params="${'a:=${ '.repeat(100_000)}"/>`), 'limit-exceeded', /steps/],
    [alone(`<xacro:if value="\${${"'\\".repeat(200_000)}}"/>`), 'xacro-error', /not closed/],
    [alone(`<xacro:include filename="${'['.repeat(200_000)}"/>`), 'limit-exceeded', /4096/],
    [loading('bomb.yaml'), 'limit-exceeded', /4000000 characters/],
    [loading('flat.yaml'), 'limit-exceeded', /tokens/],
    [loading('deep.yaml'), 'limit-exceeded', /nests/],
    [loading('sixty.yaml'), 'limit-exceeded', /bits/],
  ];
  const path = folder({
    ...Object.fromEntries(cases.map(([text], at) => [`${at}.urdf`, text])),
    'bomb.yaml': aliasBomb(String),
    'flat.yaml': `[${'1,'.repeat(300_000)}]`,
    'deep.yaml': '['.repeat(5000) + ']'.repeat(5000),
    'sixty.yaml': `a: 1${':1'.repeat(10_000)}`,
  });
  const reports = errorsUnderMemoryCap(...cases.map((_, at) => [path(`${at}.urdf`), path('out/a.usda')]));
  expect(reports).toMatchObject(cases.map(([, code, message]) => [{ code, message: expect.stringMatching(message) }]));
}, 60_000);

it.each([
  [aliasBomb(String), 'limit-exceeded', /1000000 values/],
  [aliasBomb((list) => `{<<: ${list}}`), 'limit-exceeded', /1000000 values/],
  [`a0: &a0 1\n${times(200, (at) => `a${at + 1}: &a${at + 1} [*a${at}]\n`)}`, 'limit-exceeded', /100 levels/],
  ['overrides: &a [*a]', 'invalid-option', /inside its own anchor/],
])('refuses the aliases of configuration %#', async (text, code, message) => {
  const errors = await errorsOf(() => readYamlFile(folder({ 'a.yaml': text })('a.yaml')));
  expect(errors).toMatchObject([{ code, message: expect.stringMatching(message) }]);
});

it('lets every asset of a large manifest use one anchor', async () => {
  const others = times(300, (at) => `  - { input: b${at}, config: { <<: *arm, scale: 2 } }\n`);
  const path = folder({ 'a.yaml': `assets:\n  - { input: a, config: &arm { fixBase: true, scale: 1 } }\n${others}` });
  const { manifest } = await readManifest(path('a.yaml'));
  expect(manifest.assets[300]).toEqual({ input: ['b299'], config: { fixBase: true, scale: 2 } });
});

it.each([{ rotation: [1e308, 1e308, 1e308, 1e308] }, { translation: [0, -1e308, 0] }, { scale: 1e100 }])(
  'refuses %j, which would overflow',
  async (options) => {
    expect(codes(await errorsOf(readUrdf(alone(), {}, options)))).toContain('invalid-option');
  },
);

it('stops a pattern that backtracks without end', async () => {
  const path = folder({ 'a.urdf': robot(link('a'.repeat(60))) });
  const errors = await errorsOf(convert(path('a.urdf'), path('out/a.usda'), { ignoreNames: ['(a+)+b'] }));
  expect(errors).toMatchObject([{ code: 'limit-exceeded', message: expect.stringContaining('ignoreNames') }]);
}, 20_000);

it('stops a glob of a manifest that does', async () => {
  const isExcluded = exclusion('/robots', [`${'*a'.repeat(12)}*b`]);
  expect(isExcluded(`/robots/${'a'.repeat(12)}b`)).toBe(true);
  expect(codes(await errorsOf(() => isExcluded(`/robots/${'a'.repeat(200)}`)))).toEqual(['limit-exceeded']);
}, 20_000);

it('matches the glob of an include without backtracking', async () => {
  const files = { ['a'.repeat(200)]: '', [`${'a1'.repeat(12)}b`]: '<robot><link name="found"/></robot>' };
  const { asset } = await readUrdf(
    robot(`<xacro:include filename="${'*a*1'.repeat(12)}*b"/><xacro:include filename="${'*a'.repeat(12)}*c"/>`),
    files,
  );
  expect(asset.bodies.map(({ name }) => name)).toEqual(['found']);
});

it('writes hostile names as text, and keeps apart those that XML cannot hold', async () => {
  const kept = ['a"b\'', 'a\nb\r\t', '<x>&amp;]]>', '@a@', '__proto__', 'constructor', '../../up', 'a_[2J'];
  const names = [...kept, 'a\x1b[2J', 'a\x07[2J'];
  const typed = names.map((name) => name.replace(/\W/g, (character) => `&#${character.charCodeAt(0)};`));
  const { asset } = await readUrdf(
    robot(link('base'), ...typed.flatMap((name) => [link(name), joint(name, 'continuous', 'base', name)])),
  );
  const path = folder();
  const { diagnostics } = await writeAsset(asset, path('a.urdf'));
  expect(codes(diagnostics)).toEqual(['name-changed', 'name-changed']);

  const expected = [...kept, 'a_[2J_1', 'a_[2J_2'];
  const parser = new XMLParser({ ignoreAttributes: false, htmlEntities: true, trimValues: false });
  const joints = parser.parse(readFileSync(path('a.urdf'))).robot.joint;
  expect(joints.map((element) => [element['@_name'], element.child['@_link']])).toEqual(
    expected.map((name) => [name, name]),
  );
  expect((await readAsset(path('a.urdf'))).asset.bodies.map(({ name }) => name)).toEqual(['base', ...expected]);
});
