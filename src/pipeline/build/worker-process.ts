import { fork, type ChildProcess } from 'node:child_process';
import type { Progress } from '../job.js';
import { packageFile } from '../../support/package-file.js';
import { encodeTask, failAll, type Outcome, type Task, type WorkerMessage } from './task.js';

const KEPT_OUTPUT = 4096;

function deathOf(task: Task, how: string, lastWords: string): Outcome[] {
  if (/heap out of memory/.test(lastWords)) {
    const hint = 'Give Node more, as with NODE_OPTIONS=--max-old-space-size=8192.';
    return failAll(task, 'worker-failed', 'the worker ran out of memory', hint);
  }
  const cause = /^\w*Error\b.*/m.exec(lastWords)?.[0];
  const hint = 'If the machine was short of memory, lower --jobs. `simkiln convert` on this asset may show more.';
  return failAll(task, 'worker-failed', `the worker ${how}${cause ? `: ${cause}` : ''}`, hint);
}

/**
 * Runs one task at a time. It is a process, since a thread that exhausts the memory takes the whole build with it. One
 * that dies or hangs is replaced for the next task.
 */
export class WorkerProcess {
  private child?: ChildProcess;
  private closed = Promise.resolve();
  private lastWords = '';

  /** `timeout` is in seconds without progress. */
  run(task: Task, onProgress: (progress: Progress) => void, timeout: number): Promise<Outcome[]> {
    const child = (this.child ??= this.start());
    return new Promise((resolve) => {
      const finish = (outcomes: Outcome[]): void => {
        clearTimeout(watchdog);
        child.off('message', onMessage).off('close', onClose).off('error', onError);
        resolve(outcomes);
      };
      const onMessage = (message: WorkerMessage): void => {
        if ('outcomes' in message) return finish(message.outcomes);
        watchdog.refresh();
        onProgress(message.progress);
      };
      const onClose = (code: number | null, signal: string | null): void =>
        finish(deathOf(task, signal ? `was killed by ${signal}` : `exited with code ${code}`, this.lastWords));
      const onError = (error: Error): void => finish(deathOf(task, `could not be started (${error.message})`, ''));
      const watchdog = setTimeout(() => {
        void this.stop();
        const message = `the worker made no progress for ${timeout} s, and was stopped`;
        finish(failAll(task, 'worker-failed', message, 'If the asset is only slow, raise --timeout.'));
      }, timeout * 1000);
      child.on('message', onMessage).on('close', onClose).on('error', onError);
      // If the child is gone, its `close` says so.
      child.send(encodeTask(task), () => undefined);
    });
  }

  stop(): Promise<void> {
    this.child?.kill('SIGKILL');
    this.child = undefined;
    return this.closed;
  }

  private start(): ChildProcess {
    // The caller's flags, such as `--inspect`, may not suit a worker.
    const child = fork(packageFile('bin/worker.js'), { execArgv: [], stdio: ['ignore', 'ignore', 'pipe', 'ipc'] });
    this.lastWords = '';
    child.stderr?.on(
      'data',
      (chunk: Buffer) => (this.lastWords = (this.lastWords + chunk.toString()).slice(-KEPT_OUTPUT)),
    );
    this.closed = new Promise((resolve) => {
      const forget = (): void => {
        if (this.child === child) this.child = undefined;
        resolve();
      };
      child.once('close', forget).on('error', forget);
    });
    return child;
  }
}
