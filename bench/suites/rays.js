// Depth rays a second, beside mj_ray in @mujoco/mujoco.
import assert from 'node:assert';
import { readFileSync } from 'node:fs';
import { dirname, relative } from 'node:path';
import startMujoco from '@mujoco/mujoco';
import { readAsset } from 'simkiln';
import { RaycastSensor, TiledCamera } from 'simkiln/sensors';
import { listAssets } from '../assets.js';
import { filesUnder, median } from '../measure.js';
import { milliseconds, ratio, table } from '../table.js';

const ROBOTS = ['franka_emika_panda', 'unitree_g1', 'shadow_hand', 'humanoid', 'simulate/arm.xml'];
const [SIDE, FIELD] = [256, 0.7];
const SEEN_GROUPS = [1, 1, 1, 0, 0, 0];

async function compile(path) {
  const mujoco = await startMujoco();
  const files = new mujoco.MjVFS();
  for (const file of filesUnder(dirname(path))) files.addBuffer(relative(dirname(path), file), readFileSync(file));
  const model = mujoco.MjModel.from_xml_string(readFileSync(path, 'utf8'), files);
  const data = new mujoco.MjData(model);
  mujoco.mj_forward(model, data);
  return { mujoco, model, data };
}

/** On +X of the robot, looking back at it. */
function eyeOf({ model, data }) {
  const own = (axis) =>
    [...data.geom_xpos].filter((_, at) => at % 3 === axis && model.geom_bodyid[(at - axis) / 3] > 0);
  const ends = [0, 1, 2].map((axis) => [Math.min(...own(axis)), Math.max(...own(axis))]);
  const size = Math.hypot(...ends.map(([low, high]) => high - low));
  return ends.map(([low, high], axis) => (low + high) / 2 + (axis === 0 ? 1.5 * size : 0));
}

async function timed(work) {
  const start = performance.now();
  const result = await work();
  return { result, seconds: (performance.now() - start) / 1000 };
}

async function measure({ name, path }, runs) {
  const peer = await compile(path);
  const position = eyeOf(peer);
  const rays = Array.from({ length: SIDE * SIDE }, (_, pixel) => {
    const [x, y] = [pixel % SIDE, Math.floor(pixel / SIDE)].map(
      (at) => ((2 * at + 1) / SIDE - 1) * Math.tan(FIELD / 2),
    );
    return [-1, x, -y].map((part) => part / Math.hypot(1, x, y));
  });
  const { asset } = await readAsset(path);
  const view = { width: SIDE, height: SIDE };
  const built = await timed(
    () => new RaycastSensor(asset, { ...view, position, direction: [-1, 0, 0], verticalField: FIELD }),
  );
  const cameras = [{ position, lookAt: position.with(0, position[0] - 1), verticalField: FIELD }];
  const camera = new TiledCamera(asset, { ...view, cameras, channels: ['distance'] });
  const [{ mujoco, model, data }, geom] = [peer, new peer.mujoco.IntBuffer(1)];
  const contenders = [
    () => rays.map((ray) => mujoco.mj_ray(model, data, position, ray, SEEN_GROUPS, true, -1, geom, null)),
    () => built.result.read(),
    async () => (await camera.render()).distance,
  ];
  const rounds = [];
  for (let round = 0; round < runs + 2; round++) {
    rounds.push([]);
    for (const contender of contenders) rounds[round].push(await timed(contender));
  }
  await camera.dispose();
  const [wanted, found] = rounds[0].map(({ result }) => result);
  assert(wanted.filter((distance, at) => Math.abs(distance - found[at]) < 1e-3).length > 0.995 * rays.length);
  const [theirs, one, all] = contenders.map(
    (_, side) => rays.length / median(rounds.slice(2).map((round) => round[side].seconds)),
  );
  const thousands = [theirs, one, all].map((rate) => (rate / 1000).toFixed(0));
  return [name, ...thousands, ratio(one / theirs), milliseconds(1000 * built.seconds)];
}

export async function run({ runs, only }) {
  const robots = listAssets('mjcf', () => true).filter(({ name }) => ROBOTS.includes(name) && name.includes(only));
  const rows = [];
  for (const robot of robots) rows.push(await measure(robot, runs));
  return [
    '## Rays',
    `Thousands of depth rays a second, for a ${SIDE} × ${SIDE} view of the visuals that the robot about fills. The peer is ` +
      '`mj_ray` of `@mujoco/mujoco`, and both must give the same distances. Building is that of the BVHs, once.',
    table(['robot', 'mj_ray', 'one thread', 'workers', 'speed-up, one thread', 'building ms'], rows),
  ].join('\n\n');
}
