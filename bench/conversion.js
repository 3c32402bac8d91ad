// Converting one format to USD, beside a peer that takes an input file and an output folder.
import assert from 'node:assert';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { pythonEnvironment, ROOT } from '../scripts/python-env.js';
import { listAssets } from './assets.js';
import { folderBytes, geometricMean, race, rehearse } from './measure.js';
import { kilobytes, megabytes, milliseconds, ratio, table } from './table.js';

export const REQUIREMENTS = join(ROOT, 'bench', 'requirements.txt');
const NODE = process.execPath;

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

function contendersFor(path, { inputs, peerProgram }, scratch) {
  const { files, flags = [] } = inputs(path);
  const cold = (name) => {
    const folder = join(scratch, name);
    return { folder, prepare: () => rmSync(folder, { recursive: true, force: true }) };
  };
  const expectCached = (cached) => (result) => assert.equal(JSON.parse(result.stdout).cached, cached);
  const [ours, peer] = [cold('simkiln'), cold('peer')];
  const command = [NODE, join(ROOT, 'bin', 'run.js'), 'convert', path, ours.folder, '--json', ...flags];
  return {
    ours: { ...ours, command, check: expectCached(false) },
    peer: { ...peer, command: [peerProgram, path, peer.folder, ...flags] },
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

function measureRobot({ name, path }, suite, { runs, scratch }) {
  console.error(`Measuring ${name}`);
  const contenders = contendersFor(path, suite, scratch);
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
  } else if (suite.peerLostAShape.test(peer.stdout + peer.stderr)) {
    notes.push('peer drops shapes');
  }
  return { name, notes, ours, peer, times: race(contenders, runs) };
}

function meanRow(label, robots) {
  const means = COLUMNS.map(([, format, value]) => format(geometricMean(robots.map(value))));
  return [`**geometric mean, ${label} (${robots.length})**`, ...means];
}

/**
 * A Markdown section. `suite.peer` is the peer's package name, `suite.peerLostAShape` matches what it prints when it
 * drops one, and `suite.inputs(path)` gives an asset's `files` and any `flags` that both converters need.
 */
export function compareConversions(suite, options) {
  const peerProgram = pythonEnvironment('bench', REQUIREMENTS)(suite.peer.replaceAll('-', '_'));
  const robots = listAssets(suite.format, suite.isFixture)
    .filter(({ name }) => name.includes(options.only))
    .map((asset) => measureRobot(asset, { ...suite, peerProgram }, options));
  const converted = robots.filter(({ ours, peer }) => ours.ok && peer.ok);
  const whole = converted.filter(({ notes }) => notes.length === 0);
  const rows = robots.map((robot) => [
    robot.notes.length > 0 ? `${robot.name} (${robot.notes.join('; ')})` : robot.name,
    ...COLUMNS.map(([, format, value]) => format(value(robot))),
  ]);
  const [, version] = new RegExp(`^${suite.peer}==(\\S+)`, 'm').exec(readFileSync(REQUIREMENTS, 'utf8'));
  return [
    `## ${suite.format.toUpperCase()} to USD`,
    `The peer is ${suite.peer} ${version}. Both write into an empty folder. ` +
      'The floor is a Node process that only reads and hashes the same files.',
    table(
      ['robot', ...COLUMNS.map(([title]) => title)],
      [...rows, meanRow('both convert', converted), meanRow('both keep every shape', whole)],
    ),
  ].join('\n\n');
}
