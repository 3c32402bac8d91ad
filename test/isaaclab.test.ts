import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { AssetConverterBase, MeshConverter, MjcfConverter, UrdfConverter } from '../src/isaaclab.js';
import { collision, errorsOf, folder, inertial, joint, LIMIT, link, mesh, robot, run, tetrahedron } from './helpers.js';

const FILES = {
  'bot.urdf': robot(
    link('base'),
    link('arm', inertial(1) + collision(mesh('package://parts/tip.obj'))),
    link('tool'),
    joint('elbow_joint', 'revolute', 'base', 'arm'),
    joint('flange', 'fixed', 'arm', 'tool'),
  ),
  'parts/tip.obj': tetrahedron(0.1),
  'big.obj': tetrahedron(0.5),
  'pole.xml':
    '<mujoco><option timestep="0.01"/><worldbody><body><joint/><geom size="0.1"/></body></worldbody></mujoco>',
};
const text = (path) => readFileSync(path, 'utf8');

describe('UrdfConverter', () => {
  it("has Isaac Lab's defaults and file names", async () => {
    const path = folder(FILES);
    const converter = await UrdfConverter.create({ assetPath: path('bot.urdf'), usdDir: path('out'), fixBase: true });
    expect(converter).toMatchObject({
      usdDir: path('out'),
      usdFileName: join('bot', 'bot.usda'),
      usdPath: path('out/bot/bot.usda'),
      usdInstanceableMeshesPath: './bot/Props/instanceable_meshes.usd',
    });
    expect(existsSync(resolve(converter.usdDir, converter.usdInstanceableMeshesPath))).toBe(true);
    expect(text(converter.usdPath)).not.toContain('"flange"');
    expect(converter.diagnostics.filter(({ severity }) => severity === 'warning')).toEqual([]);
  });

  it('converts again only for a changed cfg or mesh, a missing output, or force', async () => {
    const path = folder(FILES);
    const cfg = { assetPath: path('bot.urdf'), usdDir: path('out'), usdFileName: 'arm', fixBase: false };
    const isCached = async (more = {}) => (await UrdfConverter.create({ ...cfg, ...more })).cached;
    expect([await isCached(), await isCached(), await isCached({ forceUsdConversion: true })]).toEqual([
      false,
      true,
      false,
    ]);
    path.write('parts/tip.obj', tetrahedron(0.2));
    expect([await isCached(), await isCached()]).toEqual([false, true]);
    rmSync(path('out/arm.usd'));
    expect([await isCached(), await isCached({ selfCollision: true })]).toEqual([false, false]);
  });

  it('takes snake_case, and leaves a config.yaml that gives the same stage from the command line', async () => {
    const path = folder(FILES);
    const { usdPath } = await UrdfConverter.create({
      asset_path: path('bot.urdf'),
      usd_dir: path('out'),
      fix_base: true,
      root_link_name: null,
      ros_package_paths: [{ name: 'parts', path: path('parts') }],
      jointDrive: { driveType: 'acceleration', gains: { stiffness: { elbow_joint: 180 / Math.PI }, damping: null } },
    });
    expect(text(usdPath)).toContain('drive:angular:physics:stiffness = 1\n');
    const meshLayer = 'meshLayer=Props/instanceable_meshes.usd';
    expect(run(['convert', 'bot.urdf', 'again', '-c', 'out/config.yaml', '--set', meshLayer], path()).status).toBe(0);
    expect(text(path('again/bot.usda'))).toBe(text(usdPath));
  });

  it('refuses a missing asset, a missing fixBase, an unknown key and new', async () => {
    const path = folder(FILES);
    const cfg = { assetPath: path('bot.urdf'), usdDir: path('out') };
    const hintOf = async (call) => (await errorsOf(call))[0].hint;
    expect(await hintOf(UrdfConverter.create({ ...cfg, assetPath: path('no.urdf') }))).toContain('assetPath');
    expect(await hintOf(UrdfConverter.create(cfg))).toContain('true or false');
    expect(await hintOf(UrdfConverter.create({ ...cfg, fixBase: true, mergeFixedJoint: 1 }))).toContain(
      'mergeFixedJoints',
    );
    expect(await hintOf(() => new UrdfConverter(cfg))).toContain('await UrdfConverter.create(cfg)');
  });
});

describe("fields that change a robot's structure", () => {
  const SOURCE = robot(
    link('base'),
    link('arm', inertial(2, 'xyz="0 0.5 0"') + collision('<box size="0.1 0.1 0.1"/>')),
    link('twin'),
    joint('elbow', 'revolute', 'base', 'arm'),
    joint('echo', 'revolute', 'base', 'twin', `${LIMIT}<mimic joint="elbow" multiplier="2"/>`),
  );
  const natural = { gains: { natural_frequency: { elbow: 10 }, damping_ratio: 0.5 } };
  const perDegree = (gain) => String((gain * Math.PI) / 180).slice(0, 6);

  it.each([
    [{ root_link_name: 'arm' }, /"root_joint"[^}]*body1 = <\/bot\/arm>/],
    [{ convert_mimic_joints_to_normal_joints: true }, /^(?![^]*Mimic)/],
    [{ joint_drive: natural }, `stiffness = ${perDegree((0.1 + 2 * 0.5 ** 2 + 2 ** 2 * 0.1) * 10 ** 2)}`],
    [{ joint_drive: natural }, `physics:damping = ${perDegree(10)}`],
    [{ joint_drive: { ...natural, drive_type: 'acceleration' } }, `stiffness = ${perDegree(100)}`],
    [{ import_inertia_tensor: false, link_density: 7000 }, 'physics:mass = 7\n'],
    [{ fix_base: undefined, base_joint: 'px,rz' }, 'PhysicsPrismaticJoint "base_px"'],
    [{ ignore_names: ['twin'] }, /^(?![^]*twin)/],
    [{ armature: 0.25 }, 'newton:armature = 0.25'],
  ])('takes %j', async (fields, mark) => {
    const path = folder({ 'bot.urdf': SOURCE });
    const stageWith = async (more) => {
      const cfg = { asset_path: path('bot.urdf'), usd_dir: path('out'), fix_base: true, ...more };
      return text((await UrdfConverter.create(cfg)).usdPath);
    };
    expect(await stageWith({})).not.toMatch(mark);
    expect(await stageWith(fields)).toMatch(mark);
  });
});

