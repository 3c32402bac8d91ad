// What the stage means is checked against OpenUSD in test/conformance. These tests cover layout and text.
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { convert, readAsset, writeAsset } from '../../../src/index.js';
import {
  ARM,
  codes,
  collision,
  errorsOf,
  folder,
  inertial,
  joint,
  LIMIT,
  link,
  mesh,
  picture,
  robot,
  snapshot,
  tetrahedron,
  visual,
} from '../../helpers.js';

async function usda(text, options = {}, files = {}) {
  const path = folder({ 'bot.urdf': text, ...files });
  const { output, diagnostics } = await convert(path('bot.urdf'), path('out'), options);
  const layer = readFileSync(output, 'utf8');
  const values = (name) => [...layer.matchAll(new RegExp(` ${name} = (.*)`, 'g'))].map(([, value]) => value);
  return { layer, values, diagnostics };
}

describe('the USD writer', () => {
  it('converts angular values to degrees, and leaves linear ones', async () => {
    const text = robot(
      link('a'),
      link('b'),
      link('c'),
      joint('j', 'revolute', 'a', 'b'),
      joint('k', 'prismatic', 'b', 'c'),
    );
    const { values } = await usda(text, { jointDrive: { gains: { stiffness: 180 } } });
    expect(values('physics:lowerLimit')).toEqual(['-57.29578', '-1']);
    expect(values('drive:\\w+:physics:stiffness')).toEqual(['3.1415927', '180']);
    expect(values('newton:velocityLimit')).toEqual(['171.88734', '3']);
  });

  it('cleans names, keeps them unique, and records the originals', async () => {
    const all = ['a-b', 'a_b', 'a.b', '1st', 'épaule', 'joints'];
    const { layer, values } = await usda(
      robot(
        ...all.map((name) => link(name)),
        ...all.slice(1).map((name, at) => joint(`j${at}`, 'fixed', all[0], name)),
      ),
    );
    const children = [...layer.matchAll(/^ {4}def \w+ "(.*?)"/gm)].map(([, name]) => name);
    expect(children).toEqual(['a_b_1', 'a_b', 'a_b_2', '_1st', 'epaule', 'joints', 'joints_scope']);
    expect(values('displayName')).toEqual(['"a-b"', '"a.b"', '"1st"', '"épaule"']);
  });

  it('writes a mesh once, whatever its uses and scales', async () => {
    const shapes = visual(mesh('m.obj')) + visual(mesh('x/m.obj', 'scale="2 2 2"')) + collision(mesh('m.obj'));
    const files = { 'm.obj': tetrahedron(), 'x/m.obj': tetrahedron(1, '# another file') };
    const { values } = await usda(robot(link('a', inertial(1) + shapes)), { singleFile: true }, files);
    expect([values('points').length, values('instanceable').length]).toEqual([1, 2]);
  });

  it('lets the materials of a mesh win over the colour in the URDF', async () => {
    const shape = visual(mesh('m.obj'), '<material name="red"><color rgba="1 0 0 1"/></material>');
    const files = { 'm.obj': tetrahedron(1, 'mtllib m.mtl\nusemtl blue'), 'm.mtl': 'newmtl blue\nKd 0 0 1' };
    const { values } = await usda(robot(link('a', inertial(1) + shape)), { singleFile: true }, files);
    expect(values('inputs:diffuseColor')).toEqual(['(0, 0, 1)']);
  });

  it('gives a textured primitive UVs', async () => {
    const shape = visual('<box size="1 1 1"/>', '<material name="m"><texture filename="t.png"/></material>');
    const { values } = await usda(robot(link('a', inertial(1) + shape)), { singleFile: true }, { 't.png': picture() });
    expect(values('primvars:st')).toHaveLength(1);
    expect(values('inputs:file')).toEqual([expect.stringMatching(/^@\.\/Textures\/t_\w+\.png@$/)]);
  });

  it('warns when PhysX cannot couple a mimic', async () => {
    const joints = (leader) => [
      joint('j', leader, 'a', 'b'),
      joint('k', 'continuous', 'a', 'c', `${LIMIT}<mimic joint="j"/>`),
    ];
    const withLeader = (type) => usda(robot(link('a'), link('b'), link('c'), ...joints(type)));
    expect(codes((await withLeader('continuous')).diagnostics)).toEqual(['not-representable']);
    expect((await withLeader('revolute')).values('physxMimicJoint:rotX:gearing')).toEqual(['-1']);
  });

  it('lays out the arm, and gives the same bytes from the library as from convert', async () => {
    const path = folder();
    await convert(ARM, path('one'));
    await writeAsset(structuredClone((await readAsset(ARM)).asset), path('two/arm.usda'));
    const files = snapshot(path('one'));
    expect(Object.keys(files)).toEqual([
      'Props/arm_meshes.usd',
      expect.stringMatching(/^Textures\/.*\.png$/),
      'arm.usda',
    ]);
    expect(files['Props/arm_meshes.usd'].startsWith('PXR-USDC')).toBe(true);
    expect(snapshot(path('two'))).toEqual(files);
  });

  it('refuses an asset that a program has broken', async () => {
    const { asset } = await readAsset(ARM);
    const errors = await errorsOf(writeAsset({ ...asset, bodies: asset.bodies.slice(1) }, folder()('arm.usda')));
    expect(errors[0].code).toBe('unknown-reference');
  });
});
