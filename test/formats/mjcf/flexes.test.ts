import { describe, expect, it } from 'vitest';
import { diff, readAsset, writeAsset } from '../../../src/index.js';
import { softMass } from '../../../src/model/soft-geometry.js';
import { folder } from '../../helpers.js';
import { BALL, readWorld, worldErrors } from './world.js';
import { at, body, joint, written } from './write-helpers.js';

const sheet = (attributes = '', content = '') =>
  `<flexcomp name="cloth" count="2 2 1" spacing="1 1 1" ${attributes}>${content}</flexcomp>`;
const warningsOf = ({ diagnostics }) =>
  diagnostics.filter(({ severity }) => severity === 'warning').map(({ message }) => message);

describe('reading', () => {
  it('makes nodes and no rigid bodies, and a connect to the world pins one', async () => {
    const asset = await readWorld(
      sheet('mass="8" radius=".01"', '<edge equality="true"/>'),
      '<equality><connect body1="cloth_2" anchor="0 0 0"/></equality>',
    );
    const [cloth] = asset.softBodies;
    expect([asset.bodies, asset.joints, asset.diagnostics, [...cloth.pinned]]).toEqual([[], [], [], [2]]);
    expect(cloth.material).toMatchObject({ density: 400, thickness: 0.02, youngsModulus: 0 });
  });

  it('counts the nodes that move in settotalmass', async () => {
    const inertial = '<body><freejoint/><geom size="1" mass="1"/></body>';
    const asset = await readWorld(sheet('mass="4"', '<pin id="0"/>') + inertial, '<compiler settotalmass="8"/>');
    expect([asset.bodies[0].inertial.mass, softMass(asset.softBodies[0])]).toEqual([2, 8]);
  });

  it('pins the vertices that follow only pinned nodes of an interpolation grid', async () => {
    const bar = '<flexcomp name="bar" dim="3" dof="trilinear" count="3 2 3"><pin gridrange="0 0 0 0 1 1"/></flexcomp>';
    expect([...(await readWorld(bar)).softBodies[0].pinned]).toEqual([0, 1, 2, 3, 4, 5]);
  });

  it('takes the material from the plugin that MuJoCo 3.0 had for it', async () => {
    const config = '<config key="young" value="5e3"/><config key="thickness" value=".1"/>';
    const asset = await readWorld(sheet('', `<plugin plugin="mujoco.elasticity.membrane">${config}</plugin>`));
    expect(asset.softBodies[0].material).toMatchObject({ youngsModulus: 5000, thickness: 0.1 });
  });

  it('names what it leaves out', async () => {
    const asset = await readWorld(
      `${sheet('', '<plugin plugin="my.wind"/>')}<body name="ball"><joint name="hinge"/>${BALL}</body>`,
      `<equality><weld name="stuck" body1="cloth_0" body2="ball"/></equality>
       <keyframe><key name="bent" qpos="0 0 1 0 0 0 0 0 0 0 0 0 .5"/></keyframe>
       <deformable><skin name="coat"><bone body="ball"/></skin></deformable>`,
    );
    expect(
      warningsOf(asset)
        .map((message) => /"(.*?)"/.exec(message)[1])
        .sort(),
    ).toEqual(['bent', 'coat', 'my.wind', 'stuck']);
    expect(asset.keyframes[0].positions).toEqual(new Map([['hinge', [0.5]]]));
  });

  it.each([
    ['<flexcomp name="a" count="3 3 3"/>', 'has count "3 3 3"'],
    ['<flexcomp name="a" dim="3" count="999 999 999"/>', 'nodes in its flexes'],
    ['<flexcomp name="a" dim="3" count="2 2 2" dof="quadratic" cellcount="999 999 999"/>', 'nodes in its flexes'],
    ['<flexcomp name="a" type="direct" point="0 0 0 1 0 0 0 1 0" element="0 1 3"/>', 'has 3 in element'],
    ['<flexcomp name="a" type="direct" point="0 0 0 1 0 0 2 0 0" element="0 1 2"/>', 'no elements with an area'],
    ['<flexcomp name="a" type="gmsh" file="gone.msh"/>', 'is missing'],
    [sheet('', '<pin grid="0 2"/>'), 'has 2 in grid'],
    [sheet('', '<elasticity yuong="1"/>'), 'no attribute "yuong"'],
    [sheet('', '<elasticity poisson=".5"/>'), "Poisson's ratio"],
    [sheet('texcoord="0 0"'), 'texture coordinates'],
    [sheet() + sheet(), 'more than one flex "cloth"'],
  ])('refuses %s', async (text, message) => {
    expect(await worldErrors(text)).toMatchObject([{ line: 2, message: expect.stringContaining(message) }]);
  });
});

