import { describe, expect, it } from 'vitest';
import { boundsOf } from '../../src/geometry/bounds.js';
import { enclosedMass } from '../../src/geometry/mesh-mass.js';
import { readAsset } from '../../src/index.js';
import { changeAsset } from '../../src/pipeline/change.js';
import { Diagnostics } from '../../src/support/diagnostics.js';
import {
  collision,
  expectClose,
  folder,
  inertial,
  joint,
  link,
  mesh,
  readUrdf,
  robot,
  tetrahedron,
  visual,
} from '../helpers.js';

const CYLINDER = '<cylinder radius="0.1" length="0.5"/>';
const FILES = {
  'a.obj': tetrahedron(),
  'b.obj': tetrahedron(1, 'mtllib b.mtl\nusemtl own'),
  'b.mtl': 'newmtl own\nKd 0 1 0',
};
const paint = (name, rgb) => `<material name="${name}"><color rgba="${rgb} 1"/></material>`;

function change(asset, options) {
  const diagnostics = new Diagnostics();
  return { ...changeAsset(asset, options, diagnostics), said: diagnostics.list };
}
const urdf = async (...parts) => (await readUrdf(robot(...parts), FILES)).asset;
const roles = ({ shapes }) =>
  shapes.map(({ body, geometry, visible, collider }) =>
    [body, geometry.type, visible && 'seen', collider && 'solid'].filter(Boolean).join(' '),
  );

describe('collisionFromVisuals', () => {
  it('reaches only links without a collider, even if they are merged, and takes the collision type', async () => {
    const asset = await urdf(
      link('a', inertial(1) + visual(mesh('a.obj')) + collision(CYLINDER)),
      link('b', inertial(1) + visual(mesh('a.obj'))),
      joint('j', 'fixed', 'a', 'b'),
    );
    const changed = change(asset, {
      collisionFromVisuals: true,
      mergeFixedJoints: true,
      collisionType: 'Bounding Cube',
    });
    expect(roles(changed)).toEqual(['a mesh seen', 'a cylinder solid', 'a mesh seen solid']);
    expect(changed.shapes[2].collider).toEqual({ approximation: 'boundingCube' });
    expect(changed.said).toMatchObject([{ code: 'collider-approximated', line: 3 }]);
  });
});

describe('replaceCylindersWithCapsules', () => {
  it('keeps the length as the straight part, the visual, and the mass of the cylinder', async () => {
    const asset = await urdf(link('a', visual(CYLINDER)));
    const changed = change(asset, { collisionFromVisuals: true, replaceCylindersWithCapsules: true });
    expect(roles(changed)).toEqual(['a cylinder seen', 'a capsule solid']);
    expect(changed.shapes[1].geometry).toEqual({ type: 'capsule', radius: 0.1, length: 0.5 });
    expect(changed.bodies[0].inertial.mass).toBeCloseTo(1000 * Math.PI * 0.01 * 0.5, 9);
  });

  it('leaves a tendon its cylinder to wrap, and moves contact pairs to the capsule', async () => {
    const text = `<mujoco><worldbody><site name="a" pos="-1 0 0"/><site name="b" pos="1 0 0"/>
      <geom name="drum" type="cylinder" size="0.1 0.2" group="3"/><body><freejoint/><geom name="ball" size="1"/></body>
      </worldbody><tendon><spatial><site site="a"/><geom geom="drum"/><site site="b"/></spatial></tendon>
      <contact><pair geom1="drum" geom2="ball"/></contact></mujoco>`;
    const { asset } = await readAsset(folder({ 'm.xml': text })('m.xml'));
    const { shapes, contactPairs } = change(asset, { replaceCylindersWithCapsules: true });
    const typesOf = (wanted) => shapes.filter(({ name }) => name === wanted).map(({ geometry }) => geometry.type);
    expect(typesOf('drum')).toEqual(['cylinder']);
    expect(contactPairs.flatMap((pair) => pair.shapes.flatMap(typesOf)).sort()).toEqual(['capsule', 'sphere']);
  });
});

describe('mergeMesh', () => {
  it('makes one mesh a body, in place and with every material, and leaves colliders apart', async () => {
    const asset = await urdf(
      link(
        'a',
        inertial(1) +
          visual(mesh('a.obj'), paint('red', '1 0 0')) +
          visual(CYLINDER) +
          visual(mesh('b.obj', 'scale="-2 1 1"')),
      ),
      link('b', inertial(1) + visual(mesh('a.obj'), paint('blue', '0 0 1'))),
      joint('j', 'fixed', 'a', 'b', '<origin xyz="0 0 5"/>'),
    );
    const changed = change(asset, { mergeMesh: true, mergeFixedJoints: true, collisionFromVisuals: true });
    expect(roles(changed)).toEqual([
      'a mesh seen',
      'a mesh solid',
      'a cylinder seen solid',
      'a mesh solid',
      'a mesh solid',
    ]);
    const merged = changed.shapes[0].geometry.mesh;
    expect(
      merged.parts.map(({ firstTriangle, triangleCount, material }) => [firstTriangle, triangleCount, material.color]),
    ).toEqual([
      [0, 4, [1, 0, 0]],
      [4, 4, [0, 1, 0]],
      [8, 4, [0, 0, 1]],
    ]);
    expectClose(Object.values(boundsOf(merged.positions)).flat(), [-2, 0, 0, 1, 1, 6]);
    // A mirrored part that was left inside out would count against the others.
    expect(enclosedMass(merged, [1, 1, 1]).mass).toBeCloseTo(4 / 6, 6);
  });
});
