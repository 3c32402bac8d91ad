import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { withParticlePreset } from '../commands/shared/particle-flags.js';
import { convert, diff, readAsset, writeAsset } from '../src/index.js';
import { ARM, codes, errorsOf, expectClose, folder, run } from './helpers.js';

const FOREIGN = 'fixtures/particles/layers.usda';
const FACES = ['1 3 4 2', '5 6 8 7', '1 2 6 5', '3 7 8 4', '1 5 7 3', '2 4 8 6'];

function box([x, y, z], { from = [0, 0, 0], faces = FACES } = {}) {
  const corners = [0, 1, 2, 3, 4, 5, 6, 7].map((n) => [n & 1 ? x : 0, n & 2 ? y : 0, n & 4 ? z : 0]);
  const vertices = corners.map((corner) => `v ${corner.map((value, axis) => value + from[axis]).join(' ')}\n`);
  return vertices.join('') + faces.map((face) => `f ${face.replace(/\d/g, (index) => index - 9)}\n`).join('');
}

const BRICK = box([0.4, 0.2, 0.1]);
const sum = (values) => values.reduce((total, value) => total + value, 0);
const warnings = ({ diagnostics }) => codes(diagnostics.filter(({ severity }) => severity === 'warning'));

async function changed(input, options, name = 'out.kiln') {
  const { output, diagnostics } = await convert(input, folder()(name), options);
  const { asset } = await readAsset(output);
  return { output, diagnostics, asset, set: asset.particles[0] };
}

const fill = (options, text = BRICK, name = undefined) =>
  changed(folder({ 'pile.obj': text })('pile.obj'), { particles: 'sand', particleSpacing: 0.05, ...options }, name);

