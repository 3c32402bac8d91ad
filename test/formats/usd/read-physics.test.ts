import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { convert, readAsset, writeAsset } from '../../../src/index.js';
import { masksAgree } from '../../../src/model/shape.js';
import { ARM, codes, errorsOf, expectClose, folder } from '../../helpers.js';
import { at, body, joint, prim, readStage } from './read-helpers.js';

const DEGREE = Math.PI / 180;
const locks = (...axes) => [
  axes.map((axis) => `PhysicsLimitAPI:${axis}`).join(' '),
  ...axes.map((axis) => `float limit:${axis}:physics:low = 1\nfloat limit:${axis}:physics:high = -1`),
];

describe('joints', () => {
  it.each([
    ['fixed', ['transX', 'transY', 'transZ', 'rotX', 'rotY', 'rotZ']],
    ['prismatic', ['transX', 'transZ', 'rotX', 'rotY', 'rotZ']],
    ['ball', ['transX', 'transY', 'transZ']],
    ['planar', ['transZ', 'rotX', 'rotY']],
    ['d6', ['transX', 'rotY', 'rotZ', 'transZ']],
    ['free', []],
  ])('make a %s of a D6 that locks %j', async (type, axes) => {
    const { asset } = await readStage([body('a'), body('b'), joint('', 'j', 'a', 'b', ...locks(...axes))]);
    expect(asset.joints).toMatchObject([{ type, parent: 'a', child: 'b' }]);
  });

  it('move a child onto frames that are apart, and say so', async () => {
    const { asset, warnings } = await readStage([body('a'), body('b', at(0, 1, 0)), joint('Revolute', 'j', 'a', 'b')]);
    expect(asset.bodies[1].pose.position).toEqual([0, 0, 0]);
    expect(warnings).toEqual([expect.stringContaining('are 1 m and 0 rad apart')]);
  });

  it('leave a fixed base where it stands', async () => {
    const { asset, warnings } = await readStage([body('a', at(0, 1, 0)), joint('Fixed', 'j', '', 'a')]);
    expect([asset.bodies[0].pose.position, asset.joints[0].parentFrame.position, warnings]).toEqual([
      [0, 1, 0],
      [0, 1, 0],
      [],
    ]);
  });

  it('keep their state as a keyframe', async () => {
    const state = ['float state:angular:physics:position = 90', 'float state:angular:physics:velocity = -180'];
    const { asset } = await readStage([
      body('a'),
      joint('Revolute', 'j', '', 'a', 'PhysicsJointStateAPI:angular', ...state),
    ]);
    expectClose(
      [...asset.keyframes[0].positions.get('j'), ...asset.keyframes[0].velocities.get('j')],
      [Math.PI / 2, -Math.PI],
      6,
    );
  });

  it.each([
    [
      'MjcJointAPI',
      [
        ['a', 'b_x', undefined],
        ['b_x', 'b', undefined],
      ],
    ],
    [
      '',
      [
        ['a', 'b', undefined],
        ['a', 'b', true],
      ],
    ],
  ])('between two bodies, with "%s", are a chain or a loop', async (schema, expected) => {
    const { asset } = await readStage([
      body('a'),
      body('b'),
      ...['x', 'y'].map((name) => joint('Revolute', name, 'a', 'b', schema)),
    ]);
    expect(asset.joints.map(({ parent, child, closesLoop }) => [parent, child, closesLoop])).toEqual(expected);
  });

  it('lead away from a body that is the articulation root', async () => {
    const { asset } = await readStage([
      body('a'),
      body('b').replace('["', '["PhysicsArticulationRootAPI", "'),
      joint('Revolute', 'j', 'a', 'b'),
    ]);
    expect(asset.joints).toMatchObject([{ parent: 'b', child: 'a', axis: [-1, 0, 0] }]);
  });

  it('to a prim that is not there are left out, with a warning', async () => {
    const { asset, diagnostics } = await readStage([body('a'), joint('Revolute', 'j', 'gone', 'a')]);
    expect([asset.joints, codes(diagnostics)]).toEqual([[], expect.arrayContaining(['unknown-reference'])]);
  });

  it('refuse an axis that is none', async () => {
    const errors = await errorsOf(
      readStage([body('a'), joint('Revolute', 'j', '', 'a', '', 'token physics:axis = "W"')]),
    );
    expect(errors).toMatchObject([{ code: 'invalid-value', hint: 'Use one of X, Y, Z.' }]);
  });

  it("count from mjc:ref, in the scene's unit of angle", async () => {
    const values = [
      'double mjc:ref = 0.5',
      'double mjc:springref = 0.75',
      'double mjc:stiffness = 3',
      'float physics:lowerLimit = 0',
    ];
    const { asset } = await readStage([
      prim('PhysicsScene', 'scene', 'MjcSceneAPI', 'token mjc:compiler:angle = "radian"'),
      body('a'),
      joint('Revolute', 'j', '', 'a', 'MjcJointAPI', ...values, 'float newton:damping = 1'),
    ]);
    expect(asset.joints).toMatchObject([
      {
        reference: 0.5,
        lower: -0.5,
        spring: { stiffness: 3, restPosition: 0.25 },
        damping: expect.closeTo(1 / DEGREE, 4),
      },
    ]);
  });

  it("follow PhysX's mimic, across units", async () => {
    const mimic = [
      'rel physxMimicJoint:rotX:referenceJoint = </turn>',
      'float physxMimicJoint:rotX:gearing = -2',
      'float physxMimicJoint:rotX:offset = 5',
    ];
    const prims = [
      body('a'),
      body('b'),
      joint('Revolute', 'turn', '', 'a'),
      joint('Prismatic', 'slide', 'a', 'b', 'PhysxMimicJointAPI:rotX', ...mimic),
    ];
    const { asset } = await readStage(prims, { metadata: 'metersPerUnit = 0.01' });
    expect(asset.joints[1].mimic).toEqual({
      leader: 'turn',
      multiplier: expect.closeTo(0.02 / DEGREE, 5),
      offset: -0.05,
    });
  });

  it("make up PhysX's fixed tendon", async () => {
    const gearing = (value) => `float[] physxTendon:t:gearing = [${value}]`;
    const { asset } = await readStage([
      body('a'),
      body('b'),
      joint('Revolute', 'j', '', 'a', 'PhysxTendonAxisRootAPI:t', gearing(1), 'float physxTendon:t:stiffness = 4'),
      joint('Prismatic', 'k', 'a', 'b', 'PhysxTendonAxisAPI:t', gearing(-2)),
    ]);
    const path = [
      { joint: 'j', coefficient: expect.closeTo(1 / DEGREE, 5) },
      { joint: 'k', coefficient: -2 },
    ];
    expect(asset.tendons).toMatchObject([{ name: 't', type: 'fixed', path, props: { stiffness: 4 } }]);
  });
});

