// The time to a finalised Newton model from .kiln, from our USD and from the URDF.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { convert } from 'simkiln';
import { pythonEnvironment, ROOT } from '../../scripts/python-env.js';
import { listAssets } from '../assets.js';
import { geometricMean, median } from '../measure.js';
import { milliseconds, ratio, table } from '../table.js';

const COLUMNS = [
  ['`.kiln` ms', milliseconds, ({ kiln }) => kiln],
  ['USD ms', milliseconds, ({ usd }) => usd],
  ['URDF ms', milliseconds, ({ urdf }) => urdf],
  ['USD ÷ `.kiln`', ratio, ({ usd, kiln }) => usd / kiln],
  ['URDF ÷ `.kiln`', ratio, ({ urdf, kiln }) => urdf / kiln],
];

async function measure({ name, path }, python, { runs, scratch }) {
  console.error(`Measuring ${name}`);
  const outputs = [];
  for (const file of ['robot.kiln', 'robot.usda'])
    outputs.push((await convert(path, join(scratch, name, file))).output);
  const env = { WARP_CACHE_PATH: join(ROOT, '.venv', 'conformance', 'warp-cache'), ...process.env };
  const printed = execFileSync(python, [join(ROOT, 'bench', 'newton_load.py'), runs, ...outputs, path], {
    encoding: 'utf8',
    env,
  });
  const results = JSON.parse(printed.trim().split('\n').at(-1));
  const notes = ['kiln', 'usd', 'urdf'].flatMap((kind) => {
    if (!results[kind]) return `Newton fails on the ${kind}`;
    // Readers may cut polygons differently, so only a large shortfall is a lost mesh.
    return results[kind].triangles < 0.9 * results.kiln?.triangles ? `Newton drops meshes of the ${kind}` : [];
  });
  const times = Object.entries(results).map(([kind, result]) => [kind, median(result.times)]);
  return { name, notes, ...Object.fromEntries(times) };
}

export async function run(options) {
  const python = pythonEnvironment('conformance', join(ROOT, 'test', 'conformance', 'requirements.txt'))('python');
  const assets = listAssets('urdf', (path) => path.endsWith('.urdf')).filter(({ name }) => name.includes(options.only));
  const robots = [];
  for (const asset of assets) robots.push(await measure(asset, python, options));
  const whole = robots.filter(({ notes }) => notes.length === 0);
  const rows = robots.map((robot) => [
    robot.notes.length > 0 ? `${robot.name} (${robot.notes.join('; ')})` : robot.name,
    ...COLUMNS.map(([, format, value]) => format(value(robot))),
  ]);
  const means = COLUMNS.map(([, format, value]) => format(geometricMean(whole.map(value))));
  return [
    '## To a Newton model',
    'From the path to `finalize()`, on the CPU, with visual meshes, inside one warm Python process.',
    table(
      ['robot', ...COLUMNS.map(([title]) => title)],
      [...rows, [`**geometric mean, all three load whole (${whole.length})**`, ...means]],
    ),
  ].join('\n\n');
}
