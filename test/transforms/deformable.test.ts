import { describe, expect, it } from 'vitest';
import { boundsOf } from '../../src/geometry/bounds.js';
import { distanceBetween, edgeTable } from '../../src/geometry/cloth/edges.js';
import { rotate } from '../../src/geometry/pose.js';
import { openEdges } from '../../src/geometry/solid/edges.js';
import { vectorAt } from '../../src/geometry/vector.js';
import { check, convert, diff, readAsset, writeAsset } from '../../src/index.js';
import { softMass } from '../../src/model/soft-geometry.js';
import { placedPoints, poseInAsset } from '../../src/model/soft-placement.js';
import { angleRange, invertedElements } from '../../src/model/soft-quality.js';
import { stableTimeStep } from '../../src/model/soft-stability.js';
import { changeAsset, loadLateSteps } from '../../src/pipeline/change.js';
import { Diagnostics } from '../../src/support/diagnostics.js';
import { scaleAsset } from '../../src/transforms/scale.js';
import { ARM, codes, errorsOf, expectClose, folder, run, tetrahedron } from '../helpers.js';
import { changed, obj, RUBBER } from '../soft-helpers.js';

const BAR = 'fixtures/soft/bar_v41_ascii.msh';
const rectangle = (x = 1, y = 1) => [
  [0, 0, 0],
  [x, 0, 0],
  [x, y, 0],
  [0, y, 0],
];
const QUAD = { 'quad.obj': obj(rectangle(), [[0, 1, 2, 3]]) };
const CUBE = obj(
  [...rectangle(100, 100), ...rectangle(100, 100).map(([x, y]) => [x, y, 100])],
  ['0321', '4567', '0154', '1265', '2376', '3047'].map((face) => [...face].map(Number)),
);
const QUARTER_TURN = [0, 0, Math.SQRT1_2, Math.SQRT1_2];
const asMesh = ({ nodes, elements }) => ({ positions: nodes, indices: elements });
const pointsOf = (asset) => placedPoints(asset.softBodies[0].nodes, poseInAsset(asset, asset.softBodies[0]));
const cloth = (points, faces, more = {}) =>
  changed({ 'it.obj': obj(points, faces) }, { deformable: { type: 'surface', ...more } });
const rimLength = (soft) => openEdges(asMesh(soft)).reduce((sum, [a, b]) => sum + distanceBetween(soft.nodes, a, b), 0);

