// Timing and weighing whole processes.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

const TIME = '/usr/bin/time';
// Extra certificates cost every Node process some 50 ms, which would flatter each ratio to `node -e 0`.
const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function geometricMean(values) {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

export function filesUnder(folder) {
  const paths = readdirSync(folder, { recursive: true }).map((name) => join(folder, name));
  return paths.filter((path) => statSync(path).isFile()).sort();
}

export function folderBytes(folder) {
  return filesUnder(folder).reduce((sum, path) => sum + statSync(path).size, 0);
}

function execute([program, ...args]) {
  const start = performance.now();
  const { status, stdout, stderr, error } = spawnSync(program, args, { env, encoding: 'utf8', maxBuffer: 2 ** 28 });
  if (error) throw error;
  return { ok: status === 0, stdout, stderr, milliseconds: performance.now() - start };
}

/** Runs a contender once, untimed. `peakBytes` is undefined where there is no `time` program. */
export function rehearse({ command, prepare }) {
  prepare?.();
  if (!existsSync(TIME)) return execute(command);
  if (process.platform === 'darwin') {
    const result = execute([TIME, '-l', ...command]);
    return { ...result, peakBytes: Number(/(\d+) +maximum resident set size/.exec(result.stderr)?.[1]) };
  }
  const result = execute([TIME, '-f', 'peak KiB %M', ...command]);
  return { ...result, peakBytes: Number(/peak KiB (\d+)\s*$/.exec(result.stderr)?.[1]) * 1024 };
}

/**
 * Median milliseconds, by name. A contender is `{ command, prepare?, check? }`, of which only the command is timed.
 * They take turns, so that a change in the machine's load reaches all alike.
 */
export function race(contenders, runs) {
  const times = Object.fromEntries(Object.keys(contenders).map((name) => [name, []]));
  for (let round = 0; round < runs; round++) {
    for (const [name, { command, prepare, check }] of Object.entries(contenders)) {
      prepare?.();
      const result = execute(command);
      if (!result.ok) throw new Error(`${command.join(' ')} failed:\n${result.stderr}`);
      check?.(result);
      times[name].push(result.milliseconds);
    }
  }
  return Object.fromEntries(Object.entries(times).map(([name, values]) => [name, median(values)]));
}