describe('contacts', () => {
  const group = (name, members, ...rest) =>
    prim('PhysicsCollisionGroup', name, '', `rel collection:colliders:includes = [${members}]`, ...rest);
  const avoids = (path) => `rel physics:filteredGroups = <${path}>`;
  const merged = 'string physics:mergeGroup = "both"';

  it.each([
    ['ac ad bc bd cd', [group('g', '</a>, </b>', avoids('/g'))]],
    ['ab ad bd cd', [group('g', '</a>, </b>', avoids('/h')), group('h', '</c>')]],
    ['ab bc bd cd', [group('g', '</a>', avoids('/h'), 'bool physics:invertFilteredGroups = 1'), group('h', '</b>')]],
    ['ab ad bd cd', [group('g', '</a>', avoids('/h'), merged), group('f', '</b>', merged), group('h', '</c>')]],
  ])('groups leave %s (%#)', async (expected, groups) => {
    const { shapes } = (await readStage([...['a', 'b', 'c', 'd'].map((name) => body(name)), ...groups])).asset;
    const pairs = shapes.flatMap((a, index) =>
      shapes.slice(index + 1).flatMap((b) => (masksAgree(a, b) ? a.name + b.name : [])),
    );
    expect(pairs.join(' ')).toBe(expected);
  });

  it('too many groups for a mask become pairs', async () => {
    const names = Array.from({ length: 40 }, (_, index) => `b${index}`);
    const groups = names.map((name, index) => group(`g_${name}`, `</${name}>`, index === 39 ? avoids('/g_b0') : ''));
    const { asset } = await readStage([...names.map((name) => body(name)), ...groups]);
    expect(asset.filteredPairs).toEqual([[{ link: 'b0' }, { link: 'b39' }]]);
  });

  it.each([
    ['/b', [{ link: 'a' }, { link: 'b' }]],
    ['/b/part', [{ shape: 'a' }, { shape: 'part' }]],
  ])('a filter of %s is between links only if it covers them', async (path, pair) => {
    const first = body('a', `rel physics:filteredPairs = <${path}>`).replace('["', '["PhysicsFilteredPairsAPI", "');
    const { asset } = await readStage([first, body('b', prim('Sphere', 'part', 'PhysicsCollisionAPI'))]);
    expect(asset.filteredPairs).toEqual([pair]);
  });

  it("have their material and offsets in metres, and PhysX's default material", async () => {
    const { asset } = await readStage(
      [
        prim(
          'Material',
          'ice',
          'PhysicsMaterialAPI',
          'float physics:dynamicFriction = 0.1',
          'float newton:rollingFriction = 2',
        ),
        prim('PhysicsScene', 'scene', '', 'rel material:binding:physics = </ice>'),
        body('a', 'float physxCollision:contactOffset = 3', 'float physxCollision:restOffset = 1'),
      ],
      { metadata: 'metersPerUnit = 0.01' },
    );
    const material = { name: 'ice', staticFriction: 0, dynamicFriction: 0.1, rollingFriction: 0.02 };
    expect(asset.shapes[0].collider).toEqual({
      material,
      margin: 0.01,
      gap: expect.closeTo(0.02),
      props: { contactOffset: 0.03, restOffset: 0.01 },
    });
  });
});

