// Filling a mesh with tetrahedra, beside fTetWild.
import assert from 'node:assert';
import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { pythonEnvironment, ROOT } from '../../scripts/python-env.js';
import { listConcaveMeshes } from '../assets.js';
import { race } from '../measure.js';
import { ratio, table } from '../table.js';

const REQUIREMENTS = join(ROOT, 'bench', 'requirements.txt');

const volumeError = (side) => (row) => (100 * (row[side].volume / row.volume - 1)).toFixed(1);

const COLUMNS = [
  ['simkiln s', ({ seconds }) => seconds.toFixed(2)],
  ['pytetwild s', ({ peer }) => peer.seconds.toFixed(2)],
  ['speed-up', ({ seconds, peer }) => ratio(peer.seconds / seconds)],
  ['simkiln tets', ({ ours }) => String(ours.tets)],
  ['pytetwild tets', ({ peer }) => String(peer.tets)],
  ['simkiln least angle', ({ ours }) => ours.angle.toFixed(1)],
  ['pytetwild least angle', ({ peer }) => peer.angle.toFixed(1)],
  ['simkiln volume %', volumeError('ours')],
  ['pytetwild volume %', volumeError('peer')],
];

function measureMesh({ name, path }, python, { runs, scratch }) {
  console.error(`Measuring ${name}`);
  const folder = join(scratch, 'tets');
  const output = join(folder, 'filled.msh');
  const flags = ['--deformable', 'volume', '--unit', 'm', '--up-axis', 'z', '--json'];
  const ours = {
    command: [process.execPath, join(ROOT, 'bin', 'run.js'), 'convert', path, output, ...flags],
    prepare: () => rmSync(folder, { recursive: true, force: true }),
    check: ({ stdout }) => assert.equal(JSON.parse(stdout).cached, false),
  };
  const seconds = race({ ours }, runs).ours / 1000;
  // fTetWild leaves files where it runs.
  const report = execFileSync(python, [join(ROOT, 'bench', 'tets', 'peer.py'), path, output], { cwd: folder });
  return { name, seconds, ...JSON.parse(String(report).trim().split('\n').at(-1)) };
}

export function run(options) {
  const python = pythonEnvironment('bench', REQUIREMENTS)('python');
  const rows = listConcaveMeshes()
    .filter(({ name }) => name.includes(options.only))
    .map((mesh) => measureMesh(mesh, python, options));
  const [, version] = /^pytetwild==(\S+)/m.exec(readFileSync(REQUIREMENTS, 'utf8'));
  return [
    '## Tetrahedra',
    `The peer is pytetwild ${version} on all cores, with an envelope and an edge length that aim at our element count. ` +
      'Its time is that of one meshing call, without starting Python or reading the mesh. ' +
      'simkiln is the whole of `convert MESH OUT.msh --deformable volume`, into an empty folder. ' +
      "Angles are dihedral, in degrees. Volumes are the error against the mesh's.",
    table(
      ['mesh', ...COLUMNS.map(([title]) => title)],
      rows.map((row) => [row.name, ...COLUMNS.map(([, cell]) => cell(row))]),
    ),
  ].join('\n\n');
}
