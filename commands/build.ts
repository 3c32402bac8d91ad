import { resolve } from 'node:path';
import * as Args from '@oclif/core/args';
import * as Flags from '@oclif/core/flags';
import type { InferredFlags } from '@oclif/core/interfaces';
import { writeAtomically } from '../src/pipeline/atomic-write.js';
import { build, type BuildOptions } from '../src/pipeline/build/build.js';
import type { BuildResult } from '../src/pipeline/build/result.js';
import { Diagnostics, fail } from '../src/support/diagnostics.js';
import { systemReason } from '../src/support/files.js';
import { BuildLog, describeResult } from './shared/build-log.js';
import { parseArguments, type Command, type Outcome } from './shared/command.js';
import { conversionConfigFrom, conversionFlags } from './shared/conversion-flags.js';
import { formatDiagnostics } from './shared/diagnostics.js';
import { jobsFlag, numberFlag, queueFlag, repeatable, reportFlags } from './shared/flags.js';
import { catchInterrupt } from './shared/interrupt.js';
import { withParticlePreset } from './shared/particle-flags.js';
import { plural, printable, printableJson, shortPath, showStatus } from './shared/terminal.js';

const args = {
  manifest: Args.string({ ignoreStdin: true, description: 'A manifest, or a folder of assets. Default simkiln.yaml.' }),
};

const shardFlag = Flags.custom<{ index: number; count: number }>({
  parse: (text) => {
    const [index, count] = /^(\d+)\/(\d+)$/.exec(text)?.slice(1).map(Number) ?? [0, 0];
    if (index >= 1) return Promise.resolve({ index, count });
    return Promise.reject(new Error(`"${text}" is no shard: write 1/4, 2/4 and so on, counting from 1`));
  },
});

const flags = {
  out: Flags.string({ char: 'o', helpValue: 'FOLDER', summary: 'The folder of all outputs. Default out.' }),
  output: Flags.string({
    ...repeatable,
    helpValue: 'TEMPLATE',
    summary: 'What to make of each asset, as {dir}/{stem}.kiln.',
  }),
  exclude: Flags.string({ ...repeatable, helpValue: 'GLOB', summary: 'Inputs to leave out.' }),
  jobs: jobsFlag,
  check: Flags.boolean({ summary: 'Write nothing, and fail if an output is stale.' }),
  explain: Flags.boolean({ summary: 'Say which file or option caused each rebuild.' }),
  watch: Flags.boolean({ char: 'w', exclusive: ['check'], summary: 'Build again whenever something changes.' }),
  shard: shardFlag({ helpValue: 'I/N', summary: 'Build only part I of N, counted from 1.' }),
  queue: Flags.string({ ...queueFlag, summary: 'Hand the work to `simkiln worker` processes.' }),
  timeout: numberFlag({
    helpValue: 'SECONDS',
    summary: 'Stop a worker that makes no progress for so long. Default 600.',
  }),
  retries: numberFlag({ helpValue: 'N', summary: 'Further tries after a worker fails. Default 0, or 2 with --queue.' }),
  junit: Flags.string({ helpValue: 'FILE', summary: 'Write a JUnit report.' }),
  format: Flags.option({ options: ['text', 'github'] as const })({
    exclusive: ['json'],
    summary: 'With github, annotations and step outputs too.',
  }),
  ...conversionFlags,
  ...reportFlags,
};

type Given = InferredFlags<typeof flags>;

async function writeJunit(path: string, result: BuildResult, seconds: number): Promise<void> {
  const { formatJunit } = await import('./shared/junit.js');
  try {
    writeAtomically(resolve(path), Buffer.from(formatJunit(result, seconds)));
  } catch (error) {
    fail(
      'write-failed',
      `the report cannot be written: ${systemReason(error)}`,
      { file: resolve(path) },
      'Check --junit.',
    );
  }
}

/** Prints what the outputs had to say. An asset's fault is never one of usage, so it stays out of the outcome. */
async function conclude(result: BuildResult, given: Given, log: BuildLog, seconds: number): Promise<Outcome> {
  const { diagnostics, ...json } = result;
  const found = new Diagnostics();
  for (const output of result.outputs) for (const diagnostic of output.diagnostics) found.add(diagnostic);
  showStatus('');
  process.stderr.write(formatDiagnostics(found.list, given.verbose));
  if (result.parts.length > 0) {
    const note = `${plural(result.parts.length, 'file')} taken as parts of assets, and not converted on their own`;
    log.print(
      given.verbose
        ? [`${note}:`, ...result.parts.map((part) => `  ${printable(shortPath(part))}`)]
        : [`${note}; --verbose lists them`],
    );
  }
  if (given.junit !== undefined) await writeJunit(given.junit, result, seconds);
  const summary = describeResult(result, given.check, seconds);
  const annotations =
    given.format === 'github' ? (await import('./shared/build-github.js')).tellGitHub(result, found.list) : '';
  return {
    json,
    text: annotations ? `${annotations}\n${summary}` : summary,
    diagnostics,
    failed: result.failed + result.stale > 0,
  };
}

async function watch(source: string | undefined, options: BuildOptions, given: Given, log: BuildLog): Promise<void> {
  const { watchBuild } = await import('../src/pipeline/build/watch.js');
  let isFirst = true;
  for await (const result of watchBuild(source, options)) {
    const seconds = result.outputs.reduce((sum, output) => sum + output.seconds, 0);
    // What is still up to date has had its say.
    const news = result.outputs.map((output) =>
      isFirst || output.status !== 'cached' ? output : { ...output, diagnostics: [] },
    );
    const { text } = await conclude(
      { ...result, outputs: news, parts: isFirst ? result.parts : [] },
      given,
      log,
      seconds,
    );
    process.stderr.write(formatDiagnostics(result.diagnostics, given.verbose));
    if (given.json || result.outputs.length > 0)
      process.stdout.write(`${given.json ? printableJson(result, 0) : text}\n`);
    log.print(['Watching for changes. Ctrl-C stops.']);
    isFirst = false;
  }
}

export const command: Command = {
  summary: 'Convert every asset of a manifest or a folder that is not up to date.',
  examples: [
    'simkiln build',
    'simkiln build robots --out build --fix-base --explain',
    'simkiln build --cache-dir ~/.cache/simkiln --shard 2/4 --junit report.xml',
    'simkiln build --check',
  ],
  args,
  flags,
  jsonOnFailure: { built: 0, cached: 0, stale: 0, failed: 0, outputs: [], parts: [] },
  async run(argv) {
    const notes = new Diagnostics();
    const { args: paths, flags: given } = await parseArguments(withParticlePreset(argv), { args, flags });
    const { out, output: outputs, exclude, jobs, check, shard, queue, timeout, retries } = given;
    const [log, { signal, exitCode }] = [new BuildLog(given), catchInterrupt()];
    const settings = { out, outputs, exclude, jobs, check, shard, queue: queue || undefined, timeout, retries };
    const options = { ...(await conversionConfigFrom(given, notes)), ...settings, signal, onProgress: log.onProgress };
    if (given.watch) {
      process.stderr.write(formatDiagnostics(notes.list, given.verbose));
      await watch(paths.manifest, options, given, log);
      return { text: '', diagnostics: [] };
    }
    try {
      const outcome = await conclude(await build(paths.manifest, options), given, log, process.uptime());
      return { ...outcome, diagnostics: [...notes.list, ...outcome.diagnostics] };
    } catch (error) {
      if (!signal.aborted) throw error;
      log.print(['Stopped. The next build goes on from here.']);
      return { text: '', diagnostics: [], exitCode: exitCode() };
    }
  },
};
