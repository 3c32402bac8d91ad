import { expect, onTestFinished, test, vi } from 'vitest';
import { convert, readAsset } from '../../../src/index.js';
import { codes, errorsOf, folder, link, readUrdf, robot, tetrahedron, visual, mesh } from '../../helpers.js';

/** The name that the first link gets. The file is called .urdf, so its content has to give it away. */
const nameOf = async (parts, files = {}, options = {}) =>
  (await readUrdf(robot(...parts), files, options)).asset.bodies[0].name;
const property = (name, value, rest = '') => `<xacro:property name="${name}" value="${value}" ${rest}/>`;
const macro = (name, params, body) => `<xacro:macro name="${name}" params="${params}">${body}</xacro:macro>`;

test.each([
  ['1/2, 4/2, -7//2, -7%3', '(0.5, 2.0, -4, 2)'],
  ['-2**2, 2**64, 1e-5', '(-4, 18446744073709551616, 1e-05)'],
  ["'abcdef'[4:0:-2] if 1 == 1.0 != 2 else 0", 'ec'],
])('expressions follow Python: %s', async (source, wanted) => {
  expect(await nameOf([link(`\${${source}}`)])).toBe(wanted);
});

test('^ defaults, blocks, parent scope, lazy properties and degree tags', async () => {
  const parts = [
    property('a', '${later.angle / pi}'),
    property('later', "${xacro.load_yaml('a.yaml')}"),
    macro('set', 'a:=^ b:=^|7', property('out', '${a}_${b}', 'scope="parent"')),
    macro('put', '*block', '<xacro:insert_block name="block"/>'),
    `<xacro:set/><xacro:put>${link('${out}')}</xacro:put>`,
  ];
  expect(await nameOf(parts, { 'a.yaml': 'angle: !degrees 90' })).toBe('0.5_7');
});

test('$(find) and $(arg) work inside expressions, and package:// survives', async () => {
  const files = { 'kit/package.xml': '<package><name>kit</name></package>', 'kit/a.obj': tetrahedron() };
  const text = robot(link("${'$(find kit)'[-3:] * $(arg n)}", visual(mesh('package://kit/${chr}.obj'))));
  const { asset } = await readUrdf(text.replace('\n', property('chr', 'a')), files, { args: { n: 2 } });
  expect([asset.bodies[0].name, asset.shapes.length]).toEqual(['kitkit', 1]);
});

test("errors name the macro's file and line, and the chain", async () => {
  const files = { 'm.xacro': robot(macro('inner', '', '\n<a b="${nope}"/>'), macro('outer', '', '<xacro:inner/>')) };
  const errors = await errorsOf(
    nameOf(['<xacro:include filename="m.xacro"/>', '<xacro:outer/>', '<xacro:typo/>'], files),
  );
  expect(errors).toMatchObject([
    { code: 'xacro-error', file: expect.stringMatching(/m\.xacro$/), line: 3 },
    { line: 4 },
  ]);
  expect(errors[0].message).toMatch(/"inner", called at m.xacro:4; in macro "outer", called at bot.urdf:3/);
});

test.each([
  [macro('m', '', '<xacro:m/>') + '<xacro:m/>', 'limit-exceeded'],
  [
    macro('m', 'n', '<xacro:if value="${n}"><xacro:m n="${n-1}"/><xacro:m n="${n-1}"/></xacro:if>') +
      '<xacro:m n="40"/>',
    'limit-exceeded',
  ],
  ...["'a' * 10**9", '[0] * 10**9', '9**9**9', '(lambda f: f(f))(lambda f: f(f))'].map((source) => [
    `<xacro:if value="\${${source}}"/>`,
    'limit-exceeded',
  ]),
  ['<xacro:include filename="bot.urdf"/>', 'include-cycle'],
  ['<xacro:if value="${len.constructor}"/>', 'xacro-error'],
])(
  '%s stops with %s',
  async (part, code) => {
    expect(codes(await errorsOf(nameOf([part])))).toEqual([code]);
  },
  60_000,
);

test('a plain URDF has its leftovers expanded, and survives those that cannot be', async () => {
  const text = robot(link('$(optenv SIMKILN_UNSET base)'), '<gazebo>$(find no_such_package)</gazebo>');
  const { asset, diagnostics } = await readUrdf(text, {}, { args: { spare: true } });
  expect(asset.bodies[0].name).toBe('base');
  expect(codes(diagnostics)).toEqual(expect.arrayContaining(['substitution-expanded', 'nonstandard', 'option-unused']));
});

test('the sample rover takes an argument', async () => {
  const { asset } = await readAsset('fixtures/xacro/rover/urdf/rover.urdf.xacro', { args: { axles: '3' } });
  expect(asset.bodies).toHaveLength(8);
});

test('the cache sees arguments, variables, the working folder, globs and optional includes', async () => {
  onTestFinished(() => void (vi.unstubAllEnvs(), vi.restoreAllMocks()));
  const includes = '<xacro:include filename="parts/*.xacro"/><xacro:include filename="extra.xacro" optional="true"/>';
  const path = folder({ 'a.xacro': robot(includes, link('a$(arg n)$(optenv SIMKILN_X)'), '<gazebo>$(cwd)</gazebo>') });
  const args = { n: true };
  const isCached = async () => (await convert(path('a.xacro'), path('out/a.usda'), { args })).cached;
  for (const change of [
    () => undefined,
    () => (args.n = 2),
    () => vi.stubEnv('SIMKILN_X', 'x'),
    () => path.write('parts/new.xacro', '<robot/>'),
    () => path.write('extra.xacro', '<robot/>'),
    () => vi.spyOn(process, 'cwd').mockReturnValue(path()),
  ]) {
    change();
    expect([await isCached(), await isCached()]).toEqual([false, true]);
  }
});
