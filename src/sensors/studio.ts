// A scene with the threads that render it.
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { setImmediate } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import type { Asset } from '../model/asset.js';
import type { SceneState } from '../model/scene-state.js';
import type { Shape } from '../model/shape.js';
import type { Channel } from '../schemas/render-options.js';
import { fail, type Diagnostics } from '../support/diagnostics.js';
import { packageFile } from '../support/package-file.js';
import { blankImages, needsTextures, type Images } from './channels.js';
import { labelsOf, type Labels } from './labels.js';
import { countBands, painterOf, type Job } from './painter.js';
import { buildScene, shapesOf, type Scene } from './scene.js';
import { sharedArray } from './shared.js';
import { Tracer } from './tracer.js';
import { Mounts } from './views.js';

const WORKER = packageFile('dist/chunks/render-worker.js');
const MOST_WORKERS = 16;
/** In rays: below this, starting workers costs more than it saves. */
const SMALL_JOB = 50_000;
const MOST_PIXELS = 2 ** 28;
/** In milliseconds. */
const PULSE = 100;

export interface StudioOptions {
  /** What is seen. The default is the visuals, and the colliders of links that have none. */
  shapes?: 'visuals' | 'colliders';
  /** Patterns of the names of shapes or links, each to its class. Where several match, the last holds. */
  semantics?: Record<string, string>;
  /** 0 renders on the calling thread. The default is one for each core, for all but small images. */
  workers?: number;
}

export type Shot = Omit<Job, 'ids' | 'before' | 'images' | 'progress'> & Partial<Pick<Job, 'before'>>;

export interface Controls {
  signal?: AbortSignal;
  /** Gets the share that is done. */
  onProgress?: (share: number) => void;
}

export class Studio {
  readonly shapes: Shape[];
  readonly labels: Labels;
  readonly mounts: Mounts;
  private readonly scene: Scene;
  private readonly ids: Job['ids'];
  private readonly workers: Worker[] = [];
  private tracer?: Tracer;
  private queue: Promise<unknown> = Promise.resolve();
  private isDisposed = false;

  constructor(
    asset: Asset,
    private readonly channels: readonly Channel[],
    private readonly options: StudioOptions,
    diagnostics: Diagnostics,
  ) {
    this.shapes = shapesOf(asset, options);
    ({ labels: this.labels, ids: this.ids } = labelsOf(asset, this.shapes, options.semantics));
    this.scene = buildScene(asset, this.shapes, needsTextures(channels), diagnostics);
    this.mounts = new Mounts(asset);
  }

  check({ worldCount, bodyPoses, nodes }: SceneState): void {
    const wanted = [7 * this.scene.bodyCount, this.scene.nodeWidth].map((width) => width * worldCount);
    if (
      !Number.isInteger(worldCount) ||
      worldCount < 1 ||
      bodyPoses.length !== wanted[0] ||
      nodes.length !== wanted[1]
    ) {
      const hint = `${worldCount} worlds take ${wanted[0]} numbers in bodyPoses, and ${wanted[1]} in nodes.`;
      fail('invalid-value', 'the state is not one of this asset', undefined, hint);
    }
    if (!bodyPoses.every(Number.isFinite) || !nodes.every(Number.isFinite))
      fail('invalid-value', 'the state has a number that is not finite', undefined, 'Reset the instance that blew up.');
  }

  private jobOf(shot: Shot): Job {
    if (this.isDisposed) fail('usage', 'the camera has been disposed of', undefined, 'Create another.');
    const pixels = shot.width * shot.height * shot.views.length;
    if (pixels > MOST_PIXELS)
      fail('limit-exceeded', `${pixels} pixels are more than ${MOST_PIXELS}`, undefined, 'Render fewer at once.');
    const [images, progress] = [blankImages(this.channels, pixels), sharedArray(Int32Array, 1)];
    return {
      ...shot,
      before: shot.before ?? { state: shot.state, views: shot.views },
      ids: this.ids,
      images,
      progress,
    };
  }

  /** Out of shared memory, which many functions refuse. */
  private taken({ images }: Job): Partial<Images> {
    return Object.fromEntries(this.channels.map((name) => [name, images[name]?.slice()]));
  }

  renderNow(shot: Shot): Partial<Images> {
    const job = this.jobOf(shot);
    painterOf((this.tracer ??= new Tracer(this.scene)), job)();
    return this.taken(job);
  }

  /** Shots take turns. */
  render(shot: Shot, controls: Controls = {}): Promise<Partial<Images>> {
    const images = this.queue.then(async () => {
      const job = this.jobOf(shot);
      const bands = countBands(job);
      const pulse = setInterval(() => {
        if (controls.signal?.aborted) Atomics.store(job.progress, 0, bands);
        else controls.onProgress?.(Math.min(Atomics.load(job.progress, 0) / bands, 1));
      }, PULSE);
      await this.paint(job).finally(() => clearInterval(pulse));
      controls.signal?.throwIfAborted();
      return this.taken(job);
    });
    this.queue = images.catch(() => undefined);
    return images;
  }

  private async paint(job: Job): Promise<void> {
    const { workers, scene } = this;
    const isSmall = job.width * job.height * job.views.length * job.samples ** 2 < SMALL_JOB;
    const wanted = this.options.workers ?? (isSmall ? 0 : Math.min(availableParallelism(), MOST_WORKERS));
    // A program that bundles simkiln anew may have left the worker behind.
    if (wanted === 0 || !existsSync(WORKER)) {
      const paint = painterOf((this.tracer ??= new Tracer(scene)), job);
      while (!paint(performance.now() + PULSE)) await setImmediate();
      return;
    }
    // The caller's flags, such as `--input-type`, may not suit a worker.
    while (workers.length < wanted) workers.push(new Worker(WORKER, { workerData: scene, execArgv: [] }));
    await Promise.all(
      workers.map(async (worker) => {
        worker.postMessage(job);
        await once(worker, 'message');
        // An idle worker keeps no program alive.
        worker.unref();
      }),
    );
  }

  /** Waits for what is being rendered. */
  async dispose(): Promise<void> {
    await this.queue;
    this.isDisposed = true;
    await Promise.all(this.workers.splice(0).map((worker) => worker.terminate()));
  }
}