describe('filling a mesh', () => {
  it('puts a particle at the centre of each cell', async () => {
    const { set, asset } = await fill({ particleJitter: 0 });
    expect([set.radii.length, asset.shapes.length, set.solver]).toEqual([64, 0, { voxelSize: 0.1 }]);
    expectClose(set.positions.slice(0, 6), [0.025, 0.025, 0.025, 0.025, 0.025, 0.075], 6);
    expectClose([set.radii[0], sum(set.masses)], [0.025, 1600 * 0.008], 5);
  });

  it('jitters by the seed, within the cell and the mesh', async () => {
    const options = { particleSpacing: 0.03, particleJitter: 1 };
    const variants = [{}, {}, { particleSeed: 1 }, { particleJitter: 0 }];
    const [first, again, other, still] = await Promise.all(variants.map((more) => fill({ ...options, ...more })));
    expect(readFileSync(again.output).equals(readFileSync(first.output))).toBe(true);
    expect(other.set.positions).not.toEqual(first.set.positions);
    const moves = first.set.positions.map((value, at) => Math.abs(value - still.set.positions[at]));
    expect(Math.max(...moves)).toBeCloseTo(0.015, 3);
    expect(first.set.positions.every((value, at) => value > 0 && value < [0.4, 0.2, 0.1][at % 3])).toBe(true);
    // 13 × 7 × 3 cells hold less than the volume, and the radii make up for it.
    expect(sum(first.set.radii.map((radius) => 8 * radius ** 3))).toBeCloseTo(0.008, 8);
  });

  it('chooses a spacing by the volume, and a finer one for a thin wall', async () => {
    const cube = await fill({ particleSpacing: undefined }, box([0.27, 0.27, 0.27]));
    expect(cube.set.radii.length).toBe(27 ** 3);
    const plate = await fill({ particleSpacing: undefined, particleJitter: 0 }, box([0.2, 0.2, 0.008]));
    expect(new Set(plate.set.positions.filter((_, at) => at % 3 === 2)).size).toBe(4);
  });

  it('fills after the unit and the scale, and then moves', async () => {
    const placed = { unit: 'mm', scale: [1, -2, 1], rotation: [0, 0, 1, 0], translation: [0, 0, 1] };
    const { set } = await fill({ ...placed, particleJitter: 0 }, box([400, 200, 100]));
    expect([set.radii.length, set.pose]).toEqual([128, { position: [0, 0, 1], rotation: [0, 0, 1, 0] }]);
    expectClose(set.positions.slice(0, 3), [0.025, -0.375, 0.025], 6);
  });

  it.each([
    [{ particles: 'snow' }, 300],
    [{ particleMaterial: { density: 900 } }, 900],
    [{ massProps: { density: 500 } }, 500],
    [{ massProps: { mass: 4 } }, 500],
  ])('weighs by %j', async (options, density) => {
    const result = await fill(options);
    expectClose([result.set.material.density, sum(result.set.masses)], [density, density * 0.008], 3);
    expect([result.asset.bodies, warnings(result)]).toEqual([[], []]);
  });

  it('caps a hole, and counts overlapping shells once', async () => {
    const open = await fill({}, box([0.4, 0.2, 0.1], { faces: FACES.slice(1) }));
    expect([open.set.radii.length, warnings(open)]).toEqual([64, ['mesh-open']]);
    const { set } = await fill({}, BRICK + box([0.4, 0.2, 0.1], { from: [0.2, 0, 0] }));
    expect(set.radii.length).toBe(96);
    expect(sum(set.masses)).toBeCloseTo(1600 * 0.012, 2);
  });

  it('warns of a spacing that misses the shape', async () =>
    expect(warnings(await fill({ particleSpacing: 0.3 }))).toEqual(['particles-made']));

  it.each([
    ['limit-exceeded', { particleSpacing: 1e-4 }, BRICK],
    ['limit-exceeded', {}, box([1, 1, 1], { from: [1e5, 0, 0] })],
    ['invalid-option', { particleSpacing: 9 }, BRICK + box([0.4, 0.2, 0.1], { from: [1, 0, 0] })],
    ['mesh-open', {}, box([1, 1, 1], { faces: FACES.slice(0, 1) })],
    ['invalid-option', { deformable: 'volume' }, BRICK],
    ['invalid-option', { particleMaterial: { poissonsRatio: 0.6 } }, BRICK],
    ['invalid-option', { particleSolver: { solver: ['jacobi', 'newton'] } }, BRICK],
  ])('refuses with %s: %j', async (code, options, text) =>
    expect(await errorsOf(fill(options, text))).toMatchObject([{ code, hint: expect.any(String) }]),
  );

  it('refuses a robot, and names options that do nothing', async () => {
    expect((await errorsOf(changed(ARM, { particles: 'mud' })))[0].message).toMatch(/^option particles needs one/);
    expect(warnings(await fill({ particles: undefined }))).toEqual(['option-unused']);
    expect(warnings(await changed(FOREIGN, { particles: 'mud' }))).toEqual(['option-unused']);
  });
});

