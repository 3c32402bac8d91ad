import { spawnSync } from 'node:child_process';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

const PROGRAM = `
  const { convert } = await import(${JSON.stringify(pathToFileURL(resolve('dist/index.js')))});
  const reports = [];
  for (const job of JSON.parse(process.argv[1])) {
    const { diagnostics, stack } = await convert(...job).catch((error) => error);
    reports.push(diagnostics?.filter(({ severity }) => severity === 'error') ?? stack);
  }
  console.log(JSON.stringify(reports));`;

/**
 * Converts each `[input, output, options]` in one process that has 1 GB, half of it heap. Returns the errors of each.
 * The heap limit alone would not stop a typed array.
 */
export function errorsUnderMemoryCap(...jobs) {
  const node = [
    process.execPath,
    '--max-old-space-size=512',
    '--input-type=module',
    '-e',
    PROGRAM,
    JSON.stringify(jobs),
  ];
  const { status, signal, stdout, stderr } = spawnSync('sh', ['-c', 'ulimit -d 1000000; exec "$@"', 'sh', ...node], {
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
    timeout: 55_000,
  });
  if (status !== 0) throw new Error(`The conversion ended with ${signal ?? status}:\n${stderr.slice(0, 2000)}`);
  return JSON.parse(stdout);
}
