import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Job } from 'bullmq';
import { BUILD_FIELDS } from '../../../schemas/build-options.js';
import { runJob } from '../../job.js';
import { WorkerPool } from '../pool.js';
import { passingFault, type Outcome, type Task } from '../task.js';
import { openConnection, QUEUE_NAME } from './connection.js';
import type { QueuedTask } from './dispatcher.js';

export interface ServeSettings {
  /** How many assets are converted at once. The default is one for each core. */
  jobs?: number;
  /** Seconds of silence after which this worker's assets go to another. Default 30. */
  lease?: number;
  /** Seconds without work after which it ends. By default it never does. */
  idleExit?: number;
}

export interface ServeEvents {
  onReady: (address: string, jobs: number) => void;
  onDone: (task: Task, outcomes: Outcome[]) => void;
  /** A break in the connection, which is waited out. */
  onTrouble: (message: string) => void;
}

const seconds = { type: 'number', min: 1, max: 604_800, unit: 's' } as const;
const SERVE_FIELDS = { jobs: BUILD_FIELDS.jobs, lease: seconds, idleExit: seconds };
const DEFAULT_LEASE = 30;
const FAREWELL_MS = 3000;

async function serve(url: string, settings: ServeSettings, events: ServeEvents, signal: AbortSignal): Promise<void> {
  const { bullmq, connection, shown } = await openConnection(url);
  const pool = new WorkerPool({ jobs: settings.jobs });
  const idle = new AbortController();
  const stop = AbortSignal.any([signal, idle.signal]);
  let active = 0;
  const idleTimer =
    settings.idleExit === undefined
      ? undefined
      : setTimeout(() => active === 0 && idle.abort(), settings.idleExit * 1000);

  const work = async (job: Job<QueuedTask, Outcome[]>, token?: string): Promise<Outcome[]> => {
    const triesLeft = (job.opts.attempts ?? 1) - job.attemptsMade - job.stalledCounter;
    if (triesLeft < 1) throw new bullmq.UnrecoverableError('each worker that took it was lost');
    const task = JSON.parse(job.data.task) as Task;
    active++;
    const threads = Math.floor(pool.size / active);
    const outcomes = stop.aborted ? [] : await pool.runOne({ ...task, threads }, () => undefined, job.data.timeout);
    active--;
    idleTimer?.refresh();
    if (stop.aborted) {
      await job.moveToWait(token);
      throw new bullmq.WaitingError();
    }
    events.onDone(task, outcomes);
    const fault = passingFault(outcomes);
    if (fault && triesLeft > 1) throw new Error(fault.message);
    return outcomes;
  };

  // Conversions run in other processes, so nothing keeps this one from renewing its leases.
  const lease = (settings.lease ?? DEFAULT_LEASE) * 1000;
  const options = {
    connection,
    concurrency: pool.size,
    lockDuration: lease,
    stalledInterval: lease,
    maxStalledCount: 100,
  };
  const worker = new bullmq.Worker(QUEUE_NAME, work, options).on('error', (error) => events.onTrouble(error.message));
  worker.once('ready', () => events.onReady(shown, pool.size));
  if (!stop.aborted) await once(stop, 'abort');

  clearTimeout(idleTimer);
  await pool.close();
  const patiently = (step: Promise<unknown>): Promise<unknown> =>
    Promise.race([step, sleep(FAREWELL_MS, undefined, { ref: false })]);
  await patiently(worker.close());
  await patiently(worker.disconnect().catch(() => undefined));
}

/** Converts what builds put in the queue, until `signal` aborts. Unfinished assets then go back to the queue. */
export function serveQueue(
  url: string,
  settings: ServeSettings,
  events: ServeEvents,
  signal: AbortSignal,
): Promise<void> {
  return runJob(SERVE_FIELDS, settings, (_, checked) => serve(url, checked, events, signal));
}
