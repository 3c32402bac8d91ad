import { describe, expect, it } from 'vitest';
import { rotate } from '../../../src/geometry/pose.js';
import {
  codes,
  collision,
  errorsOf,
  expectClose,
  inertial,
  joint,
  LIMIT,
  link,
  mesh,
  picture,
  readUrdf,
  robot,
  tetrahedron,
  visual,
} from '../../helpers.js';

const BOX = '<box size="1 2 3"/>';
const pair = (type, content) => robot(link('a'), link('b'), joint('j', type, 'a', 'b', content));
const inVersion = (version, text) => text.replace('<robot', `<robot version="${version}"`);
const jointOf = async (text) => {
  const { asset, diagnostics } = await readUrdf(text);
  return { ...asset.joints[0], warnings: codes(diagnostics) };
};

describe('joints', () => {
  it('turns about fixed X, then Y, then Z', async () => {
    const { parentFrame } = await jointOf(pair('fixed', `<origin rpy="${Math.PI / 2} ${Math.PI / 2} 0"/>`));
    expectClose(rotate(parentFrame.rotation, [0, 1, 0]), [1, 0, 0]);
  });

  it('defaults to the X axis, and normalises others', async () => {
    expect((await jointOf(pair('revolute'))).axis).toEqual([1, 0, 0]);
    expect((await jointOf(pair('revolute', `${LIMIT}<axis xyz="0 -3 4"/>`))).axis).toEqual([0, -0.6, 0.8]);
  });

  it('keeps effort and velocity of a continuous joint, but no bounds', async () => {
    const read = await jointOf(pair('continuous', LIMIT));
    expect([read.lower, read.upper, read.effortLimit, read.velocityLimit]).toEqual([undefined, undefined, 10, 3]);
  });

  it('locks a joint whose limit has no bounds, and says so', async () => {
    const read = await jointOf(pair('revolute', '<limit effort="1" velocity="1"/>'));
    expect(read).toMatchObject({ lower: 0, upper: 0, warnings: ['suspicious-limit'] });
  });

  it('takes zero effort for a placeholder', async () => {
    const read = await jointOf(pair('continuous', '<limit effort="0" velocity="1"/>'));
    expect([read.effortLimit, read.warnings]).toEqual([undefined, ['suspicious-limit']]);
  });

  it('ignores a zero axis on a fixed joint', async () => {
    expect((await jointOf(pair('fixed', '<axis xyz="0 0 0"/>'))).warnings).toEqual([]);
  });

  it('reads the quaternions of 1.1 and the rate limits of 1.2', async () => {
    const text = pair(
      'revolute',
      '<origin quat_xyzw="0 0 2 0"/><limit lower="0" upper="1" acceleration="4" jerk="5"/>',
    );
    expect(await jointOf(inVersion('1.2', text))).toMatchObject({
      parentFrame: { rotation: [0, 0, 1, 0] },
      notes: { 'urdf:limit:acceleration': 4, 'urdf:limit:jerk': 5 },
      warnings: [],
    });
    expect((await jointOf(text)).warnings).toContain('nonstandard');
  });

  it.each([
    ['later', { leader: 'later', multiplier: 1, offset: 0 }, []],
    ['weld', undefined, ['mimic-dropped']],
    ['nothing', undefined, ['mimic-dropped']],
    ['j', undefined, ['mimic-dropped']],
  ])('resolves a mimic of %s', async (leader, mimic, warnings) => {
    const links = ['a', 'b', 'c', 'd'].map((name) => link(name));
    const follower = joint('j', 'revolute', 'a', 'b', `${LIMIT}<mimic joint="${leader}"/>`);
    const read = await jointOf(
      robot(...links, follower, joint('later', 'revolute', 'a', 'c'), joint('weld', 'fixed', 'a', 'd')),
    );
    expect([read.mimic, read.warnings]).toEqual([mimic, warnings]);
  });

  it('lets a link and a joint share a name', async () => {
    expect((await jointOf(robot(link('a'), link('b'), joint('b', 'fixed', 'a', 'b')))).name).toBe('b');
  });
});

