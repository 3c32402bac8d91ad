import { parentPort } from 'node:worker_threads';
import { compute } from './compute.js';
import type { Baked, BakeTask } from './task.js';

/** The share of the task that is done, or its result. */
export type WorkerMessage = number | Baked;

const send = (message: WorkerMessage): void => parentPort?.postMessage(message);

// A rejection ends the worker, and reaches the pool as its error.
parentPort?.on('message', (task: BakeTask) => void compute(task, send).then(send));
