import { on } from 'node:events';
import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { setImmediate } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { packageFile } from '../../support/package-file.js';
import type { Baked, BakeTask } from './task.js';
import type { WorkerMessage } from './worker.js';

const WORKER = packageFile('dist/chunks/bake-worker.js');
const MOST_WORKERS = 8;
// In rough milliseconds: below this, starting and warming workers costs more than it saves.
const SMALL_JOB = 500;

export interface PoolOptions<Task> {
  signal?: AbortSignal;
  /** 0 is the main thread. By default it suits the tasks and the machine. */
  workers?: number;
  /** The most workers, where their number is left open. With 1, the caller's own thread is that one. */
  threads?: number;
  onProgress: (task: Task, share: number) => void;
  onResult: (task: Task, baked: Baked) => Promise<void>;
}

function costOf({ mesh, recipe: { approximation } }: BakeTask): number {
  const fixed = approximation === 'convexDecomposition' ? 1000 : approximation.startsWith('bounding') ? 50 : 10;
  return fixed + mesh.positions.length / 2000;
}

function workersFor(tasks: readonly BakeTask[], threads = Infinity): number {
  if (threads === 1) return 0;
  // A program that bundles simkiln anew may have left the worker behind.
  if (tasks.reduce((sum, task) => sum + costOf(task), 0) < SMALL_JOB || !existsSync(WORKER)) return 0;
  return Math.min(tasks.length, availableParallelism(), threads, MOST_WORKERS);
}

async function runHere<Task extends BakeTask>(tasks: readonly Task[], options: PoolOptions<Task>): Promise<void> {
  const { compute } = await import('./compute.js');
  for (const task of tasks) {
    await setImmediate();
    options.signal?.throwIfAborted();
    await options.onResult(task, await compute(task, (share) => options.onProgress(task, share)));
  }
}

async function drain<Task extends BakeTask>(worker: Worker, queue: Task[], options: PoolOptions<Task>): Promise<void> {
  for (let task = queue.pop(); task; task = queue.pop()) {
    const messages = on(worker, 'message', { signal: options.signal }) as AsyncIterable<[WorkerMessage]>;
    worker.postMessage({ mesh: task.mesh, recipe: task.recipe } satisfies BakeTask);
    for await (const [message] of messages) {
      if (typeof message === 'number') {
        options.onProgress(task, message);
      } else {
        await options.onResult(task, message);
        break;
      }
    }
  }
}

/** Computes the tasks, in no set order. No thread outlives the call. */
export async function runTasks<Task extends BakeTask>(
  tasks: readonly Task[],
  options: PoolOptions<Task>,
): Promise<void> {
  if (tasks.length === 0) return;
  const { signal, workers: count = workersFor(tasks, options.threads) } = options;
  if (count === 0) return runHere(tasks, options);
  // Taken from the end, so that the longest start first.
  const queue = [...tasks].sort((a, b) => costOf(a) - costOf(b));
  // The caller's flags, such as `--input-type`, may not suit a worker.
  const workers = Array.from({ length: count }, () => new Worker(WORKER, { execArgv: [] }));
  try {
    await Promise.all(workers.map((worker) => drain(worker, queue, options)));
  } catch (error) {
    signal?.throwIfAborted();
    throw error;
  } finally {
    queue.length = 0;
    await Promise.all(workers.map((worker) => worker.terminate()));
  }
}