describe('the root', () => {
  it.each([[link('world', '')], ['']])('is the world when it is called world', async (declaration) => {
    const { asset } = await readUrdf(
      robot(declaration, link('a'), joint('j', 'fixed', 'world', 'a', '<origin xyz="1 2 3"/>')),
    );
    expect(asset).toMatchObject({
      bodies: [{ name: 'a', pose: { position: [1, 2, 3] } }],
      joints: [{ parent: null }],
      frames: [{ name: 'world', body: null }],
    });
  });

  it('is not fixed merely because it is empty', async () => {
    const { asset } = await readUrdf(robot(link('base', ''), link('a'), joint('j', 'fixed', 'base', 'a')));
    expect(asset.joints.map(({ parent }) => parent)).toEqual(['base']);
  });
});

describe('links', () => {
  it('rotates an inertial into the link frame', async () => {
    const { asset } = await readUrdf(robot(link('a', inertial(2, `xyz="1 0 0" rpy="0 0 ${Math.PI / 2}"`))));
    const { mass, centerOfMass, inertia } = asset.bodies[0].inertial;
    expectClose([mass, ...centerOfMass, ...inertia], [2, 1, 0, 0, 0.2, 0.1, 0.25, 0, 0, 0]);
  });

  it.each([[[1, 1, 3]], [[-1, 2, 2]]])('warns of the principal moments %j, and keeps them', async (moments) => {
    const { asset, diagnostics } = await readUrdf(robot(link('a', inertial(1, '', moments))));
    expect([asset.bodies[0].inertial.inertia.slice(0, 3), codes(diagnostics)]).toEqual([
      moments,
      ['impossible-inertia'],
    ]);
  });

  it('resolves named materials, and keeps each unnamed colour', async () => {
    const painted = (name, rgba) =>
      visual(BOX, `<material name="${name}">${rgba ? `<color rgba="${rgba}"/>` : ''}</material>`);
    const shapes = painted('grey') + painted('', '1 0 0 1') + painted('', '0 1 0 1');
    const { asset } = await readUrdf(
      robot(link('a', shapes), '<material name="grey"><color rgba=".5 .5 .5 .25"/></material>'),
    );
    expectClose(
      asset.shapes.flatMap(({ material }) => material.color),
      [0.214, 0.214, 0.214, 1, 0, 0, 0, 1, 0],
      3,
    );
    expect(asset.shapes[0].material.opacity).toBe(0.25);
  });

  it('shares a mesh by content, and tells apart equal names', async () => {
    const shapes = [mesh('x/m.obj'), mesh('x/copy.obj', 'scale="2 2 2"'), mesh('y/m.obj')].map((item) => visual(item));
    const files = { 'x/m.obj': tetrahedron(1), 'x/copy.obj': tetrahedron(1), 'y/m.obj': tetrahedron(5) };
    const [first, copy, other] = (await readUrdf(robot(link('a', shapes.join(''))), files)).asset.shapes.map(
      (shape) => shape.geometry,
    );
    expect(copy.mesh).toBe(first.mesh);
    expect([first.scale[0], copy.scale[0], Math.max(...other.mesh.positions)]).toEqual([1, 2, 5]);
  });

  it('makes a collider of each solid in a file, but one visual', async () => {
    const files = { 'm.obj': tetrahedron(1, 'o one') + tetrahedron(2, 'o two') };
    const { asset } = await readUrdf(robot(link('a', visual(mesh('m.obj')) + collision(mesh('m.obj')))), files);
    expect(asset.shapes.map(({ geometry }) => geometry.mesh.indices.length / 3)).toEqual([8, 4, 4]);
  });

  it('reads the friction and filters of PyBullet, Gazebo and Drake', async () => {
    const { asset } = await readUrdf(
      robot(
        link('a', `${collision(BOX)}<contact><lateral_friction value="0.9"/><restitution value="0.1"/></contact>`),
        link('b', collision(BOX)),
        joint('j', 'revolute', 'a', 'b'),
        '<gazebo reference="b"><mu1>0.3</mu1></gazebo>',
        '<drake:collision_filter_group name="g"><drake:member link="a"/><drake:member link="b"/>',
        '<drake:ignored_collision_filter_group name="g"/></drake:collision_filter_group>',
      ),
    );
    expect(asset.shapes.map(({ collider }) => collider.material)).toMatchObject([
      { dynamicFriction: 0.9, restitution: 0.1 },
      { dynamicFriction: 0.3 },
    ]);
    expect(asset.filteredPairs).toEqual([[{ link: 'a' }, { link: 'b' }]]);
  });

  it('names what it does not convert', async () => {
    const { diagnostics } = await readUrdf(robot(link('a', inertial(1) + inertial(2)), '<transmission/>'));
    expect(diagnostics).toMatchObject([
      { code: 'ignored-element', severity: 'info', line: 3, message: expect.stringContaining('<transmission>') },
      { code: 'ignored-element', severity: 'warning', line: 2, message: expect.stringContaining('<inertial>') },
    ]);
  });
});