describe('cloth', () => {
  it('refines a quad to an even grid, and warns of one that is not refined', async () => {
    const { soft, said } = await changed(QUAD, { deformable: { type: 'surface', resolution: 16 } });
    expect([soft.nodes.length / 3, soft.elements.length / 3]).toEqual([289, 512]);
    expectClose(angleRange(soft), [45, 90], 3);
    expect(said('coarse-soft-body')).toEqual([]);
    expect((await changed(QUAD, { deformable: 'surface' })).said('coarse-soft-body')).toHaveLength(1);
  });

  it('makes no slivers of a ribbon', async () => {
    const { soft } = await cloth(rectangle(1, 0.02), [[0, 1, 2, 3]], { edgeLength: 0.01 });
    const { ends, uses } = edgeTable(asMesh(soft));
    const lengths = [...uses.keys()].map((edge) => distanceBetween(soft.nodes, ends[2 * edge], ends[2 * edge + 1]));
    expect(Math.max(...lengths)).toBeLessThanOrEqual(0.015);
    expect(angleRange(soft)[0]).toBeGreaterThan(25);
    expect(rimLength(soft)).toBeCloseTo(2.04, 5);
    expect(softMass(soft)).toBeCloseTo(0.02, 6);
  });

  it('keeps the creases of a closed surface', async () => {
    const { soft } = await changed({ 'it.obj': tetrahedron() }, { deformable: { type: 'surface', resolution: 7 } });
    expect(softMass(soft)).toBeCloseTo(1.5 + Math.sqrt(3) / 2, 5);
    expect(rimLength(soft)).toBe(0);
  });

  // Each is a unit square in one piece.
  it.each([
    [
      'a seam',
      [
        [1, 1.0000002, 0],
        [0, 2e-7, 0],
      ],
      [
        [0, 1, 2],
        [5, 4, 3],
      ],
    ],
    [
      'a reversed face',
      [[0.5, 0.5, 0]],
      [
        [0, 1, 4],
        [1, 2, 4],
        [2, 3, 4],
        [0, 3, 4],
      ],
    ],
    [
      'two sides',
      [],
      [
        [0, 1, 2],
        [0, 2, 3],
        [2, 1, 0],
        [3, 2, 0],
      ],
    ],
    [
      'a T-junction',
      [[0.5, 0.5, 0]],
      [
        [0, 1, 2],
        [0, 4, 3],
        [4, 2, 3],
      ],
    ],
    [
      'T-junctions on a reversed face',
      [
        [0.25, 0.25, 0],
        [0.5, 0.5, 0],
      ],
      [
        [0, 2, 1],
        [0, 4, 3],
        [4, 5, 3],
        [5, 2, 3],
      ],
    ],
    [
      'a flat triangle',
      [[0.5, 0.5, 0]],
      [
        [0, 1, 2],
        [0, 2, 4],
        [0, 4, 3],
        [4, 2, 3],
      ],
    ],
    [
      'a needle',
      [[1, 1e-7, 0]],
      [
        [0, 1, 4],
        [0, 4, 2],
        [0, 2, 3],
      ],
    ],
  ])('mends %s', async (_, more, faces) => {
    const { soft, said } = await cloth([...rectangle(), ...more], faces);
    expect(rimLength(soft)).toBeCloseTo(4, 5);
    expect(softMass(soft)).toBeCloseTo(1, 5);
    expect(invertedElements(soft)).toEqual([]);
    expect(new Set(soft.elements).size).toBe(soft.nodes.length / 3);
    expect([said('mesh-repaired').length, said('non-manifold').length]).toEqual([1, 0]);
  });

  it('names an edge of three triangles, and keeps it whole when refining', async () => {
    const fin = [
      [0, 1, 2],
      [0, 2, 3],
      [0, 2, 4],
    ];
    const { soft, said } = await cloth([...rectangle(), [0.5, 0.5, 1]], fin, { resolution: 4 });
    expect(said('non-manifold')).toEqual([expect.stringContaining('(0, 0, 0) to (1, 1, 0)')]);
    expect(edgeTable(asMesh(soft)).uses.filter((count) => count === 3)).toHaveLength(4);
  });

  it('names a Möbius strip', async () => {
    const points = [0, 1, 2, 3, 4].map((at) => [Math.cos(at * 1.26), Math.sin(at * 1.26), (at * at) % 3]);
    const faces = points.map((_, at) => [at, (at + 1) % 5, (at + 2) % 5]);
    expect((await cloth(points, faces)).said('non-manifold')).toEqual([expect.stringContaining('only one side')]);
  });
});

