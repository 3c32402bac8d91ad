// `simkiln build`: against the peers' commands, with nothing to do, and at ten times the size.
import assert from 'node:assert';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { dirname, join, parse } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { pythonEnvironment, ROOT } from '../../scripts/python-env.js';
import { listAssets } from '../assets.js';
import { REQUIREMENTS } from '../conversion.js';
import { race, rehearse } from '../measure.js';
import { megabytes, milliseconds, ratio, table } from '../table.js';
import { SUITE as MJCF } from './mjcf.js';
import { SUITE as URDF } from './urdf.js';

const NODE = process.execPath;
const JOBS = 2;
// Until then, a file's times do not vouch for it.
const AGING_MS = 3000;

function write(path, content) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
}

const emptying = (folder) => () => rmSync(folder, { recursive: true, force: true });

function building(source, out, summary, flags = []) {
  const command = [NODE, join(ROOT, 'bin', 'run.js'), 'build', source, '--out', out, '--jobs', String(JOBS), ...flags];
  return { command, check: ({ stdout }) => assert.match(stdout, summary) };
}

/** A closed box of 12 triangles, as binary STL. No two seeds give the same. */
function boxMesh(seed) {
  const size = [0.1 + seed / 1e5, 0.2, 0.3];
  const corner = (bits) => size.map((length, axis) => ((bits >> axis) & 1) * length);
  const quads = ['0231', '4576', '0154', '2673', '0462', '1375'].map((digits) => [...digits].map(corner));
  const bytes = Buffer.alloc(84 + 50 * 12);
  bytes.writeUInt32LE(12, 80);
  const triangles = quads.flatMap(([a, b, c, d]) => [a.concat(b, c), a.concat(c, d)]);
  triangles.forEach((values, face) =>
    values.forEach((value, at) => bytes.writeFloatLE(value, 96 + 50 * face + 4 * at)),
  );
  return bytes;
}

/** A ROS package with a chain of three links, each with a mesh of its own. */
function writePackage(folder, seed) {
  const name = `robot_${seed}`;
  const links = [0, 1, 2].map((at) => {
    write(join(folder, name, 'meshes', `link${at}.stl`), boxMesh(3 * seed + at));
    const geometry = `<geometry><mesh filename="package://${name}/meshes/link${at}.stl"/></geometry>`;
    const inertial = '<mass value="1"/><inertia ixx="0.01" iyy="0.01" izz="0.01" ixy="0" ixz="0" iyz="0"/>';
    return `<link name="link${at}"><inertial>${inertial}</inertial><visual>${geometry}</visual><collision>${geometry}</collision></link>`;
  });
  const joints = [1, 2].map(
    (at) =>
      `<joint name="joint${at}" type="continuous"><parent link="link${at - 1}"/><child link="link${at}"/></joint>`,
  );
  write(join(folder, name, 'package.xml'), `<package><name>${name}</name></package>`);
  write(join(folder, name, 'urdf', 'robot.urdf'), `<robot name="${name}">${[...links, ...joints].join('\n')}</robot>`);
}

function againstPeers({ runs, scratch }) {
  console.error('Measuring the robots');
  const program = pythonEnvironment('bench', REQUIREMENTS);
  const [ours, theirs] = ['ours', 'theirs'].map((name) => join(scratch, name));
  const all = [URDF, MJCF].flatMap((suite) =>
    listAssets(suite.format, suite.isFixture).map(({ name, path }) => {
      const folder = `${suite.format}/${name}`;
      const { flags = [] } = suite.inputs(path);
      return {
        path,
        folder,
        command: [program(suite.peer.replaceAll('-', '_')), path, join(theirs, folder), ...flags],
      };
    }),
  );
  const convert = ({ path }) => [NODE, join(ROOT, 'bin', 'run.js'), 'convert', path, ours];
  const robots = all.filter((robot) => rehearse(robot).ok && rehearse({ command: convert(robot) }).ok);
  const [manifest, commands] = ['simkiln.json', 'commands.json'].map((name) => join(scratch, name));
  const assets = robots.map(({ path, folder }) => ({ input: path, outputs: `${folder}/${parse(path).name}.usda` }));
  write(manifest, JSON.stringify({ assets }));
  write(commands, JSON.stringify(robots.map(({ command }) => command)));
  const times = race(
    {
      ours: { ...building(manifest, ours, new RegExp(`: ${robots.length} built`)), prepare: emptying(ours) },
      peers: {
        command: [NODE, join(ROOT, 'bench', 'in-parallel.js'), commands, String(JOBS)],
        prepare: emptying(theirs),
      },
    },
    runs,
  );
  const label = `${robots.length} robots that all convert, of ${all.length}`;
  return [
    [label, times.ours, `the peers, ${JOBS} at a time`, times.peers, `${ratio(times.peers / times.ours)} as fast`],
  ];
}

