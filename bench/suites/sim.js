// What simkiln/sim adds to MuJoCo's step, and the rate that serve holds.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import startMujoco from '@mujoco/mujoco';
import { createSimulation } from 'simkiln/sim';
import { Subscriber } from 'zeromq';
import { ROOT } from '../../scripts/python-env.js';
import { listAssets } from '../assets.js';
import { median } from '../measure.js';
import { table } from '../table.js';

const STEPS = 1000;
const SECONDS = 5;

const assetNamed = (name, fixture) =>
  listAssets('mjcf', (path) => path.endsWith(fixture)).find((asset) => [name, fixture].includes(asset.name));

function timed(work) {
  const start = performance.now();
  work();
  return (1000 * (performance.now() - start)) / STEPS;
}

/** Both go through the same motion: the same controls at the same steps, from the same start. */
async function measureStep({ name, path }, instances, runs) {
  const mujoco = await startMujoco();
  const model = mujoco.MjModel.from_xml_string(readFileSync(path, 'utf8'));
  const all = Array.from({ length: instances }, () => new mujoco.MjData(model));
  const sim = await createSimulation(path, { instances });
  const [robot] = sim.articulations;
  const controls = Array.from({ length: 64 }, (_, phase) =>
    new Float64Array(model.nu).map((_, at) => 0.2 * Math.sin(at + phase / 10)),
  );
  const contenders = {
    bare() {
      for (const data of all) mujoco.mj_resetData(model, data);
      const inputs = all.map(({ ctrl }) => ctrl);
      return timed(() => {
        for (let step = 0; step < STEPS; step++)
          all.forEach((data, at) => (inputs[at].set(controls[step % 64]), mujoco.mj_step(model, data)));
      });
    },
    ours() {
      sim.reset();
      return timed(() => {
        for (let step = 0; step < STEPS; step++) {
          robot.setActuatorControl(controls[step % 64]);
          sim.step();
          const { jointPos, jointVel, rootLinkPoseW, rootLinkVelW } = robot.data;
          if (!Number.isFinite(jointPos[0] + jointVel[0] + rootLinkPoseW[0] + rootLinkVelW[0])) throw new Error('NaN');
        }
      });
    },
  };
  const rounds = Array.from({ length: 10 + 10 * runs }, () => [contenders.bare(), contenders.ours()]).slice(10);
  sim.dispose();
  const [bare, ours] = [0, 1].map((side) => median(rounds.map((round) => round[side])) / instances);
  const added = median(rounds.map(([theirs, own]) => own / theirs)) - 1;
  return [`${name} × ${instances}`, bare.toFixed(1), ours.toFixed(1), `${(100 * added).toFixed(1)}%`];
}

async function measureServer({ name, path }) {
  const ports = ['state', 'control', 'info'].map((socket) => `--${socket}-port=0`);
  const server = spawn(process.execPath, [
    join(ROOT, 'bin', 'run.js'),
    'serve',
    path,
    '--json',
    '--time-step=0.002',
    ...ports,
  ]);
  const report = once(server.stdout, 'data');
  const subscriber = new Subscriber();
  for await (const line of createInterface({ input: server.stderr })) {
    const [, endpoint] = /state +(tcp:\S+)/.exec(line) ?? [];
    if (!endpoint) continue;
    subscriber.connect(endpoint);
    break;
  }
  subscriber.subscribe();
  const times = [];
  let messages = 0;
  for await (const [topic] of subscriber) {
    messages++;
    if (String(topic).endsWith('/twist')) times.push(performance.now());
    if (times.at(-1) - times[0] > 1000 * SECONDS) break;
  }
  subscriber.close();
  server.kill();
  const { lostSeconds } = JSON.parse((await report)[0]);
  const seconds = (times.at(-1) - times[0]) / 1000;
  const gaps = times
    .slice(1)
    .map((time, at) => time - times[at])
    .sort((a, b) => a - b);
  const figures = [(gaps.length / seconds).toFixed(1), (messages / seconds).toFixed(0), median(gaps).toFixed(2)];
  return [name, ...figures, gaps[Math.floor(0.99 * gaps.length)].toFixed(2), lostSeconds.toFixed(2)];
}

export async function run({ runs }) {
  const humanoid = assetNamed('humanoid', 'simulate/arm.xml');
  const steps = [await measureStep(humanoid, 1, runs), await measureStep(humanoid, 8, runs)];
  const served = await measureServer(assetNamed('franka_emika_panda', 'simulate/arm.xml'));
  return [
    '## Simulating',
    'Microseconds for a step of one instance. Bare is `mj_step` of `@mujoco/mujoco` on the source, with an `MjData` for ' +
      'each instance. At each step, both get new controls, and simkiln also reads the joint and root state. ' +
      'The two take turns, and what is added is the median of their ratios.',
    table(['model', 'bare µs', 'simkiln µs', 'added'], steps),
    `\`serve\` at steps of 2 ms, as one subscriber to every topic sees it over ${SECONDS} s.`,
    table(['model', 'steps a second', 'messages a second', 'median gap ms', '99% gap ms', 'seconds lost'], [served]),
  ].join('\n\n');
}