describe('bad input', () => {
  it('reports every error in one run, each with its line and a remedy', async () => {
    const text = robot(
      link('a', inertial('nan')),
      link('b', visual(mesh('gone.stl'))),
      link('c', collision('<sphere radius="-1"/>')),
      link('c'),
      joint('j', 'revolute', 'a', 'b', `${LIMIT}<origin xyz="1 2"/>`),
      joint('k', 'hinge', 'a', 'c'),
      joint('l', 'fixed', 'a', 'ghost'),
    );
    const errors = await errorsOf(readUrdf(text));
    expect(errors.map(({ line, code }) => [line, code]).sort()).toEqual([
      [2, 'invalid-value'],
      [3, 'mesh-missing'],
      [4, 'invalid-value'],
      [5, 'duplicate-name'],
      [6, 'invalid-value'],
      [7, 'invalid-value'],
      [8, 'unknown-reference'],
    ]);
    expect(errors.every(({ file, hint }) => file.endsWith('bot.urdf') && hint)).toBe(true);
  });

  it.each([
    ['a cycle', [joint('j', 'fixed', 'b', 'c'), joint('k', 'fixed', 'c', 'b')], /c → b → c/],
    [
      'two parents',
      [joint('j', 'fixed', 'a', 'b'), joint('k', 'fixed', 'a', 'c'), joint('l', 'fixed', 'b', 'c')],
      /child of both/,
    ],
    ['a stray link', [joint('j', 'fixed', 'b', 'c')], /"a" is not joined to the root link "b"/],
  ])('refuses %s', async (_, joints, message) => {
    const errors = await errorsOf(readUrdf(robot(link('a'), link('b'), link('c'), ...joints)));
    expect(errors).toMatchObject([{ code: 'invalid-tree', message: expect.stringMatching(message) }]);
  });

  it.each([
    ['version https://git-lfs.github.com/spec/v1\noid sha256:0\n', 'lfs-pointer'],
    ['v 0 0 0\nf 1 2 3\n', 'mesh-invalid'],
  ])('refuses a mesh that holds %j, even when missing ones are allowed', async (content, code) => {
    const reading = readUrdf(robot(link('a', visual(mesh('m.obj')))), { 'm.obj': content }, { allowMissing: true });
    expect(codes(await errorsOf(reading))).toEqual([code]);
  });

  it('turns missing meshes and textures into warnings on request', async () => {
    const textured = (file) => visual(BOX, `<material name="${file}"><texture filename="${file}"/></material>`);
    const text = robot(
      link('a', visual(mesh('gone.stl')) + textured('gone.png') + textured('text.png') + textured('real.png')),
    );
    const files = { 'text.png': 'not a picture', 'real.png': picture() };
    const expected = ['mesh-missing', 'texture-missing', 'texture-invalid'];
    expect(codes(await errorsOf(readUrdf(text, files)))).toEqual(expected);
    const { asset, diagnostics } = await readUrdf(text, files, { allowMissing: true });
    expect(codes(diagnostics)).toEqual(expected);
    expect(asset.shapes.map(({ material }) => material.textures?.color.image.name)).toEqual([
      undefined,
      undefined,
      'real',
    ]);
  });
});
