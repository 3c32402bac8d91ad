import type { Asset } from '../../model/asset.js';
import { CONFIG_FIELDS, type Config } from '../../schemas/options.js';
import { diagnosticsOf } from '../../support/diagnostics.js';
import { confirm } from '../../support/files.js';
import { TrackedFiles } from '../../support/tracked-files.js';
import { Job, runJob, type Progress } from '../job.js';
import { loadAsset, readingOf } from '../load.js';
import { convertInMemory, produce, provenanceOf, type ProduceControls } from '../produce.js';
import { recordsOf } from '../publish.js';
import type { Target } from '../recipe.js';
import { failure, type Outcome, type Task, type Trace } from './task.js';

/** Reads an input once for all the outputs that read it alike. */
function sharedLoader(onProgress: (progress: Progress) => void): ProduceControls['load'] {
  let last: { key: string; reader: Job; asset: Promise<Asset> } | undefined;
  return async (job, input, config) => {
    if (config.allowRemote) return loadAsset(job, input, config);
    const key = readingOf(config);
    if (last?.key !== key) {
      const reader = new Job({ onProgress });
      last = { key, reader, asset: loadAsset(reader, input, config) };
    }
    const { reader, asset } = last;
    try {
      return await asset;
    } finally {
      job.files.inherit(reader.files);
      job.diagnostics.inherit(reader.diagnostics);
    }
  };
}

async function compareWithDisk(job: Job, target: Target, config: Config, controls: ProduceControls): Promise<Outcome> {
  const records = recordsOf(target.output, await convertInMemory(job, target, config, { ...controls, readOnly: true }));
  const isSame = records.every((record) => confirm(record));
  return { ...failure(job.diagnostics.list), status: isSame ? 'cached' : 'stale', files: isSame ? records : [] };
}

async function write(job: Job, target: Target, config: Config, controls: ProduceControls): Promise<Outcome> {
  const { stamp, leftovers, origin, diagnostics } = await produce(job, target, config, controls);
  return {
    status: origin === 'conversion' ? 'built' : 'cached',
    restored: origin === 'shared cache',
    seconds: 0,
    diagnostics,
    files: stamp.outputs,
    leftovers,
    trace: { inputs: stamp.inputs, lookups: stamp.lookups, isStamped: stamp.key !== '' },
  };
}

function traceOf(job: Job | undefined, input: string): Trace {
  const { inputs, lookups } = provenanceOf(job ?? new Job({}));
  // An input that is missing has no record.
  const probe = new TrackedFiles();
  probe.isFile(input);
  return { inputs, lookups: [...lookups, ...probe.lookups.values()], isStamped: false };
}

/** Never rejects: whatever goes wrong is the outcome of one output. */
export async function runTask(task: Task, onProgress: (progress: Progress) => void): Promise<Outcome[]> {
  const { input, threads } = task;
  const controls = { threads, load: sharedLoader(onProgress) };
  const outcomes: Outcome[] = [];
  for (const { output, config } of task.outputs) {
    const start = performance.now();
    let current: Job | undefined;
    const outcome = await runJob<Config, Outcome>(CONFIG_FIELDS, { ...config, onProgress }, (job, checked) => {
      current = job;
      return (task.check ? compareWithDisk : write)(job, { input, output }, checked, controls);
    }).catch((error: unknown) => failure(diagnosticsOf(error, { file: input })));
    const trace = task.trace ? (outcome.trace ?? traceOf(current, input)) : undefined;
    outcomes.push({ ...outcome, trace, seconds: Math.round(performance.now() - start) / 1000 });
  }
  return outcomes;
}
