import * as Flags from '@oclif/core/flags';
import { serveQueue, type ServeEvents } from '../src/pipeline/build/queue/serve.js';
import { describeOutput } from './shared/build-log.js';
import { parseArguments, type Command } from './shared/command.js';
import { formatDiagnostics } from './shared/diagnostics.js';
import { jobsFlag, numberFlag, queueFlag, reportFlags } from './shared/flags.js';
import { catchInterrupt } from './shared/interrupt.js';
import { printable } from './shared/terminal.js';

const flags = {
  queue: Flags.string({ ...queueFlag, required: true, summary: 'The Redis server that builds put work in.' }),
  jobs: jobsFlag,
  lease: numberFlag({
    helpValue: 'SECONDS',
    summary: 'If this worker is lost, others take over after so long. Default 30.',
  }),
  'idle-exit': numberFlag({ helpValue: 'SECONDS', summary: 'End after so long without work.' }),
  json: reportFlags.json,
};

const say = (line: string): boolean => process.stderr.write(`${line}\n`);

export const command: Command = {
  summary: 'Convert what `simkiln build --queue` hands out, on a shared file system.',
  examples: ['simkiln worker --queue redis://queue.internal:6379 --jobs 16 --idle-exit 300'],
  args: {},
  flags,
  jsonOnFailure: { built: 0, cached: 0, failed: 0 },
  async run(argv) {
    const { flags: given } = await parseArguments(argv, { args: {}, flags });
    const counts = { built: 0, cached: 0, failed: 0 };
    let lastTrouble = '';
    const events: ServeEvents = {
      onReady: (address, jobs) => say(`Taking work from ${printable(address)}, ${jobs} at a time`),
      onTrouble: (message) => {
        if (message !== lastTrouble) say(`The queue is in trouble, and will be tried again: ${printable(message)}`);
        lastTrouble = message;
      },
      onDone: ({ input, outputs }, outcomes) => {
        lastTrouble = '';
        for (const [index, outcome] of outcomes.entries()) {
          if (outcome.status !== 'stale') counts[outcome.status]++;
          say(describeOutput({ ...outcome, input, output: outputs[index].output }));
          process.stderr.write(
            formatDiagnostics(
              outcome.diagnostics.filter(({ severity }) => severity === 'error'),
              false,
            ),
          );
        }
      },
    };
    const settings = { jobs: given.jobs, lease: given.lease, idleExit: given['idle-exit'] };
    await serveQueue(given.queue, settings, events, catchInterrupt().signal);
    return {
      json: counts,
      text: `${counts.built} built, ${counts.cached} cached, ${counts.failed} failed`,
      diagnostics: [],
    };
  },
};
