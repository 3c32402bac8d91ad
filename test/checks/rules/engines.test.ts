// The rules for gains and overlaps, against MuJoCo's stepping and contacts, and against closed forms.
import loadMujoco from '@mujoco/mujoco';
import { describe, expect, it } from 'vitest';
import { collision, link, mesh } from '../../helpers.js';
import { ball, checkFiles, found, hinge, limit, mjcf, PLAIN, solid, urdf, usda, withHand } from './fixtures.js';

const mujoco = await loadMujoco({ print() {}, printErr() {} });

function inMujoco(files, use) {
  const model = mujoco.MjModel.from_xml_string(files['bot.xml']);
  const data = new mujoco.MjData(model);
  try {
    return use(model, data);
  } finally {
    data.delete();
    model.delete();
  }
}

describe('unstable-gains', () => {
  const chain = (option, step, flags = '') =>
    mjcf(
      `<body><freejoint/><geom size="0.08" contype="0"/>
        <body pos="0.2 0 0"><joint name="a" damping="0.3" stiffness="200"/><geom type="box" size="0.1 0.03 0.04" pos="0.1 0 0" contype="0"/>
          <body pos="0.2 0 0"><joint name="b" axis="0 1 1" armature="0.001"/><geom size="0.05" pos="0.1 0 0" contype="0"/></body>
        </body>
      </body>`,
      `<option integrator="${option}" timestep="${step}" gravity="0 0 0"><flag autoreset="disable" ${flags}/></option>
      <actuator><position joint="a" kp="3000" kv="2"/><position joint="b" kp="2000" kv="1"/></actuator>`,
    );
  const blowsUp = (files) =>
    inMujoco(files, (model, data) => {
      data.qvel.fill(1e-8, 6);
      for (let step = 0; step < 2000; step++) {
        mujoco.mj_step(model, data);
        if (!(Math.abs(data.qvel[7]) < 1e-3)) return true;
      }
      return false;
    });

  it.each([['Euler'], ['Euler', 'eulerdamp="disable"'], ['implicit'], ['implicitfast'], ['RK4']])(
    'gives the step from which MuJoCo blows up with %s %s',
    async (integrator, flags) => {
      const { diagnostics } = await checkFiles(chain(integrator, 0.05, flags));
      expect(diagnostics).toMatchObject([{ code: 'unstable-gains', severity: 'error' }, { part: { name: 'b' } }]);
      const longest = Number(/at most ([\d.]+) s/.exec(diagnostics[0].hint)[1]);
      // The hint is rounded down to two digits, and for RK4 leaves room for the uneven edge of its stable region.
      const [under, over] = [longest, longest * (integrator === 'RK4' ? 1.25 : 1.1)].map((step) =>
        chain(integrator, step, flags),
      );
      expect([blowsUp(under), blowsUp(over)]).toEqual([false, true]);
      expect([(await checkFiles(under)).passed, (await checkFiles(over)).passed]).toEqual([true, false]);
    },
  );

  it('counts implicit damping, armature and the time step', async () => {
    const options = (more, damping = 0) => ({
      fixBase: true,
      jointDrive: { gains: { stiffness: 10_000, damping } },
      ...more,
    });
    // h²k / 4 − I is 0.00333 kg·m².
    for (const [unstable, stable] of [
      [options({}, 3.3), options({}, 3.4)],
      [options({ armature: 0.0033 }), options({ armature: 0.0034 })],
      [options({ timeStep: 0.00164 }), options({ timeStep: 0.00163 })],
    ]) {
      expect([await found(urdf(), unstable), await found(urdf(), stable)]).toEqual([
        ['warning unstable-gains elbow'],
        [],
      ]);
    }
  });

  it('scales an acceleration drive by the inertia', async () => {
    const options = (stiffness) => ({ jointDrive: { driveType: 'acceleration', gains: { stiffness } } });
    expect([await found(urdf(), options(1.01e6)), await found(urdf(), options(0.99e6))]).toEqual([
      ['warning unstable-gains elbow'],
      [],
    ]);
  });

  it('only informs of a stage for PhysX', async () => {
    expect(await found(usda('float drive:angular:physics:stiffness = 1e6', '"PhysicsDriveAPI:angular"'))).toEqual([
      'info unstable-gains elbow',
    ]);
  });
});

