import { cpSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { FORMATS, makeCase } from './cases.js';
import { Sandbox } from './sandbox.js';
import { laySeeds } from './seeds.js';

const temporary = (prefix) => realpathSync(mkdtempSync(join(tmpdir(), prefix)));

/**
 * Runs the cases `seed`, `seed + 1`, … of each format, until there have been `cases` of each or `seconds` have passed.
 * Returns the counts of each format and the failures by kind. The first of a kind is saved, with the files around it.
 */
export async function fuzz({
  formats = Object.keys(FORMATS),
  seed,
  cases = Infinity,
  seconds = Infinity,
  jobs = 1,
  onFailure,
}) {
  const scratch = temporary('simkiln-fuzz-');
  const counts = Object.fromEntries(formats.map((format) => [format, { cases: 0, converted: 0, failed: 0 }]));
  const failures = new Map();
  let saved;
  let next = 0;

  function record(format, number, folder, { file, input, extension, options }, { kind, detail }) {
    // These have no stack to tell them apart.
    const key = /^(hang|death)/.test(kind) ? `${kind} in ${format}` : kind;
    if (!failures.has(key)) {
      const copy = join((saved ??= temporary('simkiln-findings-')), `${format}-${number}`);
      cpSync(folder, copy, { recursive: true });
      const paths = { mutant: join(copy, file), input: join(copy, input) };
      failures.set(key, { kind: key, detail, format, seed: number, ...paths, extension, options, count: 0 });
      onFailure?.(failures.get(key));
    }
    failures.get(key).count++;
    counts[format].failed++;
  }

  async function work(job, paths, deadline) {
    const [folder, out] = ['in', 'out'].map((name) => join(scratch, String(job), name));
    cpSync(join(scratch, 'seeds'), folder, { recursive: true });
    const sandbox = new Sandbox();
    try {
      while (next < cases * formats.length && performance.now() < deadline) {
        const [format, number] = [formats[next % formats.length], seed + Math.floor(next++ / formats.length)];
        const made = makeCase(folder, paths, format, number);
        writeFileSync(join(folder, made.file), made.mutant);
        const verdict = await sandbox.run({
          input: join(folder, made.input),
          output: join(out, `out.${made.extension}`),
          options: made.options,
        });
        counts[format].cases++;
        if (verdict.converted) counts[format].converted++;
        if (verdict.kind) record(format, number, folder, made, verdict);
        writeFileSync(join(folder, made.file), made.original);
        rmSync(out, { recursive: true, force: true });
      }
    } finally {
      await sandbox.close();
    }
  }

  try {
    const paths = await laySeeds(join(scratch, 'seeds'));
    const deadline = performance.now() + seconds * 1000;
    await Promise.all(Array.from({ length: jobs }, (_, job) => work(job, paths, deadline)));
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
  return { counts, failures: [...failures.values()] };
}