describe('very small moments', () => {
  const tiny = (...rest) =>
    body('a', 'float physics:mass = 3', 'float3 physics:diagonalInertia = (1e-6, 1e-6, 1e-6)', ...rest).replace(
      '["',
      '["PhysicsMassAPI", "',
    );

  it('are ignored, with a warning, unless they come with axes', async () => {
    const [bare, whole] = [
      await readStage([tiny()]),
      await readStage([tiny('quatf physics:principalAxes = (1, 0, 0, 0)')]),
    ];
    expect([bare.asset.bodies[0].inertial.inertia[0], bare.warnings.length]).toEqual([expect.closeTo(2), 1]);
    expect([whole.asset.bodies[0].inertial.inertia[0], whole.warnings]).toEqual([1e-6, []]);
  });
});

describe('our own output', () => {
  async function roundTrip(mjcf) {
    const path = folder({ 'model.xml': `<mujoco>${mjcf}</mujoco>` });
    const { asset } = await readAsset(path('model.xml'));
    await writeAsset(asset, path('model.usda'));
    return { source: asset, ...(await readAsset(path('model.usda'))), text: readFileSync(path('model.usda'), 'utf8') };
  }
  const link = (name, content) => `<body name="${name}"><geom size="1"/>${content}</body>`;

  it('has the springref of a joint without a spring in degrees, from the modelled pose', async () => {
    const { text, asset } = await roundTrip(`<worldbody>${link('a', '<joint ref="10" springref="40"/>')}</worldbody>`);
    expect(Number(/mjc:springref = (.*)/.exec(text)[1])).toBeCloseTo(30);
    expect(asset.joints[0].mujoco).toEqual({ springref: expect.closeTo(40 * DEGREE, 10) });
  });

  it('keeps the names of equalities and a chain of mimics', async () => {
    const { source, asset } =
      await roundTrip(`<worldbody>${link('a', '<joint name="x"/>' + link('b', '<joint name="y"/>' + link('c', '<joint name="z"/>')))}</worldbody>
      <equality><joint name="first" joint1="y" joint2="x" polycoef="0 2"/><joint name="second" joint1="z" joint2="y" polycoef="0.5 3"/></equality>`);
    expect(asset.joints.map(({ mimic }) => mimic)).toEqual(source.joints.map(({ mimic }) => mimic));
    expect(asset.joints[2].mimic).toEqual({ name: 'second', leader: 'y', multiplier: 3, offset: 0.5 });
  });

  it('keeps an actuator on a free joint, and the order of the robots', async () => {
    const { asset } =
      await roundTrip(`<worldbody>${link('a', '<joint name="x"/>')}${link('b', '<freejoint name="f"/>')}</worldbody>
      <actuator><motor name="push" joint="f"/><motor name="turn" joint="x"/></actuator><keyframe><key ctrl="1 2"/></keyframe>`);
    expect(asset.bodies.map(({ name }) => name)).toEqual(['a', 'b']);
    expect(asset.actuators.map(({ target }) => target.name)).toEqual(['f', 'x']);
    expect(Object.fromEntries(asset.keyframes[0].controls)).toEqual({ push: [1], turn: [2] });
  });

  it.each([
    [
      ARM,
      {
        fixBase: true,
        rigidProps: { maxAngularVelocity: 50 },
        articulationProps: { sleepThreshold: 0.5 },
        activateContactSensors: true,
        collisionProps: { contactOffset: 0.02 },
        meshCollisionProps: { meshApproximationName: 'sdf', sdfResolution: 64 },
        physicsMaterial: { restitution: 0.5 },
      },
    ],
    ['part.obj', { massProps: { mass: 2 } }],
  ])('is written again with the same settings (%#)', async (input, config) => {
    const path = folder({ 'part.obj': 'v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n' });
    await convert(input === ARM ? ARM : path(input), path('a/out.usda'), { ...config, singleFile: true });
    await convert(path('a/out.usda'), path('b/out.usda'), { singleFile: true });
    const settings = (name) =>
      readFileSync(path(name), 'utf8')
        .split('\n')
        .map((line) => line.trim())
        .filter((line) => /physx|newton:|physics:(mass|approx|restit)|instanceable/.test(line));
    expect(settings('b/out.usda')).toEqual(settings('a/out.usda'));
  });
});