describe('particles in files', () => {
  const tuned = {
    particleMaterial: { youngsModulus: 3e5, damping: 0.02 },
    particleSolver: { solver: ['cg', 'gs'], strainBasis: 'pic8', colliderVelocityMode: 'finite_difference' },
    rotation: [0.6, 0, 0, 0.8],
    verify: true,
  };

  it.each(['usda', 'usdc', 'usdz', 'kiln'])('come back from .%s', async (extension) => {
    const { set, asset, output } = await fill(tuned, BRICK, `pile.${extension}`);
    expect(set.material).toMatchObject({ density: 1600, youngsModulus: 3e5, damping: 0.02 });
    expect(set.solver).toEqual({
      solver: ['conjugate-gradient', 'gauss-seidel'],
      voxelSize: 0.1,
      strainBasis: 'pic8',
      colliderVelocityMode: 'backward',
    });
    expect([asset.scene, (await readAsset(output)).diagnostics]).toEqual([undefined, []]);
  });

  it.each(['xml', 'urdf', 'glb'])('are named when .%s leaves them out', async (extension) => {
    const { diagnostics } = await convert(FOREIGN, folder()(`out.${extension}`));
    expect(diagnostics.filter(({ message }) => message.includes('cannot hold particle set'))).toHaveLength(3);
  });

  it('keep their density when scaled', async () => {
    const { asset } = await changed(FOREIGN, { scale: 2 });
    const pebbles = asset.particles[2];
    expectClose([...pebbles.masses, pebbles.radii[0], pebbles.solver.voxelSize], [0.8, 1.2, 0.04, 0.16], 6);
  });

  it('share one solver', async () => {
    const { asset } = await readAsset(FOREIGN);
    asset.particles[1].solver = { voxelSize: 1 };
    expect(warnings(await writeAsset(asset, folder()('out.kiln')))).toEqual(['not-representable']);
  });

  it("are read from PhysX's schemas", async () => {
    const stage = `#usda 1.0\n(\nmetersPerUnit = 0.01\nupAxis = "Z"\n)\ndef Xform "W" {
      def Material "M" (prepend apiSchemas = ["PhysxPBDMaterialAPI"]) {\nfloat physxPBDMaterial:density = 0.002\n}
      def PhysxParticleSystem "S" {\nfloat solidRestOffset = 5\nrel material:binding:physics = </W/M>\n}
      def Points "P" (prepend apiSchemas = ["PhysxParticleSetAPI"]) {
        point3f[] points = [(0, 0, 50)]\nfloat[] widths = [1]\nbool physxParticle:fluid = 0
        rel physxParticle:particleSystem = </W/S>\n}\n}`;
    const result = await changed(folder({ 'in.usda': stage })('in.usda'), {});
    const { positions, radii, masses, material } = result.set;
    expectClose([...positions, ...radii, ...masses, material.friction], [0, 0, 0.5, 0.05, 2, 0.2], 5);
    expect(warnings(result)).toEqual(['convention-assumed']);
  });

  it.each([
    ['[100, 150]', '[100]', /physics:masses .* 1 values for 2/],
    ['widths = [4]', 'widths = [-4]', /widths .* not positive/],
    ['indices = [3, 4]', 'indices = [3, 5]', /indices .* has 5/],
    ['(20, 50, 0)', '(20, nan, 0)', /points .* not finite/],
    ['Friction = 0.7', 'Friction = -1', /internalFriction .* cannot be -1/],
    ['"jacobi"', '"newton"', /rheologySolvers .* cannot be newton/],
  ])('are refused at their line if %s is %s', async (good, bad, message) => {
    const text = readFileSync(FOREIGN, 'utf8').replace(good, bad);
    const line = text.split('\n').findIndex((each) => each.includes(bad)) + 1;
    const errors = await errorsOf(readAsset(folder({ 'in.usda': text })('in.usda')));
    expect(errors).toMatchObject([{ code: 'invalid-value', line, message: expect.stringMatching(message) }]);
  });

  it.each([
    ['position of particle 1', (set) => (set.positions[4] += 0.001)],
    ['velocity of particle 0', (set) => (set.velocities = set.positions.map((_, at) => Number(at === 0)))],
    ['radius of particle 1', (set) => (set.radii[1] *= 1.01)],
    ['mass of particle 0', (set) => set.masses.reverse()],
    ['viscosity', (set) => (set.material.viscosity = 1)],
    ['gridType', (set) => (set.solver = { ...set.solver, gridType: 'dense' })],
  ])('differ in the %s', async (quantity, change) => {
    const { asset } = await readAsset(FOREIGN);
    change(asset.particles[2]);
    expect((await diff(FOREIGN, asset)).differences).toMatchObject([{ aspect: 'particles', quantity }]);
  });
});

describe('the command line', () => {
  it.each([
    ['a.obj --particles', '--particles=sand'],
    ['a.obj --particles --json', '--particles=sand'],
    ['a.obj --particles out.kiln', '--particles=sand'],
    ['a.obj --particles snow', '--particles'],
  ])('reads %s', (line, word) => expect(withParticlePreset(line.split(' '))[1]).toBe(word));

  it('inspects particles', () =>
    expect(run(['inspect', FOREIGN]).stdout).toContain('Pebbles: 2 particles, 0.25 kg, 0.000128 m³, 0.04 m apart'));
});