it('MjcfConverter turns self-collision off, and uses a new folder when given none', async () => {
  const cfg = { assetPath: folder(FILES)('pole.xml'), importPhysicsScene: true };
  const converters = [await MjcfConverter.create(cfg), await MjcfConverter.create(cfg)];
  onTestFinished(() => converters.forEach(({ usdDir }) => rmSync(usdDir, { recursive: true })));
  expect(converters[0].usdDir).toMatch(/IsaacLab.usd_\d{8}_\d{6}_\d+$/);
  expect(converters[1].usdDir).not.toBe(converters[0].usdDir);
  expect(text(converters[0].usdPath)).toMatch(/enabledSelfCollisions = 0[^]*timeStepsPerSecond = 100/);
});

it('MeshConverter keeps the meshes of two assets in one folder apart, and a config.yaml of the user', async () => {
  const path = folder({ ...FILES, 'out/config.yaml': 'mine: true' });
  const make = (name) => MeshConverter.create({ assetPath: path(name), usdDir: path('out'), massProps: { mass: 1 } });
  const [first, second] = await Promise.all([make('parts/tip.obj'), make('big.obj')]);
  expect([first.usdFileName, first.usdInstanceableMeshesPath]).toEqual(['tip.usd', './Props/instanceable_meshes.usd']);
  expect(second.usdInstanceableMeshesPath).toBe('./Props/big_usd_instanceable_meshes.usd');
  expect([(await make('parts/tip.obj')).cached, (await make('big.obj')).cached]).toEqual([true, true]);
  expect(text(path('out/config.yaml'))).toBe('mine: true');
});

it('AssetConverterBase makes a converter of your own lazy', async () => {
  let calls = 0;
  class NoteConverter extends AssetConverterBase {
    convertAsset() {
      writeFileSync(this.usdPath, `#usda 1.0\n# ${text(this.cfg.assetPath)} ${calls++}\n`);
    }
  }
  const path = folder({ 'note.txt': 'one' });
  const cfg = { assetPath: path('note.txt'), usdDir: path('out') };
  await NoteConverter.create(cfg);
  await NoteConverter.create(cfg);
  path.write('note.txt', 'two');
  expect(text((await NoteConverter.create(cfg)).usdPath)).toContain('two 1');
});

describe('the command line', () => {
  it("takes the flags of Isaac Lab's scripts", () => {
    const path = folder({ ...FILES, 'elsewhere/tip.obj': tetrahedron(0.3) });
    const flags = '--merge_joints --fix-base --joint_stiffness=0 --joint-target-type none --headless --device cuda:0';
    const args = [
      'convert',
      'bot.urdf',
      'out',
      ...flags.split(' '),
      '--ros_package_path',
      'parts',
      'elsewhere',
      '--json',
    ];
    const { status, stdout } = run(args, path());
    expect(status).toBe(0);
    expect(JSON.parse(stdout).diagnostics.map(({ code }) => code)).toEqual(['option-unused', 'option-unused']);
    expect(text(path('out/bot.usda'))).toContain('"root_joint"');
    expect(text(path('out/.simkiln/bot.usda.json'))).toContain('elsewhere');
  });

  const DUMP = `asset_path: /elsewhere/big.obj
usd_dir: /elsewhere
usd_file_name: big.usd
force_usd_conversion: true
make_instanceable: true
mass_props: {mass: 2.5, density: null}
rigid_props: {rigid_body_enabled: null, kinematic_enabled: null, max_angular_velocity: null}
collision_props: {collision_enabled: true, contact_offset: null}
translation: !!python/tuple
- 0.0
- 0.0
- 0.0
scale: !!python/tuple [1.0, 1.0, 1.0]
`;
  const SDF = "{usd_func: 'pxr.UsdPhysics:MeshCollisionAPI', physx_func: 'pxr.PhysxSchema:PhysxSDFMeshCollisionAPI'}";

  it.each([
    ['3', 'rotation: [0.6, 0.0, 0.0, 0.8]\nmesh_collision_props: {mesh_approximation_name: sdf}'],
    ['2.3', `rotation: !!python/tuple [0.8, 0.6, 0.0, 0.0]\nmesh_collision_props: ${SDF}`],
    ['2.0', 'rotation: [0.8, 0.6, 0.0, 0.0]\ncollision_approximation: sdf'],
  ])('reads the config.yaml of Isaac Lab %s', (_, rest) => {
    const path = folder({ ...FILES, 'config.yaml': `${DUMP}${rest}\n##\n# Generated by MeshConverter.\n##\n` });
    const convertWith = (output, flags) => {
      expect(run(['convert', 'big.obj', output, '--single-file', ...flags], path()).status).toBe(0);
      return text(path(`${output}/big.usda`));
    };
    const flags =
      '--mass 2.5 --rotation 0.6,0,0,0.8 --collision-approximation sdf --set collisionProps.collisionEnabled=true';
    expect(convertWith('dumped', ['-c', 'config.yaml'])).toBe(convertWith('typed', flags.split(' ')));
  });
});