describe('--deformable', () => {
  it('fills a mesh in its final unit, and chooses pins and muscles in the frame of the output', async () => {
    const muscles = [{ min: [-9, -9, -9], max: [9, 9, 9], group: 3, direction: [0, 2, 0] }];
    const deformable = { type: 'volume', resolution: 2, pin: [{ min: [9, 9, 1], max: [-9, -9, 0] }], muscles };
    const placing = { unit: 'mm', scale: [2, 2, -2], rotation: QUARTER_TURN, translation: [0, 0, 1.2] };
    const { asset, soft, said } = await changed({ 'it.obj': CUBE }, { deformable, ...placing, massProps: { mass: 2 } });
    const points = pointsOf(asset);
    expectClose(Object.values(boundsOf(points)).flat(), [-0.2, 0, 1, 0, 0.2, 1.2], 2);
    expect([asset.bodies, asset.shapes, invertedElements(soft), said('option-unused')]).toEqual([[], [], [], []]);
    const lowest = [...new Set(soft.elements)].filter((node) => points[3 * node + 2] < 1.000001);
    expect([...soft.pinned]).toEqual(lowest.sort((a, b) => a - b));
    expect(lowest.length).toBeGreaterThanOrEqual(4);
    expect(new Set(soft.muscles.groups)).toEqual(new Set([3]));
    expectClose(rotate(soft.pose.rotation, vectorAt(soft.muscles.directions, 0)), [0, 1, 0], 6);
    expect(softMass(soft)).toBeCloseTo(2, 6);
  });

  it('keeps the visual mesh with its materials', async () => {
    const source = (await readAsset('fixtures/meshes/hollow_box.obj')).asset.shapes.map(
      ({ geometry }) => geometry.mesh,
    );
    const { soft } = await changed('fixtures/meshes/hollow_box.obj', { deformable: 'surface' });
    const materials = (meshes) => [
      ...new Set(meshes.flatMap(({ parts }) => parts.map(({ material }) => material.name))),
    ];
    expect(materials([soft.visual])).toEqual(materials(source));
    expect(soft.visual.parts).not.toEqual([]);
  });

  it('says which values it made up, and no others', async () => {
    const invented = async (options) =>
      (await changed(QUAD, { deformable: 'surface', ...options })).said('material-invented');
    expect(await invented({})).toEqual([expect.stringMatching(/^warning.*density 1000.*thickness 0.001 m/)]);
    expect(await invented({ massProps: { density: 1000 } })).toEqual([expect.stringMatching(/values: youngsModulus/)]);
    const deformableMaterial = { ...RUBBER.deformableMaterial, thickness: 0.001 };
    expect(await invented({ overrides: [{ match: 'quad', deformableMaterial }] })).toEqual([
      expect.stringMatching(/^info.*values: damping 0, staticFriction/),
    ]);
  });

  it('makes a lone rigid body soft, with its mass and place, and leaves the floor', async () => {
    const scene = `<mujoco><worldbody><geom type="plane" size="1 1 1"/><body name="toy" pos="0 0 1"><freejoint/>
      <geom type="box" size=".1 .2 .3" pos="1 0 0" mass="3" rgba="1 0 0 1"/><site name="eye"/></body></worldbody></mujoco>`;
    const { asset, soft, said } = await changed({ 'it.xml': scene }, { deformable: 'surface' });
    expect([asset.bodies, asset.joints, asset.shapes.length, asset.sites[0].body]).toEqual([[], [], 1, null]);
    expectClose(Object.values(boundsOf(pointsOf(asset))).flat(), [0.9, -0.2, 0.7, 1.1, 0.2, 1.3], 6);
    expect([soft.name, softMass(soft), said('not-representable').length]).toEqual(['toy', expect.closeTo(3), 1]);
    expect(soft.appearance).toBeDefined();
  });

  it('meshes a soft body again only if asked, and says what that loses', async () => {
    const same = await changed(BAR, { deformable: 'volume' });
    expect([same.soft.elements.length, same.said('left-out')]).toEqual([48, []]);
    const { soft, said } = await changed(BAR, { deformable: 'surface' });
    expect([soft.elements.length / 3, soft.material.thickness, said('left-out').length]).toEqual([20, 0.001, 2]);
  });

  it.each([
    ['a robot', ARM, { deformable: 'volume' }, /needs one object/],
    ['a sheet as a solid', QUAD, { deformable: 'volume' }, /encloses no volume/],
    ['pins without a soft body', QUAD, { deformable: { pin: [] } }, /has no type/],
    ['endless refinement', QUAD, { deformable: { type: 'surface', resolution: 1e9 } }, /more than 2000000/],
    ['an empty box', BAR, { deformable: { pin: [{ min: [1, 1, 1], max: [2, 2, 2] }] } }, /pin.0 holds no node/],
    ['an unknown group', BAR, { deformable: { muscles: [{ group: 5, direction: [1, 0, 0] }] } }, /group 5/],
    ['no direction', BAR, { deformable: { muscles: [{ direction: [0, 0, 0] }] } }, /all zeros/],
  ])('refuses %s', async (_, input, options, message) => {
    expect((await errorsOf(changed(input, options)))[0].message).toMatch(message);
  });

  it('takes flags over a file, and inspects the result', () => {
    const at = folder({ ...QUAD, 'c.yaml': 'deformable: surface' });
    const flags = ['--deformable-resolution', '4', '--pin', '-1,0,0,0,1,0', '--pin', '1,1,0,1,1,0'];
    expect(run(['convert', at('quad.obj'), at('q.msh'), '-c', at('c.yaml'), ...flags, '--verify']).status).toBe(0);
    expect(run(['inspect', at('q.msh')]).stdout).toMatch(
      /32 triangles, 25 nodes, 1 kg[^]*pinned: 6 nodes[^]*45° to 90°/,
    );
  });
});

