import { describe, expect, it } from 'vitest';
import { invert, rotate, transformPoint } from '../../src/geometry/pose.js';
import { fromRollPitchYaw } from '../../src/geometry/rotation.js';
import { boxMesh } from '../../src/geometry/tessellate.js';
import { add, normalize, scale } from '../../src/geometry/vector.js';
import { readAsset } from '../../src/index.js';
import { RaycastSensor } from '../../src/sensors.js';
import { errorsOf, expectClose } from '../helpers.js';
import { mjcf, open } from '../sim/helpers.js';
import { assetOf, at, cameraOf, OVERHEAD, pixelAt, shape } from './helpers.js';

const { abs, hypot, max } = Math;
const inBox = ([x, y, z]) => max(abs(x) - 0.4, abs(y) - 0.25, abs(z) - 0.5);

// Each with a function that is negative inside it, convex, and zero on its surface.
const SOLIDS = [
  [{ type: 'sphere', radius: 0.5 }, (point) => hypot(...point) - 0.5],
  [{ type: 'ellipsoid', radii: [0.3, 0.5, 0.7] }, ([x, y, z]) => hypot(x / 0.3, y / 0.5, z / 0.7) - 1],
  [{ type: 'box', size: [0.8, 0.5, 1] }, inBox],
  [{ type: 'cylinder', radius: 0.3, length: 1 }, ([x, y, z]) => max(hypot(x, y) - 0.3, abs(z) - 0.5)],
  [{ type: 'capsule', radius: 0.3, length: 0.8 }, ([x, y, z]) => hypot(x, y, max(abs(z) - 0.4, 0)) - 0.3],
  [{ type: 'cone', radius: 0.4, length: 1 }, ([x, y, z]) => max(hypot(x, y) - 0.4 * (0.5 - z), -0.5 - z)],
  [{ type: 'mesh', mesh: { ...boxMesh([1, 1, 1]), name: 'cube', parts: [] }, scale: [-0.8, 0.5, 1] }, inBox],
];

/** Where a convex function along a ray first reaches zero, or −1. */
function entry(along) {
  let [low, high] = [0, 10];
  for (let round = 0; round < 60; round++) {
    const third = (high - low) / 3;
    if (along(low + third) < along(high - third)) high -= third;
    else low += third;
  }
  if (along(low) > 0) return -1;
  for (low = 0; high - low > 1e-10;) {
    if (along((low + high) / 2) > 0) low = (low + high) / 2;
    else high = (low + high) / 2;
  }
  return low;
}

describe.each([
  ['upright', [0, 0, 0]],
  ['tilted', [0.9, -0.5, 0.3]],
  ['upside down', [2.6, 0.4, 0]],
])('%s', (_, angles) => {
  it.each(SOLIDS.map((each) => [each[0].type, ...each]))(
    'a %s is where its equation says',
    async (_type, geometry, level) => {
      const pose = at([0.11, -0.07, 0.2], fromRollPitchYaw(angles));
      const [width, height, eye] = [31, 21, [0, 0, 3]];
      const options = {
        width,
        height,
        cameras: [{ position: eye, verticalField: 0.6 }],
        channels: ['distance', 'depth', 'normal'],
      };
      const { distance, depth, normal } = await cameraOf(assetOf([shape(geometry, { pose })]), options).render();
      const levelAt = (point) => level(transformPoint(invert(pose), point));
      distance.forEach((found, pixel) => {
        const [x, y] = [2 * (pixel % width) + 1 - width, height - 2 * Math.floor(pixel / width) - 1];
        const ray = normalize([(x / height) * Math.tan(0.3), (y / height) * Math.tan(0.3), -1]);
        const wanted = entry((length) => levelAt(add(eye, scale(ray, length))));
        expectClose([found, depth[pixel]], [wanted, wanted < 0 ? -1 : -wanted * ray[2]], 5);
        const point = add(eye, scale(ray, wanted));
        const slope = [0, 1, 2].map((axis) => levelAt(point.with(axis, point[axis] + 1e-7)) - levelAt(point));
        expectClose(normal.subarray(3 * pixel, 3 * pixel + 3), wanted < 0 ? [0, 0, 0] : normalize(slope), 3);
      });
      expect(distance.filter((found) => found > 0).length).toBeGreaterThan(40);
    },
  );
});