describe('writing', () => {
  const tet = (more = {}) => ({
    ...{ name: 'soft pad', type: 'volume', body: null, pose: at(), pinned: Uint32Array.of(0, 1, 2) },
    ...{ nodes: Float32Array.of(0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1), elements: Uint32Array.of(0, 1, 2, 3) },
    material: {
      density: 24,
      youngsModulus: 1e6,
      poissonsRatio: 0.3,
      damping: 0.01,
      staticFriction: 1,
      dynamicFriction: 1,
    },
    ...more,
  });

  it.each([
    ['a link with a space in its name', {}, [joint('weld', 'fixed', null, 'the hand')], 0],
    ['a mocap body', { kinematic: true }, [], 3],
  ])('holds a soft body on %s', async (_, more, joints, connects) => {
    const bodies = [body('the hand', more)];
    const { model, data, run, warnings } = await written({ bodies, joints, softBodies: [tet({ body: 'the hand' })] });
    run(0.2);
    expect([model.neq, warnings]).toEqual([connects, []]);
    expect([...data.flexvert_xpos]).toEqual([...tet().nodes].map((value) => expect.closeTo(value, 3)));
  });

  it('replaces an integrator that MuJoCo refuses, and names what is lost', async () => {
    const scene = { gravity: [0, 0, -9.81], timeStep: 0.002, mujoco: { integrator: 'implicitfast', solver: 'PGS' } };
    const muscles = { groups: Uint32Array.of(0), directions: Float32Array.of(1, 0, 0) };
    const { xml, warnings } = await written({ scene, softBodies: [tet({ muscles })] });
    expect(xml).toContain('<option integrator="discrete"/>');
    expect(warnings).toEqual(['implicitfast', 'solver', 'muscles'].map((word) => expect.stringContaining(word)));
  });

  it('keeps a visual mesh and its materials through skins', async () => {
    const paint = (name, color) => ({ name, color, opacity: 1 });
    const parts = [paint('red', [1, 0, 0]), paint('blue', [0, 0, 1])].map((material, firstTriangle) => ({
      firstTriangle,
      triangleCount: 1,
      material,
    }));
    const positions = Float32Array.of(0.1, 0.1, 0.1, 0.5, 0, 0, 0, 0.5, 0, 0.4, 0.4, 0.4);
    const visual = { name: 'look', positions, indices: Uint32Array.of(0, 1, 2, 2, 1, 3), parts };
    const { xml } = await written({ softBodies: [tet({ visual })] });
    const { softBodies, diagnostics } = await readAsset(folder({ 'pad.xml': xml })('pad.xml')).then(
      ({ asset, diagnostics }) => ({ ...asset, diagnostics }),
    );
    expect([diagnostics, softBodies[0].mujoco, softBodies[0].masses]).toEqual([[], undefined, undefined]);
    expect([...softBodies[0].visual.positions]).toEqual([...positions].map((value) => expect.closeTo(value, 6)));
    expect(softBodies[0].visual.parts.map(({ material }) => material.name)).toEqual(['red', 'blue']);
  });

  it.each(['composed', 'points', 'reduced'])(
    '%s.xml keeps what only MuJoCo models when it is read again',
    async (name) => {
      const [{ asset }, output] = [await readAsset(`fixtures/flex/${name}.xml`), folder()('again.xml')];
      await writeAsset(asset, output);
      const settings = ({ softBodies }) =>
        Object.fromEntries(softBodies.map((soft) => [soft.name, Object.keys(soft.mujoco ?? {}).sort()]));
      expect(settings((await readAsset(output)).asset)).toEqual(settings(asset));
      expect((await diff(asset, output)).differences).toEqual([]);
    },
  );
});