describe('other changes', () => {
  it('stretches and mirrors nodes, fibres and masses', async () => {
    const { asset, soft } = await changed(BAR, {
      rotation: QUARTER_TURN,
      deformable: { muscles: [{ direction: [1, 1, 0] }] },
    });
    const weighed = { ...soft, radius: 0.01, masses: new Float32Array(12).fill(1) };
    const scaled = scaleAsset({ ...asset, softBodies: [weighed] }, [-4, 2, 1]);
    const [body] = scaled.softBodies;
    expectClose(Object.values(boundsOf(pointsOf(scaled))).flat(), [0, 0, 0, 0.2, 0.6, 0.04], 6);
    expect([invertedElements(body), softMass(body), body.radius]).toEqual([
      [],
      expect.closeTo(96, 4),
      expect.closeTo(0.02),
    ]);
    expectClose(
      rotate(body.pose.rotation, vectorAt(body.muscles.directions, 0)),
      [-2 / Math.sqrt(5), 1 / Math.sqrt(5), 0],
      6,
    );
  });

  it('scales a stated thickness, but not one that was made up', async () => {
    const { asset } = await changed(QUAD, { deformable: 'surface' });
    expect(scaleAsset(asset, 3).softBodies[0].material.thickness).toBeCloseTo(0.003);
    const path = folder()('q.msh');
    await writeAsset(asset, path);
    expect((await changed(path, { scale: 3 })).soft.material.thickness).toBe(0.001);
  });

  it('keeps a soft body on its link through merging and rerooting, and leaves it out with it', async () => {
    const [{ asset: arm }, { soft }] = [await readAsset(ARM), await changed(BAR)];
    const link = arm.joints.findLast(({ type, parent }) => type === 'fixed' && parent !== null).child;
    const source = { ...arm, softBodies: [{ ...soft, body: link }] };
    const change = async (options) =>
      changeAsset(source, options, new Diagnostics(), await loadLateSteps(source, options));
    const merged = await change({ mergeFixedJoints: true });
    expect(merged.softBodies[0].body).not.toBe(link);
    for (const asset of [merged, await change({ rootLinkName: link })])
      expectClose(pointsOf(asset), pointsOf(source), 8);
    expect((await diff(source, merged)).differences).toEqual([]);
    expect((await change({ ignoreNames: [link] })).softBodies).toEqual([]);
    const elsewhere = { ...source, softBodies: [{ ...soft, pose: poseInAsset(source, source.softBodies[0]) }] };
    expect((await diff(source, elsewhere)).differences).toMatchObject([{ quantity: 'hold' }]);
  });
});

describe('outputs', () => {
  it.each(['glb', 'obj', 'stl'])('%s draws the surface where it stands', async (extension) => {
    const output = folder()(`bar.${extension}`);
    const { diagnostics } = await convert(BAR, output, { translation: [1, 0, 0], verify: true });
    const [{ geometry }] = (await readAsset(output)).asset.shapes;
    expectClose(Object.values(boundsOf(geometry.mesh.positions)).flat(), [1, 0, 0, 1.3, 0.05, 0.04], 6);
    expect(geometry.mesh.indices).toHaveLength(60);
    expect(codes(diagnostics)).toContain('not-representable');
  });

  it('URDF warns', async () => {
    const { diagnostics } = await convert(BAR, folder()('bar.urdf'));
    expect(diagnostics.map(({ message }) => message)).toContainEqual(
      expect.stringMatching(/URDF cannot hold soft body/),
    );
  });
});

