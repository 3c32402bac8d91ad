import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Queue, QueueEvents } from 'bullmq';
import { createDiagnostic, SimkilnError } from '../../../support/diagnostics.js';
import { DEFAULT_TIMEOUT, type PoolSettings } from '../pool.js';
import { encodeTask, failAll, type Executor, type Outcome, type Task, type TaskEvents } from '../task.js';
import { openConnection, QUEUE_NAME, type Connection } from './connection.js';
import { seenFromHere } from './seen-from-here.js';

export interface QueuedTask {
  task: string;
  timeout: number;
}

const DEFAULT_RETRIES = 2;
// Enough to feed a large cluster, and few enough to look them all up now and then.
const MOST_QUEUED = 2000;
const LOOK_MS = 1000;
const LOOKS_PER_SWEEP = 5;
const FAREWELL_MS = 2000;
// Results that nobody collects, because their build was killed.
const KEPT = { age: 86_400 };

/** Hands tasks to `simkiln worker` processes through BullMQ, and collects what they report. */
export class Dispatcher implements Executor {
  private readonly queue: Queue<QueuedTask, Outcome[]>;
  private readonly events: QueueEvents;
  private readonly queued = new Map<string, Task>();
  /** Jobs that the server may not have yet. */
  private readonly sending = new Set<string>();
  private readonly timeout: number;

  private constructor(
    private readonly link: Connection,
    private readonly settings: PoolSettings,
  ) {
    const { bullmq, connection } = link;
    const attempts = (settings.retries ?? DEFAULT_RETRIES) + 1;
    const backoff = { type: 'exponential', delay: 500 };
    const defaultJobOptions = { attempts, backoff, removeOnComplete: KEPT, removeOnFail: KEPT };
    // A broken connection mends itself, or `run` gives up on it.
    this.queue = new bullmq.Queue<QueuedTask, Outcome[]>(QUEUE_NAME, { connection, defaultJobOptions }).on(
      'error',
      () => undefined,
    );
    this.events = new bullmq.QueueEvents(QUEUE_NAME, { connection }).on('error', () => undefined);
    this.timeout = settings.timeout ?? DEFAULT_TIMEOUT;
  }

  static async connect(url: string, settings: PoolSettings): Promise<Dispatcher> {
    return new Dispatcher(await openConnection(url), settings);
  }

  async run(tasks: readonly Task[], { onDone, onWaiting }: TaskEvents): Promise<void> {
    const { signal } = this.settings;
    signal?.throwIfAborted();
    const backlog = tasks.toReversed();
    const stop = new AbortController();
    let left = tasks.length;
    let lastSign = Date.now();
    const orStop = (step: Promise<unknown>): void => void step.catch((error: unknown) => stop.abort(error));

    const collect = async (id: string): Promise<void> => {
      const outcomes = await this.outcomesOf(id);
      const task = this.queued.get(id);
      if (!task || outcomes === 'pending' || stop.signal.aborted) return;
      this.queued.delete(id);
      if (outcomes === 'lost') backlog.push(task);
      await Promise.all([this.queue.remove(id), this.enqueue(backlog)]);
      if (outcomes === 'lost') return;
      onDone(task, await seenFromHere(task, outcomes));
      if (--left === 0) stop.abort();
    };
    const onEvent = ({ jobId }: { jobId: string }): void => orStop(collect(jobId));
    // Events are lost in a break of the connection, and jobs in a restart of the server.
    const sweep = async (): Promise<void> => {
      for (let look = 1; !stop.signal.aborted; look++) {
        await sleep(LOOK_MS, undefined, { signal: stop.signal });
        if ((await this.queue.getWorkersCount()) > 0) lastSign = Date.now();
        else onWaiting();
        if (look % LOOKS_PER_SWEEP === 0) await Promise.all([...this.queued.keys()].map(collect));
      }
    };
    const watchdog = setInterval(() => {
      if (Date.now() - lastSign > this.timeout * 1000 + LOOK_MS) stop.abort(this.deserted());
    }, LOOK_MS);
    const onAbort = (): void => stop.abort(signal?.reason);

    const stopped = new Promise((resolve) => stop.signal.addEventListener('abort', resolve));
    signal?.addEventListener('abort', onAbort);
    this.events.on('completed', onEvent).on('failed', onEvent);
    orStop(
      this.events
        .waitUntilReady()
        .then(() => this.enqueue(backlog))
        .then(sweep),
    );
    await stopped;
    clearInterval(watchdog);
    signal?.removeEventListener('abort', onAbort);
    this.events.off('completed', onEvent).off('failed', onEvent);
    if (left > 0) throw this.explained(stop.signal.reason);
  }

  /** Takes back what no worker has started. */
  async close(): Promise<void> {
    const withdrawn = Promise.allSettled([...this.queued.keys()].map((id) => this.queue.remove(id)));
    const patiently = (step: Promise<unknown>): Promise<unknown> =>
      Promise.race([step, sleep(FAREWELL_MS, undefined, { ref: false })]);
    await patiently(withdrawn);
    await patiently(Promise.allSettled([this.events.close(), this.queue.close()]));
    await patiently(Promise.allSettled([this.events.disconnect(), this.queue.disconnect()]));
  }

  private async enqueue(backlog: Task[]): Promise<void> {
    const batch = backlog.splice(Math.max(0, backlog.length - (MOST_QUEUED - this.queued.size))).reverse();
    const jobs = batch.map((task) => {
      const jobId = randomUUID();
      this.queued.set(jobId, task);
      return { name: task.input, data: { task: encodeTask(task), timeout: this.timeout }, opts: { jobId } };
    });
    for (const { opts } of jobs) this.sending.add(opts.jobId);
    if (jobs.length > 0) await this.queue.addBulk(jobs);
    for (const { opts } of jobs) this.sending.delete(opts.jobId);
  }

  private async outcomesOf(id: string): Promise<Outcome[] | 'pending' | 'lost'> {
    const [task, isSending] = [this.queued.get(id), this.sending.has(id)];
    if (!task) return 'pending';
    const job = await this.queue.getJob(id);
    if (!job) return isSending ? 'pending' : 'lost';
    if (!job.finishedOn) return 'pending';
    if (Array.isArray(job.returnvalue)) return job.returnvalue;
    const hint = 'See what the workers printed. If they ran out of memory, lower their --jobs.';
    return failAll(task, 'worker-failed', `no worker finished it: ${job.failedReason}`, hint);
  }

  private deserted(): SimkilnError {
    const message = `no worker has been seen at ${this.link.shown} for ${this.timeout} s`;
    const hint = 'Check that the server runs, and start `simkiln worker --queue` of this very version of simkiln.';
    return new SimkilnError([createDiagnostic('error', 'queue-failed', message, undefined, hint)]);
  }

  private explained(reason: unknown): unknown {
    if (!(reason instanceof Error) || reason.name !== 'ReplyError') return reason;
    const message = `the queue at ${this.link.shown} refuses a command: ${reason.message}`;
    return new SimkilnError([
      createDiagnostic('error', 'queue-failed', message, undefined, "Check the server's memory and permissions."),
    ]);
  }
}
