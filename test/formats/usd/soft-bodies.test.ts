import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { tetVolume } from '../../../src/geometry/tet/tet-mesh.js';
import { readAsset, writeAsset } from '../../../src/index.js';
import { softMass } from '../../../src/model/soft-geometry.js';
import { codes, errorsOf, expectClose, folder } from '../../helpers.js';
import { at, body, prim, readStage } from './read-helpers.js';

const POINTS = 'point3f[] points = [(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)]';
const TET = `${POINTS}\nint4[] tetVertexIndices = [(0, 1, 2, 3)]`;
const TRIANGLES = `${POINTS}\nint[] faceVertexCounts = [3, 3]\nint[] faceVertexIndices = [0, 1, 2, 0, 3, 1]`;
const VOLUME = 'PhysicsDeformableBodyAPI PhysicsVolumeDeformableSimAPI';
const SHEET = 'PhysicsDeformableBodyAPI PhysicsSurfaceDeformableSimAPI';
const BOUND = 'rel material:binding:physics = </stuff>';
const stuff = (...lines) => prim('Material', 'stuff', '', ...lines);
const soft = async (...prims) => (await readStage(prims)).asset.softBodies[0];
const pins = (name, target, nodes, places) =>
  prim(
    'PhysicsAttachment',
    name,
    '',
    `rel physics:src0 = </a>\nrel physics:src1 = </${target}>`,
    'token physics:type0 = "point"\ntoken physics:type1 = "xform"',
    `int[] physics:indices0 = [${nodes}]\nvector3f[] physics:coords1 = [${places}]`,
  );