describe('diff', () => {
  const bar = () => changed(BAR, { deformable: { muscles: [{ direction: [1, 0, 0] }] } });
  const differences = async (edit) => {
    const { asset, soft } = await bar();
    const copy = structuredClone(soft);
    const found = await diff(asset, { ...asset, softBodies: [{ ...copy, ...edit(copy) }] });
    return found.differences.map(({ aspect, quantity }) => `${aspect} ${quantity.replace(/ \d+$/, '')}`);
  };
  const backwards = (values, width) =>
    values.map((_, at) => values[values.length - width * (1 + Math.floor(at / width)) + (at % width)]);

  it('sees no difference in another order or name', async () => {
    const reorder = ({ nodes, elements, pinned, muscles }) => ({
      name: 'other',
      nodes: backwards(nodes, 3),
      elements: backwards(elements, 4).map((node) => 11 - node),
      pinned: pinned.map((node) => 11 - node).sort(),
      muscles: { groups: backwards(muscles.groups, 1), directions: backwards(muscles.directions, 3).map((x) => -x) },
    });
    expect(await differences(reorder)).toEqual([]);
  });

  it.each([
    ['softBodies node', ({ nodes }) => ({ nodes: nodes.with(4, nodes[4] + 2e-5) })],
    ['softBodies elements', ({ elements }) => ({ elements: elements.slice(4), muscles: undefined })],
    ['softBodies element', ({ elements }) => ({ elements: elements.with(0, elements.at(-1)) })],
    ['softBodies pinning of node', ({ pinned }) => ({ pinned: pinned.slice(1) })],
    ['softMaterials poissonsRatio', ({ material }) => ({ material: { ...material, poissonsRatio: 0.449 } })],
    ['softMaterials mass of node', () => ({ masses: new Float32Array(12).fill(0.05) })],
    [
      'muscles muscle group of element',
      ({ muscles }) => ({ muscles: { ...muscles, groups: muscles.groups.with(0, 9) } }),
    ],
    [
      'muscles fibre of element',
      ({ muscles }) => ({ muscles: { ...muscles, directions: muscles.directions.with(1, 0.1) } }),
    ],
  ])('finds %s', async (expected, edit) => expect(await differences(edit)).toEqual([expected]));
});

describe('the stable time step', () => {
  it('is that of the breathing of an equilateral triangle, and shrinks with damping', async () => {
    const { soft } = await cloth(
      [
        [0, 0, 0],
        [1, 0, 0],
        [0.5, 0, Math.sqrt(0.75)],
      ],
      [[0, 1, 2]],
    );
    // The nodes are 1/√3 from the centre, and each unit of volume stores E/(1 - ν) times the square of the strain.
    const frequency = Math.sqrt((6 * 1e6) / (1000 * (1 - 0.45)));
    expect(stableTimeStep(soft) * frequency).toBeCloseTo(2, 5);
    const damped = { ...soft, material: { ...soft.material, damping: 1.5 / frequency } };
    expect(stableTimeStep(damped) * frequency).toBeCloseTo(1, 5);
    expect(stableTimeStep({ ...soft, pinned: Uint32Array.of(0, 1, 2) })).toBe(Infinity);
  });

  it('is only an info until a step is named', async () => {
    const { diagnostics } = await check(BAR, RUBBER);
    expect(diagnostics.map(({ severity, code }) => `${severity} ${code}`)).toEqual([]);
    const stiff = await check(BAR, { deformableMaterial: { ...RUBBER.deformableMaterial, youngsModulus: 1e9 } });
    expect(stiff.diagnostics).toMatchObject([{ severity: 'info', code: 'unstable-soft-body' }]);
  });
});