const depthsOf = async (asset, state) => (await cameraOf(asset, { channels: ['depth'] }).render(state)).depth;

it('a plane is seen from above, within its size if it has one', async () => {
  const tilt = fromRollPitchYaw([0, 0.5, 0]);
  const endless = await depthsOf(assetOf([shape({ type: 'plane', size: [0, 0] }, { pose: at([0, 0, 1], tilt) })]));
  expectClose(pixelAt(endless, 0.95, 0.95), [4 + 0.95 * Math.tan(0.5)], 5);
  const small = await depthsOf(assetOf([shape({ type: 'plane', size: [1, 0.2] })]));
  expect(small.filter((depth) => depth === 5).length).toBe(20);
  const under = await depthsOf(
    assetOf([shape({ type: 'plane', size: [0, 0] }, { pose: at([0, 0, 0], [1, 0, 0, 0]) })]),
  );
  expect(new Set(under)).toEqual(new Set([-1]));
});

it('a height field is neither mirrored nor turned', async () => {
  const heights = Float32Array.of(0, 0.25, 0.75, 1);
  const field = { type: 'heightfield', rows: 2, columns: 2, heights, size: [2, 2], range: [0, 2], base: 1 };
  const depths = await depthsOf(assetOf([shape(field)]));
  for (const [x, y] of [
    [0.55, -0.35],
    [-0.85, 0.65],
  ])
    expectClose(pixelAt(depths, x, y), [5 - (1 + x / 4 + 0.75 * y)], 5);
});

it('particles are balls', async () => {
  const set = { name: 'sand', body: null, pose: at([0.05, 0.05, 1]), radii: Float32Array.of(0.2, 0.1) };
  const depths = await depthsOf(
    assetOf([], { particles: [{ ...set, positions: Float32Array.of(0, 0, 0, 0.5, 0, 1) }] }),
  );
  expectClose(
    [0.05, 0.15, 0.35, 0.55].flatMap((x) => pixelAt(depths, x, 0.05)),
    [3.8, 4 - Math.sqrt(0.03), -1, 2.9],
    5,
  );
});

it('a soft body is where its nodes are, in each world', async () => {
  const sim = await open(
    mjcf('<flexcomp name="sheet" dim="2" count="3 3 1" spacing=".5 .5 .5"><edge equality="true"/></flexcomp>'),
    { instances: 2 },
  );
  const sheet = sim.deformableObject();
  const camera = cameraOf(sim.asset, { channels: ['depth', 'motion'] });
  await camera.render(sim.sceneState());
  const rest = sheet.data.defaultNodalPosW;
  sheet.writeNodalPos(
    rest.slice(27).map((value, index) => (index % 3 === 2 ? rest[index - 2] : value + 0.3)),
    { instances: [1] },
  );
  const { depth, motion } = await camera.render(sim.sceneState());
  expectClose(
    [...pixelAt(depth.subarray(0, 400), 0.45, 0.05), ...pixelAt(depth.subarray(0, 400), 0.75, 0.05)],
    [5, -1],
    5,
  );
  expectClose(
    [...pixelAt(depth.subarray(400), 0.75, 0.05), ...pixelAt(motion.subarray(800), 0.75, 0.05)],
    [4.55, -3, 3],
    4,
  );
});

