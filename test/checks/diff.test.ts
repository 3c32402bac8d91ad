import { existsSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { rotateTensor } from '../../src/geometry/inertia.js';
import { compose, identityPose, invert, rotate } from '../../src/geometry/pose.js';
import { convert, diff, mergeFixedJoints, readAsset, writeAsset } from '../../src/index.js';
import { ARM, codes, collision, errorsOf, folder, inertial, joint, link, robot, run } from '../helpers.js';
import { randomRobot } from '../random-robot.js';

const TURN = [0, 0, Math.sin(0.05), Math.cos(0.05)];
const hinge = (asset) => asset.joints.find(({ type, mimic, upper }) => type === 'revolute' && !mimic && upper);
const moving = (asset) => asset.bodies.find(({ name }) => name === hinge(asset).child);
const shapeOn = (asset, visible) =>
  asset.shapes.find((shape) => shape.body === hinge(asset).child && shape.visible === visible);

function sample(seed) {
  const asset = randomRobot(seed);
  if (!hinge(asset)) return sample(seed + 1000);
  Object.assign(hinge(asset), { damping: 0.5, armature: 0.01, drive: { type: 'force', stiffness: 100, damping: 5 } });
  return asset;
}

const FAULTS = {
  'a flipped axis': ['poses', (asset) => (hinge(asset).axis = hinge(asset).axis.map((value) => -value))],
  'a tilted axis': ['poses', (asset) => (hinge(asset).axis = rotate(TURN, hinge(asset).axis))],
  'a pivot that is 1 mm off': [
    'poses',
    (asset) => {
      const shift = { position: [0.001, 0.001, 0], rotation: [0, 0, 0, 1] };
      for (const end of ['parentFrame', 'childFrame']) hinge(asset)[end] = compose(hinge(asset)[end], shift);
    },
  ],
  'a hinge that slides': ['structure', (asset) => (hinge(asset).type = 'prismatic')],
  'a welded hinge': ['structure', (asset) => (hinge(asset).type = 'fixed')],
  'a mass that is 0.5% off': ['mass', (asset) => (moving(asset).inertial.mass *= 1.005)],
  'a lost mass': ['mass', (asset) => delete moving(asset).inertial],
  'a moved centre of mass': ['mass', (asset) => (moving(asset).inertial.centerOfMass[0] += 0.005)],
  'a turned inertia': [
    'mass',
    (asset) => (moving(asset).inertial.inertia = rotateTensor(moving(asset).inertial.inertia, [0.5, 0.5, 0.5, 0.5])),
  ],
  'a limit in degrees': ['limits', (asset) => (hinge(asset).upper *= 57.3)],
  'a lost limit': ['limits', (asset) => delete hinge(asset).lower],
  'a wrong effort limit': ['limits', (asset) => (hinge(asset).effortLimit *= 2)],
  'a wrong velocity limit': ['velocityLimits', (asset) => (hinge(asset).velocityLimit *= 2)],
  'a gain that is off by 57.3': ['drives', (asset) => (hinge(asset).drive.stiffness /= 57.3)],
  'a lost drive': ['drives', (asset) => delete hinge(asset).drive],
  'lost damping': ['damping', (asset) => delete hinge(asset).damping],
  'lost armature': ['armature', (asset) => delete hinge(asset).armature],
  'another spring': ['springs', (asset) => (hinge(asset).spring = { stiffness: 99, restPosition: 0 })],
  'a moved visual': ['visuals', (asset) => (shapeOn(asset, true).pose.position[1] += 0.05)],
  'a lost collider': ['colliders', (asset) => asset.shapes.splice(asset.shapes.indexOf(shapeOn(asset, false)), 1)],
  'a collider in millimetres': [
    'colliders',
    (asset) => (shapeOn(asset, false).geometry = { type: 'box', size: [100, 100, 100] }),
  ],
  'an added loop': [
    'loops',
    (asset) => asset.joints.push({ ...hinge(asset), name: 'tie', type: 'ball', parent: null, closesLoop: true }),
  ],
};

describe('diff', () => {
  it.each(Object.entries(FAULTS))('finds %s', async (_, [aspect, plant]) => {
    for (let seed = 1; seed <= 5; seed++) {
      const faulty = structuredClone(sample(seed));
      plant(faulty);
      for (const pair of [
        [sample(seed), faulty],
        [faulty, sample(seed)],
      ]) {
        const { equal, differences } = await diff(...pair, { samples: 2 });
        expect(equal).toBe(false);
        expect(
          differences.map((difference) => difference.aspect),
          `seed ${seed}`,
        ).toContain(aspect);
      }
    }
  });

  it('finds a wrong mimic, a wrong tendon and a freed base', async () => {
    const changed = async (path, from, to) => {
      const text = readFileSync(path, 'utf8');
      expect(text).toMatch(from);
      return (await diff(path, folder({ 'b.xml': text.replace(from, to) })('b.xml'))).differences.map(
        ({ aspect }) => aspect,
      );
    };
    expect(await changed('fixtures/urdf/mimic.urdf', /multiplier="[^"]*"/, 'multiplier="7"')).toContain('mimics');
    expect(await changed('fixtures/mjcf/actuators.xml', /coef="[^"]*"/, 'coef="7"')).toContain('tendons');
    const { output } = await convert('fixtures/urdf/axes.urdf', folder()('a.kiln'), { fixBase: true });
    expect((await diff('fixtures/urdf/axes.urdf', output)).differences).toMatchObject([
      { a: 'free', b: 'fixed to the world' },
    ]);
  });

  it('is blind to merged links, and to where the frames of links and joints are', async () => {
    for (let seed = 1; seed <= 5; seed++) {
      const asset = sample(seed);
      expect((await diff(asset, mergeFixedJoints(asset))).differences).toEqual([]);

      const other = structuredClone(asset);
      const [body, shift] = [moving(other), { position: [0.1, 0.2, 0.3], rotation: TURN }];
      const reframed = (pose) => compose(invert(shift), pose);
      body.pose = compose(body.pose, shift);
      body.inertial.centerOfMass = reframed({ ...identityPose(), position: body.inertial.centerOfMass }).position;
      body.inertial.inertia = rotateTensor(body.inertial.inertia, invert(shift).rotation);
      for (const shape of other.shapes) if (shape.body === body.name) shape.pose = reframed(shape.pose);
      for (const each of other.joints) {
        for (const end of ['parent', 'child'])
          if (each[end] === body.name) each[`${end}Frame`] = reframed(each[`${end}Frame`]);
      }
      expect((await diff(asset, other)).differences).toEqual([]);
    }
  });

  it('names each difference with both values, takes tolerances, and exits 1', () => {
    const bot = (mass) => robot(link('base'), link('arm', inertial(mass)), joint('elbow', 'revolute', 'base', 'arm'));
    const path = folder({ 'a.urdf': bot(2), 'b.urdf': bot(2.01) });
    const compare = (...flags) => run(['diff', 'a.urdf', 'b.urdf', ...flags], path());
    expect(compare()).toMatchObject({ status: 1, stdout: 'mass: link "arm", mass: 2 → 2.01\n1 difference\n' });
    expect(JSON.parse(compare('--json').stdout)).toEqual({
      equal: false,
      differences: [{ aspect: 'mass', element: 'link "arm"', quantity: 'mass', a: 2, b: 2.01 }],
      diagnostics: [],
    });
    expect(compare('--relative-tolerance', '0.01')).toMatchObject({ status: 0, stdout: 'No differences\n' });
    expect(compare('--ignore', 'mass').status).toBe(0);
    expect(compare('--ignore', 'mas')).toMatchObject({ status: 2, stderr: expect.stringContaining('"mass"') });
  });
});

describe('verify', () => {
  it.each(['.usda', '.usdz', '.kiln', '.xml', '.urdf', '.glb'])('passes the arm as %s', async (extension) => {
    const steps = [];
    const output = folder()(`arm${extension}`);
    await convert(ARM, output, { verify: true, mergeFixedJoints: true, onProgress: (step) => steps.push(step) });
    expect(steps.at(-1)).toEqual({ step: 'read', file: output });
    expect(existsSync(output)).toBe(true);
  });

  it('expects a mesh file to show the colliders of a link without visuals', async () => {
    const path = folder({ 'a.urdf': robot(link('base', collision('<box size="1 2 3"/>'))) });
    await convert(path('a.urdf'), path('a.stl'), { verify: true });
    const { equal, diagnostics } = await diff(path('a.urdf'), path('a.stl'));
    expect([equal, codes(diagnostics)[0]]).toEqual([true, 'not-compared']);
  });

  it('fails an output that is not the asset, and writes nothing', async () => {
    const path = folder({ 'a.urdf': robot(link('base', inertial(1, '', [0.1, 0.1, 0.5]))) });
    const errors = await errorsOf(convert(path('a.urdf'), path('a.xml'), { verify: true }));
    expect(errors).toMatchObject([{ code: 'verify-failed', message: expect.stringContaining('link "base", inertia') }]);
    expect(existsSync(path('a.xml'))).toBe(false);
  });

  it('does not take an unverified output for a verified one', async () => {
    const output = folder()('arm.kiln');
    await convert(ARM, output);
    expect(await convert(ARM, output, { verify: true })).toMatchObject({ cached: false });
    expect(await convert(ARM, output, { verify: true })).toMatchObject({ cached: true });
  });
});

it('never writes an asset over the file that it came from', async () => {
  const path = folder({ 'a.urdf': robot(link('base')) });
  const { asset } = await readAsset(path('a.urdf'));
  expect(codes(await errorsOf(writeAsset(asset, path('a.urdf'))))).toEqual(['output-is-input']);
});