describe('overlapping-colliders', () => {
  const depthOf = async (files, options) => {
    const finding = (await checkFiles(files, options)).diagnostics.find(({ code }) => code === 'overlapping-colliders');
    return finding ? Number(/([\d.]+) mm/.exec(finding.message)[1]) : 0;
  };
  const depthInMujoco = (files) =>
    inMujoco(files, (model, data) => {
      mujoco.mj_forward(model, data);
      return 1000 * Math.max(0, ...Array.from({ length: data.ncon }, (_, index) => -data.contact.get(index).dist));
    });
  const TYPES = ['box', 'sphere', 'capsule', 'cylinder', 'ellipsoid'];
  const body = (type, place) => `<body ${place}><freejoint/><geom type="${type}" size="0.05 0.08 0.06"/></body>`;

  it.each(TYPES.flatMap((a, index) => TYPES.slice(index).map((b) => [a, b])))(
    "has MuJoCo's depth for %s and %s",
    async (a, b) => {
      const files = mjcf(body(a, 'euler="10 20 30"') + body(b, 'pos="0.08 0.03 0.02" euler="50 -20 5"'));
      expect((await depthOf(files)) / depthInMujoco(files)).toBeCloseTo(1, 1.5);
    },
  );

  const pair = (first, second = '', rest = '') =>
    mjcf(
      `<body name="a"><freejoint/><geom name="a" size="0.1" ${first}/></body><body name="b" pos="0.15 0 0"><freejoint/><geom name="b" size="0.1" ${second}/></body>`,
      rest,
    );
  const child = (joint, flags = '') =>
    mjcf(
      `<body>${joint}<geom size="0.1"/><body pos="0.15 0 0"><joint/><geom size="0.1"/></body></body>`,
      `<option><flag ${flags}/></option>`,
    );
  const MASKED = 'contype="2" conaffinity="2"';

  it.each([
    ['masks', 0, pair(MASKED)],
    ['a contact pair', 50, pair(MASKED, '', '<contact><pair geom1="a" geom2="b"/></contact>')],
    ['an exclusion', 0, pair('', '', '<contact><exclude body1="a" body2="b"/></contact>')],
    ['a parent', 0, child('<joint/>')],
    ['a static parent', 50, child('')],
    ['filterparent', 50, child('<joint/>', 'filterparent="disable"')],
    ['contacts that are off', 0, child('', 'contact="disable"')],
    ['a floor', 30, mjcf(`<geom type="plane" size="1 1 1"/>${body('sphere', 'pos="5 0 0.02"')}`)],
    ['scenery', 0, mjcf('<geom type="plane" size="1 1 1"/><body><geom size="0.1"/></body>')],
  ])('agrees with MuJoCo on %s', async (_, depth, files) => {
    expect([await depthOf(files), depthInMujoco(files)]).toEqual([expect.closeTo(depth, 0), expect.closeTo(depth, 0)]);
  });

  it('finds a ball that has sunk into a heightfield', async () => {
    const terrain = (z) =>
      mjcf(
        `<geom type="hfield" hfield="h"/>${body('sphere', `pos="0 0 ${z}"`)}`,
        '<asset><hfield name="h" nrow="2" ncol="3" size="1 1 0.01 0.1" elevation="1 0 1 1 0 1"/></asset>',
      );
    expect([await depthOf(terrain(0.03)), await depthOf(terrain(0.052))]).toEqual([expect.closeTo(20, 0), 0]);
  });

  it('follows selfCollision, and only informs where it is open', async () => {
    const files = withHand(limit(), -0.2);
    expect(await found(files)).toEqual(['info overlapping-colliders hand']);
    expect(await found(files, { selfCollision: true })).toEqual(['warning overlapping-colliders hand']);
    expect(await found(files, { selfCollision: false })).toEqual([]);
  });

  it('takes a mesh as its approximation', async () => {
    // A shell with a cavity of radius 0.2, around the base's cube, whose corners are 0.173 from its middle.
    const shifted = (faces) => faces.map((face) => face.toReversed().map((corner) => corner - 1107));
    const shell = `${ball({ radius: 0.3, around: 48, rings: 24 })}\n${ball({ radius: 0.2, around: 48, rings: 24, change: shifted })}`;
    const files = (x) => ({
      ...urdf(
        PLAIN,
        limit(),
        link('hand', solid() + collision(mesh('shell.obj'))),
        hinge('wrist', 'arm', 'hand', limit(), x),
      ),
      'shell.obj': shell,
    });
    const as = (meshApproximationName) => ({ selfCollision: true, meshCollisionProps: { meshApproximationName } });
    expect(await depthOf(files(-0.3), as('convexHull'))).toBeCloseTo(400, -0.5);
    expect(await depthOf(files(-0.3), as('convexDecomposition'))).toBe(0);
    expect(await depthOf(files(0.08), as('sdf'))).toBeCloseTo(20, -0.5);
    expect(await depthOf(files(0.08), as('boundingSphere'))).toBeCloseTo(20, 0);
  });
});
