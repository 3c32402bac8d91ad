import { expect, test } from 'vitest';
import { readAsset } from '../../src/index.js';
import { corners, dae, node } from '../formats/collada/build.js';
import { folder } from '../helpers.js';

const part = (upAxis) =>
  dae({
    asset: `<unit meter="0.5"/>${upAxis && `<up_axis>${upAxis}</up_axis>`}`,
    nodes: node('<translate>0 0 4</translate>'),
  });

function scaledCorners({ asset }) {
  const [{ geometry, pose }] = asset.shapes;
  expect(Object.values(pose).flat()).toEqual([0, 0, 0, 0, 0, 0, 1]);
  return corners(geometry.mesh).map((point) => point.map((value, axis) => value * geometry.scale[axis]).join(' '));
}

test.each(['', 'X_UP', 'Y_UP', 'Z_UP'])(
  'COLLADA in a URDF gets its unit, nodes and scale, and not its up axis %s',
  async (upAxis) => {
    const path = folder({
      'part.dae': part(upAxis),
      'robot.urdf':
        '<robot name="r"><link name="a"><visual><geometry><mesh filename="part.dae" scale="2 4 3"/></geometry></visual></link></robot>',
    });
    expect(scaledCorners(await readAsset(path('robot.urdf')))).toEqual(['0 0 6', '1 0 6', '0 2 6']);
  },
);

// The specification gives right, up and inward as X, Y, Z for Y_UP, and X, Z, -Y for Z_UP.
test.each([
  ['', ['0 -2 0', '0.5 -2 0', '0 -2 0.5']],
  ['Y_UP', ['0 -2 0', '0.5 -2 0', '0 -2 0.5']],
  ['Z_UP', ['0 0 2', '0.5 0 2', '0 0.5 2']],
])('COLLADA on its own honours the up axis "%s"', async (upAxis, expected) => {
  expect(scaledCorners(await readAsset(folder({ 'part.dae': part(upAxis) })('part.dae')))).toEqual(expected);
});

test('COLLADA on its own with X_UP has its X up', async () => {
  const points = scaledCorners(await readAsset(folder({ 'part.dae': part('X_UP') })('part.dae')));
  expect(points.map((point) => point.split(' ')[2])).toEqual(['0', '0.5', '0']);
});

test.each(['bracket_mm.stl', 'mug.obj'])('%s says which unit and up axis it was given', async (file) => {
  const assumed = async (options) =>
    (await readAsset(`fixtures/meshes/${file}`, options)).diagnostics.filter(
      ({ code }) => code === 'convention-assumed',
    );
  expect(await assumed()).toMatchObject([
    { message: expect.stringMatching(/in metres/) },
    { message: expect.stringMatching(/Z is up/) },
  ]);
  expect(await assumed({ unit: 'mm', upAxis: 'y' })).toEqual([]);
});
