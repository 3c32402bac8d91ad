// What users have stored must keep opening. Never rewrite a folder of fixtures/stored: add one for a new format version.
import { describe, expect, it } from 'vitest';
import { diff, readAsset } from '../src/index.js';
import { folder, run } from './helpers.js';

describe('files of format version 1', () => {
  const stored = (name) => `fixtures/stored/1/${name}`;

  it.each(['shapes.kiln', 'shapes.usda', 'shapes.usdz'])(
    '%s has its masses, gains, settings and texture',
    async (name) => {
      const { asset, diagnostics } = await readAsset(stored(name));
      expect(diagnostics).toEqual([]);
      expect(asset.bodies.map(({ inertial }) => inertial.mass).sort()).toEqual([1, 1, 1, 1, 1, 3]);
      expect(asset.bodies[0].props).toMatchObject({ maxDepenetrationVelocity: 5 });
      const { lower, drive } = asset.joints.find((joint) => joint.name === 'first');
      expect([lower, drive.stiffness, drive.damping]).toEqual([-1.2, 400, 40].map((value) => expect.closeTo(value, 3)));
      const materials = asset.shapes.flatMap(({ material, geometry }) => [
        material,
        ...(geometry.mesh?.parts ?? []).map((part) => part.material),
      ]);
      expect(materials.some((material) => material?.textures?.color.image.format === 'png')).toBe(true);
      expect((await diff(stored('shapes.kiln'), asset)).differences).toEqual([]);
    },
  );

  it.each(['actuators.kiln', 'actuators.usda'])('%s has what only MuJoCo models', async (name) => {
    const { asset, diagnostics } = await readAsset(stored(name));
    expect(diagnostics).toEqual([]);
    const counts = ['bodies', 'sites', 'actuators', 'tendons', 'sensors', 'keyframes'].map(
      (kind) => asset[kind].length,
    );
    expect(counts).toEqual([10, 6, 18, 2, 7, 1]);
    expect((await diff(stored('actuators.kiln'), asset)).differences).toEqual([]);
  });

  it.each(['mud.kiln', 'mud.usda'])('%s has its particles', async (name) => {
    const { asset, diagnostics } = await readAsset(stored(name));
    expect(diagnostics).toEqual([]);
    const [{ masses, material, solver }] = asset.particles;
    expect([masses.length, material.viscosity, solver.voxelSize]).toEqual([12, 100, 0.04]);
    expect((await diff(stored('mud.kiln'), asset)).differences).toEqual([]);
  });

  it.each(['terrain.kiln', 'terrain.usda'])('%s is a height field', async (name) => {
    const { asset, diagnostics } = await readAsset(stored(name));
    expect([asset.shapes.map(({ geometry }) => geometry.type), diagnostics]).toEqual([['heightfield'], []]);
    expect((await diff('fixtures/terrain/slope.asc', asset)).differences).toEqual([]);
  });

  it('bar.msh keeps its pins and muscles, and bar.yaml still chooses the same', async () => {
    const output = folder()('bar.kiln');
    expect(run(['convert', 'fixtures/soft/bar_ascii.vtk', output, '-c', stored('bar.yaml')]).status).toBe(0);
    expect((await diff(stored('bar.msh'), output)).differences).toEqual([]);
  });

  it('simkiln.yaml still builds the same robot', async () => {
    const out = folder();
    expect(run(['build', stored('simkiln.yaml'), '--out', out()]).stdout).toMatch(/^2 outputs: 2 built/);
    expect((await diff(stored('shapes.kiln'), out('urdf/shapes_urdf.kiln'))).differences).toEqual([]);
  });

  it('config.yaml still makes the same robot', async () => {
    const output = folder()('shapes.kiln');
    expect(run(['convert', 'fixtures/urdf/shapes.urdf', output, '-c', stored('config.yaml')]).status).toBe(0);
    expect((await diff(stored('shapes.kiln'), output)).differences).toEqual([]);
  });
});