describe('reading soft bodies', () => {
  it("takes PhysX's schemas, in the stage's units", async () => {
    const { asset, diagnostics } = await readAsset('fixtures/soft-usd/physx.usda');
    expect(diagnostics).toEqual([]);
    expect([asset.shapes.length, asset.frames.length]).toEqual([1, 0]);
    const [wedge] = asset.softBodies;
    expect(wedge).toMatchObject({
      name: 'wedge',
      body: 'block',
      pinned: Uint32Array.of(0, 1, 4),
      material: { density: 1200, youngsModulus: 260_000, poissonsRatio: 0.3, damping: 0.02, staticFriction: 0.7 },
      appearance: { color: [1, 0.5, 0] },
      props: { selfCollision: true, sleepThreshold: 0.02, solverPositionIterationCount: 24, contactOffset: 0.005 },
    });
    expectClose(wedge.pose.position, [0, -0.05, 0]);
    expectClose([...wedge.nodes.slice(9)], [0, -0.3, 0, 0.1, 0, 0.1], 6);
    expect(wedge.visual.indices).toHaveLength(18);
  });

  it('makes a soft body of a bare TetMesh, and says that the material is made up', async () => {
    const { asset, diagnostics } = await readStage([prim('Xform', 'top', '', prim('TetMesh', 'a', '', TET))]);
    expect(asset.softBodies).toMatchObject([{ type: 'volume', body: null, elements: Uint32Array.of(0, 1, 2, 3) }]);
    expect(codes(diagnostics)).toEqual(['material-invented']);
  });

  it("takes Isaac Sim's older schema", async () => {
    const a = await soft(
      prim(
        'Mesh',
        'a',
        'PhysxDeformableBodyAPI',
        TRIANGLES,
        BOUND,
        POINTS.replace('points', 'physxDeformable:simulationRestPoints'),
        'int[] physxDeformable:simulationIndices = [0, 1, 2, 3]\nfloat physxDeformable:vertexVelocityDamping = 0.5',
      ),
      prim(
        'Material',
        'stuff',
        'PhysxDeformableBodyMaterialAPI',
        'float physxDeformableBodyMaterial:youngsModulus = 7',
      ),
    );
    expect(a).toMatchObject({ type: 'volume', material: { youngsModulus: 7 }, props: { linearDamping: 0.5 } });
    expect(a.visual.indices).toHaveLength(6);
  });

  it("takes the material from what Isaac Lab's Newton backend reads", async () => {
    const volume = stuff(
      'float newton:kMu = 100\nfloat newton:kLambda = 150\nfloat newton:kDamp = 5\nfloat newton:density = 3',
    );
    const solid = await soft(prim('TetMesh', 'a', VOLUME, TET, BOUND), volume);
    expect(solid.props).toBeUndefined();
    expect(solid.material).toMatchObject({ youngsModulus: 260, poissonsRatio: 0.3, damping: 0.1, density: 3 });
    const sheet = stuff(
      'float newton:triKe = 30\nfloat newton:triKa = 30\nfloat newton:edgeKe = 5\nfloat newton:density = 0.2',
    );
    const { material, props } = await soft(prim('Mesh', 'a', SHEET, TRIANGLES, BOUND), sheet);
    expectClose([material.youngsModulus, material.poissonsRatio, material.density], [80_000, 1 / 3, 200], 6);
    expect(props).toEqual({ edgeKe: 5 });
  });

  it.each([
    ['float physics:density = 60', 10],
    ['float physics:density = 60\nfloat physics:mass = 2', 2],
    ['float physics:mass = 2\nfloat[] physics:masses = [1, 2, 3, 4]', 10],
    ['float[] physics:masses = [8]\ntoken physics:masses:elementType = "tetrahedron"', 8],
    ['float[] physics:masses = [5]\ntoken physics:masses:elementType = "constant"', 5],
  ])('weighs by %s', async (lines, mass) => {
    expect(softMass(await soft(prim('TetMesh', 'a', VOLUME, TET, lines)))).toBeCloseTo(mass);
  });

  it('turns tetrahedra that are inside out, and says so', async () => {
    const { asset, warnings } = await readStage([prim('TetMesh', 'a', VOLUME, TET.replace('1, 2, 3', '2, 1, 3'))]);
    expect(tetVolume(asset.softBodies[0], 0)).toBeCloseTo(1 / 6);
    expect(warnings).toContain('</a> has tetrahedra that are inside out, which were turned');
  });

  it.each([
    [
      [prim('TetMesh', 'a', VOLUME, TET, POINTS.replace('points', 'physics:restShapePoints').replace('1)]', '2)]'))],
      /starts deformed/,
    ],
    [[prim('Mesh', 'a', SHEET, TRIANGLES)], /would flatten itself/],
    [[prim('TetMesh', 'a', VOLUME, TET, BOUND), stuff('float physics:poissonsRatio = 0.5')], /incompressible/],
    [
      [prim('TetMesh', 'a', VOLUME, TET, BOUND), stuff('float physics:density = 2\nfloat omniphysics:density = 3')],
      /another density/,
    ],
    [
      [prim('TetMesh', 'a', VOLUME, TET), body('b', at(5, 0, 0)), pins('p', 'b', 1, '(0, 0, 0)')],
      /pulls its nodes elsewhere/,
    ],
    [
      [
        prim('TetMesh', 'a', VOLUME, TET),
        body('b'),
        body('c'),
        pins('p', 'b', 0, '(0, 0, 0)'),
        pins('q', 'c', 1, '(1, 0, 0)'),
      ],
      /PhysicsAttachment <\/q> was left out/,
    ],
    [[prim('Mesh', 'a', 'PhysxDeformableBodyAPI', TRIANGLES)], /without a simulated mesh/],
  ])('names what the model cannot hold: %#', async (prims, message) => {
    expect((await readStage(prims)).warnings).toContainEqual(expect.stringMatching(message));
  });

  it.each([
    [[prim('TetMesh', 'a', '', TET.replace('2, 3', '2, 4'))], /names point 4, and has 4/],
    [[prim('TetMesh', 'a', '', TET.replace('(1, 0, 0)', '(nan, 0, 0)'))], /not finite/],
    [[prim('TetMesh', 'a', '', POINTS)], /has no elements/],
    [[prim('TetMesh', 'a', VOLUME, TET, 'float[] physics:masses = [1, 2]')], /has 2 values/],
    [
      [prim('TetMesh', 'a', VOLUME, TET, BOUND), stuff('float physics:youngsModulus = -1')],
      /youngsModulus of <\/stuff> is -1/,
    ],
    [[prim('TetMesh', 'a', VOLUME, TET), body('b'), pins('p', 'b', 9, '(0, 0, 0)')], /names 9/],
    [[prim('TetMesh', 'a', VOLUME, TET, 'int[] primvars:muscleGroup = [0, 1]')], /a group for each/],
  ])('refuses a fault: %#', async (prims, message) => {
    expect(await errorsOf(() => readStage(prims))).toMatchObject([
      { message: expect.stringMatching(message), line: expect.any(Number) },
    ]);
  });
});

