import { availableParallelism } from 'node:os';
import type { Progress } from '../job.js';
import { passingFault, type Executor, type Outcome, type Task, type TaskEvents } from './task.js';
import { WorkerProcess } from './worker-process.js';

export const DEFAULT_TIMEOUT = 600;

export interface PoolSettings {
  jobs?: number;
  timeout?: number;
  retries?: number;
  signal?: AbortSignal;
}

/** Worker processes on this machine, started as they are needed. */
export class WorkerPool implements Executor {
  readonly size: number;
  private readonly all: WorkerProcess[] = [];
  private readonly idle: WorkerProcess[] = [];
  private isClosed = false;

  constructor(private readonly settings: PoolSettings) {
    this.size = settings.jobs ?? availableParallelism();
  }

  /** The caller keeps to `size` calls at once. */
  async runOne(task: Task, onProgress: (progress: Progress) => void, timeout: number): Promise<Outcome[]> {
    let worker = this.idle.pop();
    if (!worker) this.all.push((worker = new WorkerProcess()));
    const outcomes = await worker.run(task, onProgress, timeout);
    this.idle.push(worker);
    return outcomes;
  }

  async run(tasks: readonly Task[], { onProgress, onDone }: TaskEvents): Promise<void> {
    const { retries = 0, timeout = DEFAULT_TIMEOUT, signal } = this.settings;
    const lanes = Math.min(this.size, tasks.length);
    // Cores that no task needs go to baking.
    const threads = Math.floor(this.size / lanes);
    const pending = tasks.values();
    const drain = async (): Promise<void> => {
      for (const task of pending) {
        for (let attempt = 0; !this.isClosed; attempt++) {
          const outcomes = await this.runOne({ ...task, threads }, onProgress, timeout);
          signal?.throwIfAborted();
          if (attempt < retries && passingFault(outcomes)) continue;
          onDone(task, outcomes);
          break;
        }
      }
    };
    const stop = (): void => void this.close();
    signal?.throwIfAborted();
    signal?.addEventListener('abort', stop);
    try {
      await Promise.all(Array.from({ length: lanes }, drain));
    } finally {
      signal?.removeEventListener('abort', stop);
    }
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await Promise.all(this.all.map((worker) => worker.stop()));
  }
}
