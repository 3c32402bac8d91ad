import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { diffAssets } from '../../../src/checks/diff/diff-assets.js';
import { rotate } from '../../../src/geometry/pose.js';
import { fromRollPitchYaw, toRollPitchYaw } from '../../../src/geometry/rotation.js';
import { mergeFixedJoints, readAsset, writeAsset } from '../../../src/index.js';
import { ARM, expectClose, folder, joint, link, readUrdf, robot, snapshot } from '../../helpers.js';
import { body, box, made, pose, readMjcf, triangle, warnings } from '../export-helpers.js';

async function written(asset) {
  const { output, diagnostics, files } = await writeAsset(asset, folder()('out.urdf'));
  return { text: readFileSync(output, 'utf8'), back: (await readAsset(output)).asset, diagnostics, files };
}

const pair = (fields) =>
  made({
    bodies: [body('a'), body('b')],
    joints: [{ name: 'j', parent: 'a', child: 'b', parentFrame: pose(), childFrame: pose(), ...fields }],
  });
const types = (text) =>
  [...text.matchAll(/<joint name="(.*?)" type="(.*?)"/g)].map(([, name, type]) => `${name} ${type}`);
const BALL = '<geom size=".1"/>';

test.each([0.3, Math.PI / 2, -Math.PI / 2, Math.PI / 2 - 1e-9])('roll and yaw survive a pitch of %d', (pitch) => {
  const turn = fromRollPitchYaw([2.5, pitch, -1.9]);
  expectClose(rotate(fromRollPitchYaw(toRollPitchYaw(turn)), [1, 2, 3]), rotate(turn, [1, 2, 3]), 12);
});

test('the arm reads back the same, merged or not, and outputs share a folder', async () => {
  const { asset } = await readAsset(ARM);
  const [alone, shared] = [folder(), folder()];
  await writeAsset(asset, alone('arm.urdf'));
  await writeAsset(asset, shared('arm.urdf'));
  await writeAsset(mergeFixedJoints(asset), shared('merged.urdf'));
  expect(snapshot(shared())).toMatchObject(snapshot(alone()));
  expect(snapshot(alone())['arm.urdf']).toMatch(/^<\?xml.*\n<robot name="\w+">/);
  const [plain, merged] = await Promise.all(['arm', 'merged'].map((name) => readAsset(shared(`${name}.urdf`))));
  expect([diffAssets(asset, plain.asset), diffAssets(asset, merged.asset)]).toEqual([[], []]);
  const names = ({ bodies, frames }) => [...bodies, ...frames].map(({ name }) => name).sort();
  expect(names(merged.asset)).toEqual(names(asset));
});

describe('the root', () => {
  test('is a floating base itself, whose starting pose is lost', async () => {
    const { text, diagnostics } = await written(made({ bodies: [body('a', pose([0, 0, 1]))] }));
    expect(text).not.toContain('world');
    expect(warnings(diagnostics)).toEqual(['URDF cannot hold the starting pose of floating link "a"']);
  });

  test('is the world for several bodies, and no other link keeps that name', async () => {
    const bodies = [body('world', pose([1, 0, 0])), { ...body('hand', pose([2, 0, 0])), kinematic: true }];
    const { text, back } = await written(made({ bodies }));
    expect(types(text)).toEqual(['world_1_joint floating', 'hand_joint fixed']);
    expect(back.bodies.map(({ pose }) => pose.position[0])).toEqual([1, 2]);
  });

  test('keeps the name that it had in URDF', async () => {
    const { asset } = await readUrdf(robot(link('odom', ''), link('a'), joint('j', 'floating', 'odom', 'a')));
    expect((await written(asset)).text).toContain('<parent link="odom"/>');
  });
});

