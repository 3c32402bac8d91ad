import { describe, expect, it } from 'vitest';
import { readAsset } from '../../../src/index.js';
import { errorsOf, folder, link, mesh, readUrdf, robot, visual } from '../../helpers.js';
import { ascii, binary, corners, geometry, object, scene } from './build.js';

const URDF = robot(link('base', visual(mesh('part.fbx'))));
const alone = (content, options?) => readAsset(folder({ 'part.fbx': content })('part.fbx'), options);
const inUrdf = (content) => readUrdf(URDF, { 'part.fbx': content });
const signed = (axis) => [1, 2, 3].map((index) => (Math.abs(axis) === index ? Math.sign(axis) : 0));

/** A triangle 1 m to the right, 2 m up and 3 m to the front. Axes count from 1, and have a sign. */
function marker(right, up, front) {
  const settings = { UnitScaleFactor: 1 };
  for (const [name, axis] of Object.entries({ CoordAxis: right, UpAxis: up, FrontAxis: front })) {
    Object.assign(settings, { [name]: Math.abs(axis) - 1, [`${name}Sign`]: Math.sign(axis) });
  }
  const vertices = [right, up, front].flatMap((axis, role) => signed(axis).map((one) => one * 100 * (role + 1)));
  return binary(scene({ settings, shape: geometry({ vertices }) }));
}

describe.each([
  ['alone', alone],
  ['in a URDF', inUrdf],
])('an FBX file %s', (_, load) => {
  it.each([
    [1, 2, 3],
    [1, 3, -2],
    [-1, 3, 2],
    [-2, 1, 3],
    [1, -2, -3],
  ])('stands upright and faces −Y with the axes %i, %i, %i', async (...axes) => {
    const { asset } = await load(marker(...axes));
    expect(corners(asset.shapes[0].geometry.mesh).join(' ')).toBe('1,0,0 0,0,2 0,-3,0');
  });

  it('fails with the name and the line of a truncated file', async () => {
    const text = ascii(scene()).split('\n').slice(0, 7).join('\n');
    expect(await errorsOf(load(text))).toMatchObject([
      { code: 'mesh-invalid', file: expect.stringMatching(/part\.fbx$/), line: 7 },
    ]);
  });
});

describe('an FBX file alone', () => {
  it('takes a unit and an up axis in place of its own', async () => {
    const [{ geometry }] = (await alone(marker(1, 2, 3), { unit: 'mm', upAxis: 'z' })).asset.shapes;
    expect(corners(geometry.mesh).join(' ')).toBe('1,0,0 0,2,0 0,0,3');
    expect(geometry.scale[0]).toBeCloseTo(0.1);
  });

  it('says why it is empty when it holds only NURBS', async () => {
    const error = await alone(binary(scene({ shape: object('Geometry', 1, '', 'NurbsSurface') }))).catch((one) => one);
    expect(error.diagnostics).toContainEqual(expect.objectContaining({ code: 'mesh-empty' }));
    expect(error.diagnostics).toContainEqual(expect.objectContaining({ message: expect.stringMatching(/^NURBS/) }));
  });
});
