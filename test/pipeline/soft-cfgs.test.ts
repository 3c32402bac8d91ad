import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { apply, convert, readAsset } from '../../src/index.js';
import { defineDeformableBodyProperties, modifyDeformableBodyProperties, openStage } from '../../src/isaaclab.js';
import { elementVolumes, softMass } from '../../src/model/soft-geometry.js';
import { at, layer, prim } from '../formats/usd/read-helpers.js';
import { codes, errorsOf, folder } from '../helpers.js';

const PHYSX = 'fixtures/soft-usd/physx.usda';
const NEWTON = 'fixtures/soft-usd/newton.usda';

describe.each([
  ['convert', convert],
  ['apply', apply],
])('the deformable cfgs in %s', (_, command) => {
  const run = async (input, options) => {
    const { output, diagnostics } = await command(input, folder()('out.usda'), options);
    const { asset } = await readAsset(output);
    return { bodies: asset.softBodies, asset, diagnostics };
  };

  it("are in SI, whatever the stage's units, and leave the rest", async () => {
    const { bodies, diagnostics } = await run(PHYSX, {
      deformableProps: { sleepThreshold: 0.3, mass: 2 },
      deformableMaterial: { youngsModulus: 5e4, damping: 0.1, particleRadius: 0.001 },
    });
    expect(diagnostics).toEqual([]);
    expect(bodies[0]).toMatchObject({
      radius: 0.001,
      material: { youngsModulus: 5e4, damping: 0.1, poissonsRatio: 0.3 },
    });
    expect(bodies[0].props).toEqual({
      sleepThreshold: 0.3,
      selfCollision: true,
      solverPositionIterationCount: 24,
      contactOffset: 0.005,
    });
    expect(softMass(bodies[0])).toBeCloseTo(2);
  });

  it('reach the body that an override names', async () => {
    const { bodies } = await run(NEWTON, {
      overrides: [
        { match: 'flag', deformableMaterial: { thickness: 0.004 } },
        { match: 'tooth', deformableMaterial: { density: 50, kMu: 100, kLambda: 150 } },
      ],
    });
    expect(bodies.map(({ material }) => material)).toMatchObject([
      { thickness: 0.004, density: 300, youngsModulus: 5e5 },
      { density: 50, youngsModulus: 260, poissonsRatio: 0.3 },
    ]);
  });

  it("take Isaac Lab's zero stretch stiffness to mean the modulus", async () => {
    const output = folder()('out.usda');
    await command(NEWTON, output, { deformableMaterial: { surfaceStretchStiffness: 0, surfaceShearStiffness: 0 } });
    expect(readFileSync(output, 'utf8')).not.toMatch(/ physics:surface(Stretch|Shear)Stiffness = 0/);
  });

  it('warn of a field for the other type, and refuse offsets that PhysX would', async () => {
    const { diagnostics } = await run(PHYSX, { deformableMaterial: { thickness: 1 } });
    expect(diagnostics).toMatchObject([{ code: 'option-unused', message: expect.stringContaining('for sheets') }]);
    for (const options of [
      { deformableProps: { restOffset: 0.01 } },
      { deformableMaterial: { particleRadius: 0.01 } },
    ]) {
      expect(codes(await errorsOf(() => run(PHYSX, options)))).toEqual(['invalid-option']);
    }
  });
});

describe('the deformable cfgs', () => {
  it('take back the warning of a default material', async () => {
    const cfgs = { deformableMaterial: { staticFriction: 1, dynamicFriction: 1 } };
    expect(codes((await convert(NEWTON, folder()('a.usda'))).diagnostics)).toContain('material-invented');
    expect((await convert(NEWTON, folder()('a.usda'), cfgs)).diagnostics).toEqual([]);
  });

  it('give a body a copy of a material that it shares', async () => {
    const path = folder({ 'a.usda': readFileSync(NEWTON, 'utf8').replace('= </World/jelly>', '= </World/canvas>') });
    await apply(path('a.usda'), path('b.usda'), {
      overrides: [{ match: 'tooth', deformableMaterial: { youngsModulus: 9 } }],
    });
    const { softBodies } = (await readAsset(path('b.usda'))).asset;
    expect(softBodies.map(({ material }) => material.youngsModulus)).toEqual([5e5, 9]);
  });
});

describe('defineDeformableBodyProperties', () => {
  const POINTS = 'point3f[] points = [(0, 0, 0), (10, 0, 0), (0, 10, 0), (0, 0, 10)]';
  const FACES = 'int[] faceVertexCounts = [3, 3, 3, 3]\nint[] faceVertexIndices = [0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3]';
  const skin = (name = 'skin', schemas = '') => prim('Mesh', name, schemas, POINTS, FACES, at(0, 0, 100));
  const tets = prim('TetMesh', 'tets', '', POINTS, 'int4[] tetVertexIndices = [(0, 1, 2, 3)]');
  const open = async (...prims) => {
    const path = folder({ 'a.usda': layer(prims, 'metersPerUnit = 0.01\nupAxis = "Z"') });
    const stage = await openStage(path('a.usda'));
    return { stage, saved: async () => (await readAsset(await stage.save(path('b.usda')))).asset };
  };

  it('fills the mesh with tetrahedra, and keeps it as what is drawn', async () => {
    const { stage, saved } = await open(prim('Xform', 'toy', '', skin('skin', 'PhysicsCollisionAPI')));
    defineDeformableBodyProperties('/toy', { restOffset: 0.001 }, stage, 'volume', '/toy/inside', 0.25);
    expect(modifyDeformableBodyProperties('/', { selfCollision: true }, stage)).toBe(true);
    const { softBodies, shapes } = await saved();
    expect(shapes).toEqual([]);
    const [toy] = softBodies;
    expect(toy.props).toEqual({ restOffset: 0.001, selfCollision: true });
    expect(elementVolumes(toy).reduce((sum, volume) => sum + volume) / (0.001 / 6)).toBeCloseTo(1, 1);
    expect([toy.nodes[2], toy.visual.positions[2]].every((z) => z > 0.99 && z < 1.11)).toBe(true);
    expect(codes(stage.diagnostics)).toContain('left-out');
  });

  it.each([
    ['a copy of the mesh', prim('Xform', 'toy', '', skin()), 'surface', 12],
    ['the mesh itself', skin('toy'), 'surface', 12],
    ['the TetMesh that is there', prim('Xform', 'toy', '', tets), 'volume', 4],
  ] as const)('simulates %s', async (_, source, type, corners) => {
    const { stage, saved } = await open(source);
    defineDeformableBodyProperties('/toy', { mass: 2 }, stage, type);
    const [toy] = (await saved()).softBodies;
    expect([toy.type, toy.elements.length, softMass(toy)]).toEqual([type, corners, expect.closeTo(2)]);
  });

  it.each([
    [prim('Xform', 'toy'), /no mesh/],
    [prim('Xform', 'toy', '', skin('a'), skin('b')), /made of one Mesh/],
    [prim('Xform', 'toy', 'PhysicsRigidBodyAPI', skin()), /is a rigid body/],
    [skin('toy'), /a prim above the Mesh/],
  ])('refuses, and changes nothing: %#', async (source, message) => {
    const { stage } = await open(source);
    expect(() => defineDeformableBodyProperties('/toy', {}, stage)).toThrow(message);
    expect(modifyDeformableBodyProperties('/toy', {}, stage)).toBe(false);
  });
});