describe('writing soft bodies', () => {
  const plain = (soft) =>
    JSON.parse(
      JSON.stringify({ ...soft, source: undefined }, (_, value) =>
        ArrayBuffer.isView(value)
          ? [...(value as Float32Array)]
          : typeof value === 'number'
            ? Number((Math.round(value * 1e12) / 1e12).toPrecision(5))
            : value,
      ),
    );
  const roundTrip = async (asset, name = 'out.usda', options = {}) => {
    const output = folder()(name);
    const written = await writeAsset(asset, output, options);
    const { asset: back, diagnostics } = await readAsset(output);
    expect(diagnostics).toEqual([]);
    expect(back.softBodies.map(plain)).toEqual(asset.softBodies.map(plain));
    expect([back.bodies.length, back.frames.length, back.shapes.length]).toEqual([
      asset.bodies.length,
      0,
      asset.shapes.length,
    ]);
    return { output, diagnostics: written.diagnostics };
  };

  it.each([['out.usda'], ['out.usdc'], ['out.usdz'], ['out.usda', { singleFile: true }]])(
    'reads back whole from %s %o',
    async (...output) => {
      const { asset } = await readAsset('fixtures/soft-usd/physx.usda');
      const [wedge] = asset.softBodies;
      const [flag] = (await readAsset('fixtures/soft-usd/newton.usda')).asset.softBodies;
      asset.softBodies = [
        {
          ...wedge,
          radius: 0.002,
          masses: Float32Array.of(0, 1, 2, 3, 4),
          muscles: { groups: Uint32Array.of(0, 3), directions: Float32Array.of(0, 0, 0, 0.6, 0.8, 0) },
          mujoco: { condim: 4 },
        },
        { ...wedge, name: 'loose wedge', pinned: new Uint32Array() },
        {
          ...flag,
          pinned: Uint32Array.of(0, 3),
          material: { ...flag.material, damping: 0.01 },
          props: { triKa: 5, ...flag.props },
        },
      ];
      await roundTrip(asset, ...output);
    },
  );

  it('makes the default prim of a body that is alone, and keeps its arrays out of the text', async () => {
    const { asset } = await readStage([prim('TetMesh', 'a', '', TET)]);
    const text = readFileSync((await roundTrip(asset)).output, 'utf8');
    expect(text).toMatch(/^def Xform "stage" \(\n +prepend apiSchemas = \["OmniPhysicsDeformableBodyAPI"/m);
    expect(text).not.toMatch(/points|Indices/i);
  });

  it('lends a modulus to a body that has none, and says so', async () => {
    const { asset } = await readStage([prim('TetMesh', 'a', '', TET)]);
    asset.softBodies[0].material.youngsModulus = 0;
    const { output, diagnostics } = await roundTrip(asset);
    expect(codes(diagnostics)).toEqual(['not-representable']);
    expect(readFileSync(output, 'utf8')).toContain('physics:youngsModulus = 1000000');
  });
});
