// npm run bench -- [SUITE...] [--runs N] [--only TEXT]. Each file in suites/ is a suite. Prints Markdown.
import { existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir, totalmem } from 'node:os';
import { basename, join } from 'node:path';
import { parseArgs } from 'node:util';
import { ROOT } from '../scripts/python-env.js';

function stop(message) {
  console.error(message);
  process.exit(2);
}

function readArguments() {
  const options = { runs: { type: 'string', default: '5' }, only: { type: 'string', default: '' } };
  try {
    return parseArgs({ options, allowPositionals: true });
  } catch (error) {
    return stop(error.message);
  }
}

const { values, positionals } = readArguments();
const suites = readdirSync(new URL('suites', import.meta.url)).map((file) => basename(file, '.js'));
const runs = Number(values.runs);
const unknown = positionals.find((name) => !suites.includes(name));
if (unknown) stop(`There is no suite "${unknown}". The suites are: ${suites.join(', ')}.`);
if (!Number.isInteger(runs) || runs < 1) stop('--runs takes a whole number, 1 or more.');
if (!existsSync(join(ROOT, 'dist'))) stop('There is no build to measure. Run `npm run build` first.');

const memory = `${Math.round(totalmem() / 2 ** 30)} GiB`;
const machine = `${cpus()[0]?.model.trim()}, ${availableParallelism()} cores, ${memory}, ${process.platform}`;
console.log(`${machine}, Node ${process.versions.node}. Interleaved; median of ${runs}.`);

const scratch = mkdtempSync(join(tmpdir(), 'simkiln-bench-'));
try {
  for (const name of positionals.length > 0 ? positionals : suites) {
    const { run } = await import(`./suites/${name}.js`);
    console.log(`\n${await run({ runs, only: values.only, scratch })}`);
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
