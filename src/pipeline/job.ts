import { setImmediate } from 'node:timers/promises';
import type { Field } from '../schemas/field.js';
import type { ReadOptions } from '../schemas/options.js';
import { validate } from '../schemas/validate.js';
import { confinementOf } from '../support/confinement.js';
import { Diagnostics, fail, SimkilnError } from '../support/diagnostics.js';
import { TrackedFiles } from '../support/tracked-files.js';
import { RemoteFiles } from './remote-files.js';

export interface Progress {
  step: 'read' | 'bake' | 'simulate' | 'write';
  /** The absolute path of the file that is next. */
  file: string;
  /** While baking: how many meshes are done, with a fraction for those under way, and how many there are. */
  done?: number;
  total?: number;
}

export interface RunOptions {
  /** Stops the call between files, or while baking. It then rejects with the signal's reason, and has written no output. */
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

/** What the steps of one library call share. */
export class Job {
  readonly diagnostics = new Diagnostics();
  readonly files = new TrackedFiles();
  readonly remote: RemoteFiles;

  constructor(private readonly controls: RunOptions) {
    this.remote = new RemoteFiles(controls.signal);
  }

  get signal(): AbortSignal | undefined {
    return this.controls.signal;
  }

  /** Runs a step that reads, inside the root if there is one, and reports what was kept from it. */
  async confined<T>(options: Pick<ReadOptions, 'root'>, input: string, step: () => Promise<T>): Promise<T> {
    this.files.confinement = confinementOf(options);
    try {
      return await step();
    } finally {
      for (const refusal of this.files.refusals.values()) this.diagnostics.add({ ...refusal, file: input });
    }
  }

  report(progress: Progress): void {
    this.controls.onProgress?.(progress);
  }

  /** Reports progress, and gives an abort the chance to arrive. */
  async checkpoint(progress: Progress): Promise<void> {
    const { signal } = this;
    this.report(progress);
    if (!signal) return;
    await setImmediate();
    signal.throwIfAborted();
  }
}

export function enforceStrict(job: Job, { strict }: { strict?: boolean }): void {
  const count = job.diagnostics.list.filter(({ severity }) => severity === 'warning').length;
  if (!strict || count === 0) return;
  const message = `strict mode allows no warnings, and there ${count === 1 ? 'is 1' : `are ${count}`}`;
  fail('strict', message, undefined, 'Resolve them, or leave out --strict.');
}

/** Runs a library call with its options checked, so that whatever it throws carries every diagnostic so far. */
export async function runJob<Options extends object, Result>(
  fields: Readonly<Record<keyof Options, Field>>,
  { signal, onProgress, ...unchecked }: Options & RunOptions,
  work: (job: Job, options: Options) => Promise<Result>,
): Promise<Result> {
  signal?.throwIfAborted();
  const job = new Job({ signal, onProgress });
  try {
    const options = validate({ type: 'object', fields }, unchecked, job.diagnostics) as Options;
    job.diagnostics.throwIfErrors();
    return await work(job, options);
  } catch (error) {
    job.diagnostics.absorb(error);
    throw new SimkilnError(job.diagnostics.list);
  }
}