describe('joints', () => {
  test('a link moves onto a hinge that misses its origin, with what rides on it', async () => {
    const asset = await readMjcf(
      `<body name="a" pos="0 0 1"><joint name="off" pos=".5 0 0"/>${BALL}<site name="tip" pos="0 1 0"/>
       <body name="b" pos="1 0 0"><joint name="on" pos="0 0 .5"/>${BALL}</body></body>`,
    );
    const { back } = await written(asset);
    const at = Object.fromEntries(back.bodies.map(({ name, pose }) => [name, pose.position]));
    expect(at).toMatchObject({ a: [0.5, 0, 1], b: [1, 0, 1], tip: [0, 1, 1] });
    expect(diffAssets(asset, back)).toEqual([]);
  });

  test('a required limit that is absent is warned of, and reads back as none', async () => {
    const { text, back, diagnostics } = await written(pair({ type: 'prismatic', axis: [1, 0, 0], upper: 2 }));
    expect(text).toContain('<limit lower="-1e+30" upper="2" effort="1e+30" velocity="1e+30"/>');
    expect(diagnostics).toMatchObject([{ severity: 'warning', code: 'limit-added' }]);
    expect(Object.keys(back.joints[0]).filter((key) => /lower|upper|Limit/.test(key))).toEqual(['upper']);
  });

  test('a hinge without limits needs nothing made up', async () => {
    const { text, diagnostics } = await written(pair({ type: 'revolute', axis: [1, 0, 0] }));
    expect([types(text), diagnostics]).toEqual([['j continuous'], []]);
  });

  test.each([
    [{}, ['j fixed'], false],
    [{ rotY: {} }, ['j continuous'], false],
    [
      { rotZ: {}, transY: { lower: 0, upper: 1, effortLimit: 1, velocityLimit: 1 } },
      ['j_transY prismatic', 'j_rotZ continuous'],
      false,
    ],
    [{ rotX: {}, rotZ: {} }, ['j_rotX continuous', 'j_rotZ continuous'], true],
    [{ transX: {}, transY: {}, transZ: {}, rotX: {}, rotY: {}, rotZ: {} }, ['j floating'], false],
  ])('a D6 joint with %j', async (axes, expected, warns) => {
    const { text, diagnostics } = await written(pair({ type: 'd6', axes }));
    expect([types(text), warnings(diagnostics).length > 0]).toEqual([expected, warns]);
  });

  test('a ball is three hinges, with a warning', async () => {
    const { back, diagnostics } = await written(pair({ type: 'ball', upper: 1, damping: 2 }));
    expect(back.joints).toMatchObject(Array(3).fill({ type: 'revolute', lower: -1, upper: 1, damping: 2 }));
    expect(warnings(diagnostics)[0]).toContain('no ball joint, so "j"');
  });

  test('controller settings come back, and only rate limits need URDF 1.2', async () => {
    const notes = { 'urdf:safety_controller:k_velocity': 3, 'urdf:calibration:rising': 0.1 };
    for (const more of [{}, { 'urdf:limit:jerk': 9 }]) {
      const { text, back } = await written(pair({ type: 'revolute', axis: [1, 0, 0], notes: { ...notes, ...more } }));
      expect(back.joints[0].notes).toEqual({ ...notes, ...more });
      expect(text.includes('version="1.2"')).toBe('urdf:limit:jerk' in more);
    }
  });
});

describe('shapes', () => {
  test('a mirrored mesh has a file of its own, which equal meshes share', async () => {
    const shapes = [1, -1, -1].map((x) => ({
      ...box(),
      geometry: { type: 'mesh', mesh: triangle(), scale: [x, 2, 2] },
    }));
    const asset = made({ shapes });
    const { text, back, files } = await written(asset);
    expect(text).not.toMatch(/scale="[^"]*-/);
    expect([files.length, diffAssets(asset, back)]).toEqual([3, []]);
  });

  test('materials of one name stay apart, and friction comes back', async () => {
    const material = (color) => ({ name: 'paint', color, opacity: 0.5 });
    const collider = { material: { name: '', staticFriction: 0.7, dynamicFriction: 0.7 } };
    const { back } = await written(
      made({ shapes: [box(material([1, 0, 0])), { ...box(material([0, 0.2, 0])), collider }] }),
    );
    expectClose(
      back.shapes.flatMap(({ material }) => (material ? [...material.color, material.opacity] : [])),
      [1, 0, 0, 0.5, 0, 0.2, 0, 0.5],
      6,
    );
    expect(back.shapes[2].collider.material.dynamicFriction).toBe(0.7);
  });
});

test('each loss is named', async () => {
  const asset = await readMjcf(
    `<camera name="eye"/><body name="a"><joint name="j" armature="1" stiffness="2"/><geom name="pill" type="capsule" size=".1 .1"/></body>`,
    `<equality><connect name="pin" body1="a" anchor="1 0 0"/></equality><actuator><motor name="m" joint="j"/></actuator>
     <tendon><fixed name="t"><joint joint="j" coef="1"/></fixed></tendon>`,
  );
  const all = warnings((await written(asset)).diagnostics).join('\n');
  for (const lost of [
    'loop joint "pin"',
    'tendon "t"',
    'actuator "m"',
    'camera "eye"',
    'armature and spring of joint "j"',
    'capsule "pill"',
  ]) {
    expect(all).toContain(lost);
  }
});
