// URDF to USD, beside urdf-usd-converter.
import assert from 'node:assert';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { pythonEnvironment, ROOT } from '../../scripts/python-env.js';
import { listAssets, urdfInputs } from '../assets.js';
import { folderBytes, geometricMean, race, rehearse } from '../measure.js';
import { kilobytes, megabytes, milliseconds, ratio, table } from '../table.js';

const REQUIREMENTS = join(ROOT, 'bench', 'requirements.txt');
const NODE = process.execPath;
const PEER_LOST_A_MESH = /Unsupported mesh format|Failed to convert mesh|Invalid input_path|No file has been specified/;

const COLUMNS = [
  ['simkiln ms', milliseconds, ({ times }) => times.ours],
  ['peer ms', milliseconds, ({ times }) => times.peer],
  ['speed-up', ratio, ({ times }) => times.peer / times.ours],
  ['floor ms', milliseconds, ({ times }) => times.floor],
  ['simkiln kB', kilobytes, ({ ours }) => ours.bytes],
  ['peer kB', kilobytes, ({ peer }) => peer.bytes],
  ['size ratio', ratio, ({ ours, peer }) => ours.bytes / peer.bytes],
  ['simkiln peak MB', megabytes, ({ ours }) => ours.peakBytes],
  ['peer peak MB', megabytes, ({ peer }) => peer.peakBytes],
  ['cached ms', milliseconds, ({ times }) => times.cached],
  ['cached ÷ `node -e 0`', ratio, ({ times }) => times.cached / times.node],
];

function contendersFor(path, peerProgram, scratch) {
  const { files, packages } = urdfInputs(path);
  const mappings = [...packages].flatMap(([name, folder]) => ['--package', `${name}=${folder}`]);
  const cold = (name) => {
    const folder = join(scratch, name);
    return { folder, prepare: () => rmSync(folder, { recursive: true, force: true }) };
  };
  const expectCached = (cached) => (result) => assert.equal(JSON.parse(result.stdout).cached, cached);
  const [ours, peer] = [cold('simkiln'), cold('peer')];
  const command = [NODE, join(ROOT, 'bin', 'run.js'), 'convert', path, ours.folder, '--json', ...mappings];
  return {
    ours: { ...ours, command, check: expectCached(false) },
    peer: { ...peer, command: [peerProgram, path, peer.folder, ...mappings] },
    floor: { command: [NODE, join(ROOT, 'bench', 'floor.cjs'), ...files] },
    cached: { command, check: expectCached(true) },
    node: { command: [NODE, '-e', '0'] },
  };
}

/** The untimed first run also warms the file cache, and Python's bytecode cache. */
function weigh(contender) {
  const result = rehearse(contender);
  return result.ok ? { ...result, bytes: folderBytes(contender.folder) } : { ok: false };
}

function measureRobot({ name, path }, peerProgram, { runs, scratch }) {
  console.error(`Measuring ${name}`);
  const contenders = contendersFor(path, peerProgram, scratch);
  const [ours, peer] = [weigh(contenders.ours), weigh(contenders.peer)];
  const notes = [];
  if (!ours.ok) {
    notes.push('simkiln fails');
    delete contenders.ours;
    delete contenders.cached;
  }
  if (!peer.ok) {
    notes.push('peer fails');
    delete contenders.peer;
  } else if (PEER_LOST_A_MESH.test(peer.stdout + peer.stderr)) {
    notes.push('peer drops meshes');
  }
  return { name, notes, ours, peer, times: race(contenders, runs) };
}

function meanRow(label, robots) {
  const means = COLUMNS.map(([, format, value]) => format(geometricMean(robots.map(value))));
  return [`**geometric mean, ${label} (${robots.length})**`, ...means];
}

export function run(options) {
  const peerProgram = pythonEnvironment('bench', REQUIREMENTS)('urdf_usd_converter');
  const robots = listAssets('urdf', '.urdf')
    .filter(({ name }) => name.includes(options.only))
    .map((asset) => measureRobot(asset, peerProgram, options));
  const converted = robots.filter(({ ours, peer }) => ours.ok && peer.ok);
  const whole = converted.filter(({ notes }) => notes.length === 0);
  const rows = robots.map((robot) => [
    robot.notes.length > 0 ? `${robot.name} (${robot.notes.join('; ')})` : robot.name,
    ...COLUMNS.map(([, format, value]) => format(value(robot))),
  ]);
  const [, version] = /urdf-usd-converter==(\S+)/.exec(readFileSync(REQUIREMENTS, 'utf8'));
  return [
    '## URDF to USD',
    `The peer is urdf-usd-converter ${version}. Both write into an empty folder. ` +
      'The floor is a Node process that only reads and hashes the same files.',
    table(
      ['robot', ...COLUMNS.map(([title]) => title)],
      [...rows, meanRow('both convert', converted), meanRow('both keep every mesh', whole)],
    ),
  ].join('\n\n');
}
