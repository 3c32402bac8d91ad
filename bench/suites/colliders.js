// Convex decomposition, beside CoACD.
import assert from 'node:assert';
import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { pythonEnvironment, ROOT } from '../../scripts/python-env.js';
import { listConcaveMeshes } from '../assets.js';
import { race } from '../measure.js';
import { ratio, table } from '../table.js';

const REQUIREMENTS = join(ROOT, 'bench', 'requirements.txt');
const MOST_EXTRA_EXCESS = 0.1;
const LEAST_SPEED_UP = 3;

const percent = (share) => (100 * share).toFixed(1);
const fitsAsWell = ({ ours, peer }) => ours.hulls <= peer.hulls && ours.excess <= peer.excess + MOST_EXTRA_EXCESS;
const meetsTarget = (row) => fitsAsWell(row) && row.peer.seconds >= LEAST_SPEED_UP * row.ours.seconds;

const COLUMNS = [
  ['simkiln s', ({ ours }) => ours.seconds.toFixed(2)],
  ['CoACD s', ({ peer }) => peer.seconds.toFixed(2)],
  ['of which decomposing', ({ peer }) => peer.decomposing.toFixed(2)],
  ['speed-up', ({ ours, peer }) => ratio(peer.seconds / ours.seconds)],
  ['simkiln hulls', ({ ours }) => String(ours.hulls)],
  ['CoACD hulls', ({ peer }) => String(peer.hulls)],
  ['simkiln excess %', ({ ours }) => percent(ours.excess)],
  ['CoACD excess %', ({ peer }) => percent(peer.excess)],
  ['simkiln uncovered %', ({ ours }) => percent(ours.uncovered)],
  ['CoACD uncovered %', ({ peer }) => percent(peer.uncovered)],
  ['target', (row) => (meetsTarget(row) ? 'met' : 'missed')],
];

/** One row at our defaults and, if they miss the target's fit, one with CoACD's count as our limit. */
function measureMesh({ name, path }, python, { runs, scratch }) {
  console.error(`Measuring ${name}`);
  const [folder, peerHulls] = [join(scratch, 'simkiln'), join(scratch, 'coacd.json')];
  const stage = join(folder, 'baked.usda');
  const start = performance.now();
  const decomposing = Number(python('peer.py', path, peerHulls));
  const peerTimes = { seconds: (performance.now() - start) / 1000, decomposing };
  const measure = (label, ...flags) => {
    const convert = [process.execPath, join(ROOT, 'bin', 'run.js'), 'convert', path, stage, '--json'];
    const ours = {
      command: [...convert, '--mass', '1', '--bake-colliders', ...flags],
      prepare: () => rmSync(folder, { recursive: true, force: true }),
      check: ({ stdout }) => assert.equal(JSON.parse(stdout).cached, false),
    };
    const seconds = race({ ours }, runs).ours / 1000;
    const fit = JSON.parse(python('fit.py', path, stage, peerHulls));
    return { label, ours: { ...fit.ours, seconds }, peer: { ...fit.peer, ...peerTimes } };
  };
  const usual = measure(name);
  const limit = usual.peer.hulls;
  if (fitsAsWell(usual)) return [usual];
  return [usual, measure(`${name}, maxConvexHulls ${limit}`, '--set', `meshCollisionProps.maxConvexHulls=${limit}`)];
}

export function run(options) {
  const interpreter = pythonEnvironment('bench', REQUIREMENTS)('python');
  const python = (script, ...args) =>
    execFileSync(interpreter, [join(ROOT, 'bench', 'colliders', script), ...args], { encoding: 'utf8' });
  // Python compiles its packages on first use, which is not to be timed.
  execFileSync(interpreter, ['-c', 'import coacd, trimesh']);
  const rows = listConcaveMeshes()
    .filter(({ name }) => name.includes(options.only))
    .flatMap((mesh) => measureMesh(mesh, python, options));
  const [, version] = /^coacd==(\S+)/m.exec(readFileSync(REQUIREMENTS, 'utf8'));
  return [
    '## Convex decomposition',
    `The peer is CoACD ${version} at its defaults, run once from a Python script that reads the mesh with trimesh. ` +
      'simkiln is the whole of `convert MESH --mass 1 --bake-colliders`, into an empty folder. ' +
      "Excess is what the hulls hold beyond the mesh, and uncovered what they leave out, as shares of the mesh's volume. " +
      `The target is no more hulls, at most ${100 * MOST_EXTRA_EXCESS} points more excess, and ${LEAST_SPEED_UP}× the speed.`,
    table(
      ['mesh', ...COLUMNS.map(([title]) => title)],
      rows.map((row) => [row.label, ...COLUMNS.map(([, cell]) => cell(row))]),
    ),
  ].join('\n\n');
}