it('the three conventions name one view', async () => {
  const target = shape({ type: 'sphere', radius: 0.3 }, { pose: at([3, 0.6, 0.3]) });
  const cameras = [
    { convention: 'world' },
    { convention: 'ros', rotation: [-0.5, 0.5, -0.5, 0.5] },
    { rotation: [0.5, -0.5, -0.5, 0.5] },
    { lookAt: [1, 0, 0] },
  ];
  expectClose(
    [...rotate(cameras[1].rotation, [0, 0, 1]), ...rotate(cameras[1].rotation, [0, -1, 0])],
    [1, 0, 0, 0, 0, 1],
  );
  const camera = cameraOf(assetOf([target]), { cameras, channels: ['shapeId'] });
  const { shapeId } = await camera.render();
  const tiles = cameras.map((_, index) => shapeId.slice(400 * index, 400 * (index + 1)));
  // It is to the left, and up.
  expect(pixelAt(tiles[0], -0.48, 0.24)).toEqual([0]);
  for (const tile of tiles) expect(tile).toEqual(tiles[0]);
  const cameraPoses = cameras.flatMap(({ rotation = [0, 0, 0, 1] }) => [0, 0.6, 0.3, ...rotation]);
  expect(pixelAt((await camera.render(undefined, { cameraPoses })).shapeId.subarray(400, 800), 0.05, 0.05)).toEqual([
    0,
  ]);
});

it("an asset's camera rides on its link, sees out of it, and keeps to its target", async () => {
  const head =
    '<body name="head"><freejoint/><geom size=".2"/><camera name="eye"/><camera name="spy" mode="targetbody" target="toy"/></body>';
  const sim = await open(mjcf(`${head}<body name="toy" pos="0 0 -3"><freejoint/><geom size=".5"/></body>`), {
    instances: 2,
  });
  sim.rigidObject('head').writeRootLinkPose([4, 0, 0, 0, 0, 0, 1], { instances: [1] });
  const camera = cameraOf(sim.asset, { width: 1, height: 1, cameras: undefined, channels: ['distance'] });
  expectClose((await camera.render(sim.sceneState())).distance, [2.5, 2.5, -1, 4.5], 5);
});

it('colliders are seen as engines take them', async () => {
  const { asset } = await readAsset('fixtures/meshes/mug.obj');
  const solid = { ...asset, shapes: asset.shapes.map((each) => ({ ...each, collider: {} })) };
  const options = { width: 1, height: 1, cameras: [OVERHEAD], channels: ['depth'] };
  const [inside, lid] = await Promise.all(
    ['visuals', 'colliders'].map((shapes) => cameraOf(solid, { ...options, shapes }).render()),
  );
  expect(inside.depth[0] - lid.depth[0]).toBeGreaterThan(0.05);
});

describe('a raycast sensor', () => {
  const wall = assetOf([shape({ type: 'box', size: [1, 1, 1] }, { pose: at([0, 4.5, 0]) })]);
  const settings = { width: 3, height: 1, position: [0, 0, 0], direction: [0, 2, 0], verticalField: 0.5 };

  it('gives distances, and −1 for a miss or beyond its range', () => {
    const sensor = new RaycastSensor(wall, settings);
    expect([...sensor.read()]).toEqual([-1, 4, -1]);
    sensor.update({ position: [3, 0, 0], width: 1 });
    sensor.pointAt([0, 4, 0]);
    expectClose(sensor.read(), [5], 5);
    sensor.update({ maxDistance: 4.9 });
    expect([...sensor.read()]).toEqual([-1]);
  });

  it('refuses wrong settings, and the state of another asset', async () => {
    for (const call of [
      () => new RaycastSensor(wall, { ...settings, verticalField: 60 }),
      () => new RaycastSensor(wall, { ...settings, position: undefined }),
      () => new RaycastSensor(wall, { ...settings, direction: [0, 0, 0] }).read(),
      () => new RaycastSensor(wall, settings).read({ worldCount: 1, bodyPoses: new Float64Array(7), nodes: [] }),
    ])
      expect((await errorsOf(call))[0].code).toMatch(/^invalid-/);
  });
});
