import type { Progress } from '../job.js';
import { runTask } from './run-task.js';
import type { Task, WorkerMessage } from './task.js';

const REPORT_MS = 100;

let reported = 0;

// Nobody waits for this work any more. Every write is atomic, so any moment is a safe one.
const quit = (): boolean => process.kill(process.pid, 'SIGKILL');

function send(message: WorkerMessage): void {
  process.send?.(message, undefined, undefined, (error) => error && quit());
}

function report(progress: Progress): void {
  if (performance.now() - reported < REPORT_MS) return;
  reported = performance.now();
  send({ progress });
}

process.on('disconnect', quit);
process.on('message', (text: string) => {
  void runTask(JSON.parse(text) as Task, report).then((outcomes) => send({ outcomes }));
});
