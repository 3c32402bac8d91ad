import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { ARM, folder, inertial, joint, link, mesh, robot, run, tetrahedron, visual } from '../helpers.js';

const PAIR = robot(link('a'), link('b'), joint('slide', 'prismatic', 'a', 'b'));

describe('simkiln convert', () => {
  it('writes to out/<stem>/ by default, and then finds it up to date', () => {
    const path = folder();
    expect(run(['convert', ARM, '--strict'], path())).toMatchObject({
      status: 0,
      stdout: 'Wrote out/arm/arm.usda (3 files)\n',
    });
    const again = JSON.parse(run(['convert', ARM, '--json'], path()).stdout);
    expect(Object.keys(again)).toEqual(['output', 'files', 'cached', 'diagnostics']);
    expect(again).toMatchObject({ output: path('out/arm/arm.usda'), cached: true });
  });

  it('takes a file, then --set, then flags', () => {
    const path = folder({
      'bot.urdf': PAIR,
      'c.yaml': 'self_collision: true\nfixBase: true\njoint_drive:\n  gains: { stiffness: 1, damping: 2 }\n',
    });
    const sets = ['--set', 'jointDrive.gains.damping.sl.*=3', '--set', 'joint_drive.gains.stiffness=4'];
    expect(
      run(['convert', '-c', 'c.yaml', ...sets, 'bot.urdf', 'o', '--joint-stiffness', '5', '--no-fix-base'], path())
        .status,
    ).toBe(0);
    const layer = readFileSync(path('o/bot.usda'), 'utf8');
    for (const line of ['stiffness = 5', 'damping = 3', 'selfCollisionEnabled = 1']) expect(layer).toContain(line);
    expect(layer).not.toContain('PhysicsFixedJoint');
  });

  it('takes package folders from flags, and from a file relative to that file', () => {
    const path = folder({
      'bot.urdf': robot(link('a', inertial(1) + visual(mesh('package://p/m.obj')))),
      'x/y/m.obj': tetrahedron(),
      'x/c.json': '{ "packages": { "p": "y" } }',
    });
    const statuses = [[], ['-p', 'p=x/y'], ['-c', 'x/c.json']].map(
      (flags) => run(['convert', ...flags, 'bot.urdf'], path()).status,
    );
    expect(statuses).toEqual([1, 0, 0]);
  });

  it('exits 1 on a bad asset, with its place and no stack trace', () => {
    const path = folder({ 'bot.urdf': robot(link('a', inertial('1,5'))) });
    const { status, stdout, stderr } = run(['convert', 'bot.urdf', '--json'], path());
    expect(status).toBe(1);
    expect(stderr).toMatch(/^bot\.urdf:2: error\[invalid-value\]: .*\n {2}hint: .*decimal mark.*\n$/);
    expect(JSON.parse(stdout)).toMatchObject({ output: null, files: [], cached: false, diagnostics: [{ line: 2 }] });
  });

  it.each([
    [['convert'], 'Missing 1 required arg'],
    [['covert'], '"convert"'],
    [['convert', 'bot.urdf', '--fix-bas'], '"--fix-base"'],
    [['convert', 'bot.urdf', 'bot.step'], 'cannot write .step'],
    [['convert', 'bot.urdf', '--link-density', 'lots'], 'not a number'],
    [['convert', 'bot.urdf', '--joint-damping=-1'], 'at least 0'],
    [['convert', 'bot.urdf', '-p', 'name'], 'NAME=VALUE'],
    [['convert', 'bot.urdf', '--keep-link', 'c'], 'matches no link'],
    [
      ['convert', 'bot.urdf', '-c', 'typo.yaml'],
      'typo.yaml:3: error[invalid-option]: option jointDrive.gain does not exist',
    ],
    [['convert', 'bot.urdf', '-c', 'broken.yaml'], 'not valid YAML'],
    [['convert', 'bot.urdf', '-c', 'absent.yaml'], 'does not exist'],
  ])('exits 2 on %j', (args, text) => {
    const path = folder({
      'bot.urdf': PAIR,
      'typo.yaml': 'fixBase: true\njointDrive:\n  gain: 1\n',
      'broken.yaml': 'a: [',
    });
    const { status, stdout, stderr } = run([...args, '--json'], path());
    expect([status, stderr, JSON.parse(stdout).diagnostics.length]).toEqual([2, expect.stringContaining(text), 1]);
  });

  it('groups repeated warnings, and keeps escapes in names from the terminal', () => {
    const names = Array.from({ length: 9 }, (_, index) => `&#27;[2J${index}`);
    const leaves = names.flatMap((name) => [
      link(name, visual('<sphere radius="1"/>')),
      joint(name, 'continuous', 'a', name),
    ]);
    const path = folder({ 'bot.urdf': robot(link('a'), ...leaves) });
    const count = ({ stderr }) => stderr.split('warning[mass-from-shapes]').length - 1;
    const grouped = run(['convert', 'bot.urdf'], path());
    expect([count(grouped), count(run(['convert', 'bot.urdf', '--verbose'], path()))]).toEqual([3, 9]);
    expect(grouped.stderr).toContain('6 more');
    expect(grouped.stderr).not.toContain('\x1b');
  });
});

describe('simkiln inspect', () => {
  it('shows the tree, and the same facts as JSON', () => {
    const text = robot(link('a', inertial(2) + visual(mesh('m.obj'))), link('b'), joint('j', 'revolute', 'a', 'b'));
    const path = folder({ 'bot.urdf': text, 'm.obj': tetrahedron() });
    expect(run(['inspect', 'bot.urdf'], path()).stdout).toMatch(
      /2 links, 1 DoF, 3 kg.*\n└b +1 +j +revolute +-1 … 2 +10 +3/s,
    );
    expect(JSON.parse(run(['inspect', 'bot.urdf', '--json'], path()).stdout)).toMatchObject({
      totalMass: 3,
      bodies: [{ name: 'a', visuals: { shapes: 1, triangles: 4 } }, { parent: 'a' }],
      joints: [{ lower: -1, upper: 2 }],
    });
  });
});

describe('help', () => {
  it('lists commands and flags', () => {
    expect(run([]).stdout).toContain('inspect');
    expect(run(['convert', '--help']).stdout).toContain('--joint-stiffness');
    expect(run(['--version']).stdout.trim()).toBe(JSON.parse(readFileSync('package.json', 'utf8')).version);
  });
});
