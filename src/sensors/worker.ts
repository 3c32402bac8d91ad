import { parentPort, workerData } from 'node:worker_threads';
import { painterOf, type Job } from './painter.js';
import type { Scene } from './scene.js';
import { Tracer } from './tracer.js';

const tracer = new Tracer(workerData as Scene);

parentPort?.on('message', (job: Job) => parentPort?.postMessage(painterOf(tracer, job)()));