async function withNothingToDo({ runs, scratch }) {
  console.error('Measuring 1,000 robots');
  const [source, out, store] = ['packages', 'packages-out', 'store'].map((name) => join(scratch, name));
  for (let seed = 0; seed < 1000; seed++) writePackage(source, seed);
  const manifest = join(scratch, 'packages.yaml');
  write(manifest, "source: packages\nassets: ['*/urdf/*.urdf']");
  const cached = / 0 built, 1000 cached,/;
  await sleep(AGING_MS);
  race({ cold: building(manifest, out, / 1000 built/, ['--cache-dir', store]) }, 1);
  await sleep(AGING_MS);
  const { first } = race({ first: building(manifest, out, cached) }, 1);
  const [restored, converted] = ['restored', 'converted'].map((name) => join(scratch, name));
  const node = { command: [NODE, '-e', '0'] };
  // Not in turns with each other: a folder keeps the ledger of its last build only.
  const [asManifest, asFolder, withStore] = [[manifest], [source], [manifest, '--cache-dir', store]].map(
    ([input, ...flags]) => {
      const idle = building(input, out, cached, flags);
      rehearse(idle);
      return race({ idle, node }, 3 * runs);
    },
  );
  const fresh = race(
    {
      restored: {
        ...building(manifest, restored, /1000 from the shared/, ['--cache-dir', store]),
        prepare: emptying(restored),
      },
      converted: { ...building(manifest, converted, / 1000 built/), prepare: emptying(converted) },
    },
    runs,
  );
  const row = (label, { idle, node }) => [label, idle, '`node -e 0`', node, `${ratio(idle / node)} the time`];
  return [
    row('1,000 robots, no change', asManifest),
    row('the same, as a folder with no manifest', asFolder),
    row('the same, with a shared cache, and so without the ledger', withStore),
    row('the first such run, which hashes the outputs (once)', { ...asManifest, idle: first }),
    [
      '1,000 robots from the shared cache',
      fresh.restored,
      'converting them',
      fresh.converted,
      `${ratio(fresh.converted / fresh.restored)} as fast`,
    ],
  ];
}

function atScale({ runs, scratch }) {
  console.error('Measuring 10,000 meshes');
  const [few, many] = [1000, 10_000].map((count) => {
    const [source, out] = ['meshes', 'meshes-out'].map((name) => join(scratch, `${name}-${count}`));
    for (let seed = 0; seed < count; seed++) write(join(source, `box_${seed}.stl`), boxMesh(seed));
    return { ...building(source, out, new RegExp(` ${count} built`), ['--unit', 'm']), prepare: emptying(out) };
  });
  const [small, large] = [few, many].map((contender) => megabytes(rehearse(contender).peakBytes));
  const times = race({ few, many }, runs);
  const label = `10,000 meshes in one folder (largest process ${large} MB)`;
  return [[label, times.many, `1,000 (${small} MB)`, times.few, `${ratio(times.many / times.few)} the time`]];
}

export async function run(options) {
  const rows = [];
  for (const [name, measure] of Object.entries({ peers: againstPeers, idle: withNothingToDo, scale: atScale })) {
    if (name.includes(options.only)) rows.push(...(await measure(options)));
  }
  return [
    '## Build',
    `With --jobs ${JOBS}, on ${availableParallelism()} cores.`,
    table(
      ['build', 'ms', 'against', 'ms', 'ratio'],
      rows.map(([label, time, rival, rivalTime, verdict]) => [
        label,
        milliseconds(time),
        rival,
        milliseconds(rivalTime),
        verdict,
      ]),
    ),
  ].join('\n\n');
}
