import { readFileSync } from 'node:fs';
import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { parse } from 'yaml';
import { formatAnnotations } from '../../commands/shared/annotations.js';
import { RULE_CODES } from '../../src/support/diagnostics.js';
import { limit, PLAIN, urdf } from '../checks/rules/fixtures.js';
import { codes, folder, link, run } from '../helpers.js';

beforeEach(() => void vi.stubEnv('GITHUB_WORKSPACE', ''));
afterEach(() => void vi.unstubAllEnvs());

const robots = () =>
  folder({
    'good.urdf': urdf()['bot.urdf'],
    'my robots/weak.urdf': urdf(PLAIN, limit(-1, 1, 0))['bot.urdf'],
    'bad.urdf': urdf(PLAIN, limit(1, -1))['bot.urdf'],
    'rules.yaml': 'rules: { reversed-limits: off }',
  })();
const WEAK = 'my robots/weak.urdf';

it('checks every asset, though one cannot be read', () => {
  const { status, stdout, stderr } = run(['check', 'absent.urdf', 'bad.urdf', 'good.urdf'], robots());
  expect(stdout).toBe('absent.urdf: could not be checked (1 error)\nbad.urdf: failed (1 error)\ngood.urdf: passed\n');
  expect(stderr).toContain('bad.urdf:4: error[reversed-limits]');
  expect(status).toBe(1);
});

it.each([
  [0, [WEAK]],
  [1, [WEAK, '--strict']],
  [1, ['--rule', 'zero-effort=error', WEAK]],
  [0, ['bad.urdf', '-c', 'rules.yaml']],
  [2, []],
  [2, ['good.urdf', '--rule', 'zero=off']],
  [2, ['good.urdf', '--time-step', '0']],
  [2, ['good.urdf', '--json', '--format', 'sarif']],
])('exits with %i for %j', (status, args) => expect(run(['check', ...args], robots()).status).toBe(status));

it('prints the same JSON for --json and --format json', () => {
  const cwd = robots();
  const [first, second] = [['--json'], ['--format', 'json']].map((flags) =>
    JSON.parse(run(['check', WEAK, ...flags], cwd).stdout),
  );
  const diagnostics = [{ code: 'zero-effort', line: 4, part: { kind: 'joint', name: 'elbow' } }];
  expect(first).toMatchObject({ passed: true, assets: [{ checked: true, passed: true, diagnostics }], diagnostics });
  expect(second).toEqual(first);
});

it('lints every output of a build that shares one reading', () => {
  const path = folder({
    ...urdf(PLAIN, limit(1, -1)),
    'simkiln.yaml': 'assets: [{ input: bot.urdf, outputs: [a.usda, b.kiln] }]',
  });
  const { status, stderr } = run(['build', 'simkiln.yaml', '--set', 'lint=true'], path());
  expect([status, stderr]).toEqual([1, expect.stringContaining('error[reversed-limits]')]);
});

it('lists the rules with their configured severities', () => {
  const { rules } = JSON.parse(run(['check', '--list-rules', '--json', '--rule', 'zero-range=off']).stdout);
  expect(codes(rules)).toEqual(RULE_CODES);
  expect(rules).toContainEqual(expect.objectContaining({ code: 'zero-range', severity: 'off' }));
});

it('writes SARIF with relative URIs, and a rule for every result', () => {
  const [{ tool, results }] = JSON.parse(
    run(['check', WEAK, 'absent.urdf', '--format', 'sarif'], robots()).stdout,
  ).runs;
  const ids = tool.driver.rules.map(({ id }) => id);
  expect(ids).toEqual([...RULE_CODES, 'file-not-found']);
  expect(results.map(({ ruleIndex }) => ids[ruleIndex])).toEqual(['zero-effort', 'file-not-found']);
  expect(results[0]).toMatchObject({
    level: 'warning',
    locations: [{ physicalLocation: { artifactLocation: { uri: 'my%20robots/weak.urdf' }, region: { startLine: 4 } } }],
  });
});

it('annotates from the root of the checkout', () => {
  const root = robots();
  vi.stubEnv('GITHUB_WORKSPACE', root);
  const { stdout } = run(['check', 'weak.urdf', '--format', 'github'], `${root}/my robots`);
  expect(stdout).toMatch(/^::warning file=my robots\/weak.urdf,line=4,title=zero-effort::joint "elbow" .*%0ASet .*\n$/);
});

it('escapes the data and the properties of annotations', () => {
  const diagnostic = {
    severity: 'info',
    code: 'usage',
    message: '5%\r\n::error::a, b',
    file: 'a,b:c%.urdf',
    line: null,
    hint: null,
  };
  expect(formatAnnotations([diagnostic, { ...diagnostic, message: 'm', file: null }])).toBe(
    '::notice file=a%2Cb%3Ac%25.urdf,title=usage::5%25%0D%0A::error::a, b\n::notice title=usage::m',
  );
});

it('checks fragments through the robots that include them, as the hook does', () => {
  const xacro = (content) => `<robot name="bot" xmlns:xacro="http://www.ros.org/wiki/xacro">${content}</robot>`;
  const files = {
    'package.xml': '<package><name>bot</name></package>',
    'parts/macros.xacro': xacro(`<xacro:macro name="base">${link('base', PLAIN)}</xacro:macro>`),
    'parts/unused.xacro': xacro('<xacro:property name="a" value="1"/>'),
    'parts/finger.xml': '<mujoco><worldbody><body><joint/><geom class="pad"/></body></worldbody></mujoco>',
    'parts/look.xml': '<mujoco><default><default class="pad"><geom size="0.1"/></default></default></mujoco>',
    'broken.xml': '<mujoco><worldbody></mujoco>',
  };
  const path = folder({
    ...files,
    'bot.urdf.xacro': xacro('<xacro:include filename="$(find bot)/parts/macros.xacro"/><xacro:base/>'),
    'hand.xml': '<mujoco><include file="parts/look.xml"/><include file="parts/finger.xml"/></mujoco>',
  });
  const [hook] = parse(readFileSync('.pre-commit-hooks.yaml', 'utf8'));
  const { stdout } = run([...hook.entry.split(' ').slice(1), ...Object.keys(files)], path());
  expect(stdout).toBe(
    'bot.urdf.xacro: passed\nhand.xml: passed\nparts/look.xml: passed\nbroken.xml: could not be checked (1 error)\n',
  );
});
