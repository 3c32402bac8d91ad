import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { XMLParser, XMLValidator } from 'fast-xml-parser';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { folder, inertial, link, robot, run, snapshot } from '../helpers.js';
import { convertedSingly, kit, urdf } from '../pipeline/build/helpers.js';

describe('simkiln build', () => {
  it('prints plain lines and a summary off a terminal', () => {
    const path = kit();
    const first = run(['build', '-j', '1'], path());
    expect(first).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/^3 outputs: 3 built, 0 cached, 0 failed/),
    });
    expect(first.stderr).toMatch(/^(\[\d\/3\] built +kit\/urdf\/\w\.urdf -> out\/\w\.usda \([\d.]+ s\)\n){3}$/);
    expect(run(['build'], path())).toMatchObject({ status: 0, stderr: '' });
    path.write('kit/urdf/b.urdf', urdf(7));
    const stale = run(['build', '--check'], path());
    expect([stale.status, stale.stderr]).toEqual([1, expect.stringContaining('because kit/urdf/b.urdf changed')]);
    expect(run(['build', '--explain', '--fix-base'], path()).stderr).toContain(
      'because option fixBase changed from unset to true',
    );
  });

  it.runIf(process.platform === 'linux')('draws a bar on a terminal', () => {
    const line = `"${process.execPath}" "${resolve('bin/run.js')}" build`;
    const { stdout } = spawnSync('script', ['-qec', line, '/dev/null'], { cwd: kit()(), encoding: 'utf8' });
    expect([/░+ \[\d\/3\]/.test(stdout), stdout.includes('->'), stdout.includes('3 built')]).toEqual([
      true,
      false,
      true,
    ]);
  });

  it('needs no manifest for a folder, and takes the flags of convert', async () => {
    const path = kit();
    const { status, stderr } = run(
      ['build', 'kit', '--out', 'built', '--output', '{stem}.usda', '--fix-base', '--verbose'],
      path(),
    );
    expect([status, stderr]).toEqual([0, expect.stringMatching(/parts of assets.*\n {2}kit\/meshes\/part.obj/)]);
    expect(snapshot(path('built'))).toEqual(await convertedSingly(path, { fixBase: true }));
  });

  it("exits 1 for an asset's fault of any kind, with JSON and JUnit", () => {
    const path = kit({
      'kit/urdf/<&\x1b".urdf': '<',
      'simkiln.yaml':
        "assets: ['kit/urdf/*.urdf', { input: kit/urdf/b.urdf, config: { keepLinks: [absent] } }, gone.urdf]",
    });
    const { status, stdout } = run(['build', '--json', '--junit', 'reports/junit.xml'], path());
    expect([status, JSON.parse(stdout)]).toMatchObject([1, { built: 2, cached: 0, failed: 3, diagnostics: [] }]);
    const text = readFileSync(path('reports/junit.xml'), 'utf8');
    expect([XMLValidator.validate(text), text.includes('\x1b')]).toEqual([true, false]);
    const { testsuite } = new XMLParser({ ignoreAttributes: false, attributeNamePrefix: '' }).parse(text).testsuites;
    expect([testsuite.tests, testsuite.failures]).toEqual(['5', '3']);
    expect(testsuite.testcase.flatMap(({ failure }) => failure?.type ?? [])).toEqual([
      'malformed-xml',
      'unmatched-pattern',
      'file-not-found',
    ]);
  });

  it("runs as the GitHub Action's script, with annotations and step outputs", () => {
    const { inputs, runs } = parse(readFileSync('action.yml', 'utf8'));
    const path = kit({ 'kit/urdf/b.urdf': robot(link('a', inertial(1, '', [1, 1, 3]))), 'temp/outputs': '' });
    const runStep = (id, given = {}) => {
      const step = runs.steps.find((each) => each.id === id);
      const filled = Object.entries(step.env).map(([key, text]) => {
        const [, name] = /^\$\{\{ inputs\.(\S+) \}\}$/.exec(text);
        return [key, given[name] ?? inputs[name].default];
      });
      const runner = {
        GITHUB_ACTION_PATH: resolve(),
        GITHUB_WORKSPACE: path(),
        RUNNER_TEMP: path('temp'),
        GITHUB_OUTPUT: path('temp/outputs'),
      };
      const env = { ...process.env, ...runner, ...Object.fromEntries(filled) };
      return spawnSync('bash', ['-eo', 'pipefail', '-c', step.run], { cwd: path(), env, encoding: 'utf8' });
    };
    const { status, stdout } = runStep('build', { out: 'my build', args: '--fix-base --jobs 1' });
    expect([status, stdout]).toEqual([
      1,
      expect.stringMatching(/^::error file=kit\/urdf\/b.urdf,line=2,title=impossible-inertia::/m),
    ]);
    expect(readFileSync(path('temp/outputs'), 'utf8')).toBe(
      `junit=${path('temp/simkiln.xml')}\nbuilt=2\ncached=0\nstale=0\nfailed=1\n`,
    );
    expect(runStep('prune').stdout).toContain('2 outputs');
    expect(runStep('build', { out: 'my build', check: 'true' }).stdout).toMatch(
      /^::error file=kit\/urdf\/a.urdf,title=stale-output::.*fixBase/m,
    );
  });

  it.each([
    [[], /no simkiln.yaml/],
    [['.', '--shard', '0/2'], /counting from 1/],
    [['.', '--jobs', '0'], /jobs cannot be 0/],
    [['.', '--queue', 'localhost'], /no Redis address/],
    [['m.stl'], /simkiln convert/],
    [['.'], /m.obj and .*m.stl would both write/],
  ])('exits 2 on %j', (flags, message) => {
    const { status, stdout, stderr } = run(['build', ...flags, '--json'], folder({ 'm.stl': '', 'm.obj': '' })());
    expect([status, JSON.parse(stdout).outputs, stderr]).toEqual([2, [], expect.stringMatching(message)]);
  });
});
