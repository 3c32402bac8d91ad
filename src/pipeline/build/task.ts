// What passes between a build and its workers, as JSON.
import type { Config } from '../../schemas/options.js';
import { createDiagnostic, type Diagnostic, type DiagnosticCode } from '../../support/diagnostics.js';
import type { FileRecord } from '../../support/files.js';
import type { Job, Progress } from '../job.js';
import type { Provenance } from '../provenance.js';
import type { BuildOutput } from './result.js';

/** The outputs of one input, which is then read once. */
export interface Task {
  input: string;
  outputs: { output: string; config: Config }[];
  /** Compares with the files on disk, instead of writing. */
  check?: boolean;
  /** Asks for what each output depends on. */
  trace?: boolean;
  /** The most threads that baking may start. */
  threads?: number;
}

export interface Outcome extends Pick<BuildOutput, 'status' | 'restored' | 'seconds' | 'diagnostics'> {
  files: FileRecord[];
  /** What an earlier run wrote and this one did not. */
  leftovers: FileRecord[];
  trace?: Trace;
}

export interface Trace extends Omit<Provenance, 'diagnostics'> {
  /** Whether a stamp will tell the next build that there is nothing to do. */
  isStamped: boolean;
}

export type WorkerMessage = { progress: Progress } | { outcomes: Outcome[] };

export interface TaskEvents {
  onProgress: Job['report'];
  onWaiting: () => void;
  /** One outcome for each output of the task. */
  onDone: (task: Task, outcomes: Outcome[]) => void;
}

/** Gets tasks done, on this machine or on others. */
export interface Executor {
  run(tasks: readonly Task[], events: TaskEvents): Promise<void>;
  close(): Promise<void>;
}

/** JSON has no infinity. Validation reads `inf` as one. */
export function encodeTask(task: Task): string {
  return JSON.stringify(task, (_, value: unknown) => (value === Infinity ? 'inf' : value));
}

export function failure(diagnostics: Diagnostic[], seconds = 0): Outcome {
  return { status: 'failed', restored: false, seconds, diagnostics, files: [], leftovers: [] };
}

export function failAll({ input, outputs }: Task, code: DiagnosticCode, message: string, hint: string): Outcome[] {
  return outputs.map(() => failure([createDiagnostic('error', code, message, { file: input }, hint)]));
}

/** The error of an outcome that may be the machine's fault and not the asset's. */
export function passingFault(outcomes: readonly Outcome[]): Diagnostic | undefined {
  return outcomes
    .flatMap(({ diagnostics }) => diagnostics)
    .find(({ code }) => code === 'worker-failed' || code === 'write-failed');
}
