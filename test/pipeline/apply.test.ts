// The values that a layer holds are checked through OpenUSD, in test/conformance/test_apply.py.
import { cpSync, existsSync, readFileSync, symlinkSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { apply } from '../../src/index.js';
import * as lab from '../../src/isaaclab.js';
import { codes, errorsOf, folder, run, snapshot } from '../helpers.js';

const HOIST = 'fixtures/usd/edit/hoist.usda';
const DAMPED = { rigidProps: { linearDamping: 1 } };
const BASE = '/World/Hoist/base';

const stageOf = (body, metadata = 'metersPerUnit = 1') =>
  folder({ 'a.usda': `#usda 1.0\n(\n${metadata}\n)\n${body}\n` })('a.usda');
const prim = (type, name, schemas, body = '') =>
  `def ${type} "${name}" (prepend apiSchemas = ${JSON.stringify(schemas)}) {\n${body}\n}\n`;
const BODY = prim('Cube', 'box', ['PhysicsRigidBodyAPI']);
const applied = (stage, options) => apply(stage, folder()('out.usda'), options);

describe('apply', () => {
  it('prints the layer and its prims, and names the original by a relative path', () => {
    const path = folder({ 'cfg.yaml': 'overrides:\n  - {match: hook-1, rigid_props: {disable_gravity: true}}\n' });
    cpSync('fixtures/usd/edit', path('in'), { recursive: true });
    const { status, stdout } = run(['apply', 'in/hoist.usda', 'out', '-c', 'cfg.yaml', '--json'], path());
    expect([status, JSON.parse(stdout)]).toEqual([
      0,
      { output: path('out/hoist.usda'), prims: ['/World/Hoist/hook'], diagnostics: [] },
    ]);
    expect(readFileSync(path('out/hoist.usda'), 'utf8')).toContain('@../in/hoist.usda@');
  });

  it.each(['hoist.usda', 'link/hoist.usda', '.', 'crate.usda'])('does not write over the input %s', async (output) => {
    const path = folder();
    cpSync('fixtures/usd/edit', path('in'), { recursive: true });
    const before = snapshot(path('in'));
    symlinkSync(path('in'), path('link'));
    const target = output.startsWith('link') ? path(output) : path(`in/${output}`);
    expect(codes(await errorsOf(apply(path('in/hoist.usda'), target, DAMPED)))).toEqual(['output-is-input']);
    expect(snapshot(path('in'))).toEqual(before);
  });

  it('replaces its own earlier layer', async () => {
    const output = folder()('out.usda');
    await apply(HOIST, output, DAMPED);
    await apply(HOIST, output, { rigidProps: { angularDamping: 2 } });
    expect(readFileSync(output, 'utf8')).not.toContain('linearDamping');
  });

  it.each([
    [{ mergeFixedJoints: true }, 'invalid-option', /mergeFixedJoints cannot be applied/],
    [{ fixBase: true }, 'invalid-option', /articulationProps.fixRootLink/],
    [{ overrides: [{ match: 'bom', ...DAMPED }] }, 'unmatched-pattern', /boom/],
    [{ overrides: [{ match: 'luff', ...DAMPED }] }, 'unmatched-pattern', /matches no body/],
    [{ collisionProps: { contactOffset: 0.0005 } }, 'invalid-option', /restOffset \(0.001\) is not less/],
    [{ variants: { load: 'heavvy' } }, 'invalid-option', /heavy/],
    [{ collisionProps: { contactOffset: 0.1 }, strict: true }, 'strict', /no warnings/],
  ])('refuses %j and writes nothing', async (options, code, text) => {
    const output = folder()('out.usda');
    const [error] = await errorsOf(apply(HOIST, output, options));
    expect([error.code, `${error.message} ${error.hint}`]).toEqual([code, expect.stringMatching(text)]);
    expect(existsSync(output)).toBe(false);
  });

  it('reads and writes nothing but USD', async () => {
    expect(codes(await errorsOf(applied('fixtures/cfgs/crane.xml', DAMPED)))).toEqual(['unsupported-format']);
    expect(codes(await errorsOf(apply(HOIST, folder()('out.kiln'), DAMPED)))).toEqual(['usage']);
  });

  it('tries a pattern on paths only if it starts with a slash', async () => {
    const primsFor = async (match) => (await applied(HOIST, { overrides: [{ match, ...DAMPED }] })).prims;
    expect(await primsFor('.*base.*')).toEqual([BASE]);
    expect(await primsFor('/.*base.*')).toEqual([BASE, `${BASE}/boom`]);
  });

  it('skips what is inside an instance, unless it may open it', async () => {
    const overrides = [{ match: 'hook', collisionProps: { collisionEnabled: false } }];
    const { prims, diagnostics } = await applied(HOIST, { overrides });
    expect([prims, diagnostics[0].message]).toEqual([[], expect.stringContaining('</World/Hoist/hook/pad/block>')]);
    expect(await applied(HOIST, { overrides, makeInstanceable: false })).toMatchObject({
      prims: ['/World/Hoist/hook/pad', '/World/Hoist/hook/pad/block'],
      diagnostics: [],
    });
  });

  it.each([
    ['metadata that it cannot repeat', BODY, 'owner = "rig"', DAMPED, /"owner" is not repeated/],
    ['a missing unit, if a value has one', BODY, '', { rigidProps: { maxLinearVelocity: 1 } }, /centimetres/],
    ['a density without a collider', BODY, undefined, { massProps: { density: 1 } }, /no collider to weigh/],
    [
      'an inertia that it cannot scale',
      prim('Cube', 'box', ['PhysicsRigidBodyAPI', 'PhysicsMassAPI'], 'float3 physics:diagonalInertia = (1, 1, 1)'),
      undefined,
      { massProps: { mass: 1 } },
      /inertia is as it was/,
    ],
    [
      'a kinematic link',
      prim('Cube', 'box', ['PhysicsRigidBodyAPI', 'PhysicsArticulationRootAPI']),
      undefined,
      { rigidProps: { kinematicEnabled: true } },
      /allows no kinematic/,
    ],
  ])('warns of %s', async (_, body, metadata, options, text) => {
    const { diagnostics } = await applied(stageOf(body, metadata), options);
    expect(diagnostics[0]).toMatchObject({ severity: 'warning', message: expect.stringMatching(text) });
  });

  it('refuses a material that a stronger binding would hide', async () => {
    const colliders = ['a', 'b'].map((name) => prim('Cube', name, ['PhysicsCollisionAPI'])).join('');
    const binding = 'rel material:binding:physics = </M> (bindMaterialAs = "strongerThanDescendants")\n';
    const stage = stageOf(
      prim('Material', 'M', ['PhysicsMaterialAPI']) + prim('Xform', 'X', ['MaterialBindingAPI'], binding + colliders),
    );
    const physicsMaterial = { restitution: 1 };
    expect((await applied(stage, { physicsMaterial })).prims).toEqual(['/M']);
    const errors = await errorsOf(applied(stage, { overrides: [{ match: 'a', physicsMaterial }] }));
    expect(codes(errors)).toEqual(['not-representable']);
  });
});

describe("Isaac Lab's schema functions", () => {
  const saved = async (stage) => readFileSync(await stage.save(folder()('out.usda')), 'utf8');

  it('modify nested prims, and define only the one', async () => {
    const stage = await lab.openStage(HOIST);
    expect(lab.modifyRigidBodyProperties(BASE, { linear_damping: 1 }, stage)).toBe(true);
    lab.defineRigidBodyProperties(BASE, { angularDamping: 1 }, stage);
    const text = await saved(stage);
    expect([text.match(/linearDamping/g).length, text.match(/angularDamping/g).length]).toEqual([2, 1]);
    expect(stage.diagnostics).toEqual([]);
  });

  it('return false and warn where nothing can be set', async () => {
    const stage = await lab.openStage(HOIST);
    expect(lab.modifyCollisionProperties('/World/Hoist/hook', { restOffset: 0 }, stage)).toBe(false);
    expect(lab.modifyJointDriveProperties('/World/Hoist/reach', { damping: 1 }, stage)).toBe(false);
    lab.defineMassProperties('/World/Hoist/hook/pad/block', { mass: 1 }, stage);
    const warnings = [/inside an instance/, /no revolute or prismatic joint/, /inside an instance/];
    expect(stage.diagnostics.map(({ message }) => message)).toEqual(
      warnings.map((text) => expect.stringMatching(text)),
    );
    expect(await saved(stage)).not.toContain('over "');
  });

  it('leave a mass in force over a density, and say so', async () => {
    const stage = await lab.openStage(HOIST);
    lab.modifyMassProperties('/World/Hoist/hook', { density: 1 }, stage);
    expect(codes(stage.diagnostics)).toEqual(['option-unused']);
    expect(await saved(stage)).not.toContain('physics:mass');
  });

  it.each([
    ['defineMassProperties', '/World/Hoost', {}, 'unknown-reference'],
    ['modifyMassProperties', 'World', {}, 'unknown-reference'],
    ['modifyMassProperties', '/World', { mas: 1 }, 'invalid-option'],
    ['defineMeshCollisionProperties', BASE, { meshApproximationName: 'round' }, 'invalid-option'],
    ['defineMeshCollisionProperties', BASE, { meshApproximationName: 'boundingCapsule' }, 'invalid-option'],
    ['modifyCollisionProperties', '/World', { contactOffset: 0.0005 }, 'invalid-option'],
    ['defineArticulationRootProperties', '/World/Hoist', {}, 'invalid-option'],
    ['modifyArticulationRootProperties', '/World', { fixRootLink: true }, 'unsupported-feature'],
    ['activateContactSensors', '/World/Rubber', undefined, 'unmatched-pattern'],
    ['activateContactSensors', '/World', -1, 'invalid-option'],
  ])('%s(%j, %j) throws %s and changes nothing', async (name, path, cfg, code) => {
    const stage = await lab.openStage(HOIST);
    expect(codes(await errorsOf(() => lab[name](path, cfg, stage)))).toEqual([code]);
    expect(await saved(stage)).not.toContain('over "');
  });

  it('ask for the stage', async () => {
    expect(codes(await errorsOf(() => lab.modifyMassProperties('/World', {})))).toEqual(['usage']);
  });
});
