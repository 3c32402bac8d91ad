// Fills the images of a job. Threads take its bands of rows in turn, and a pixel is the same whichever takes it.
import { invert, rotate, transformPoint } from '../geometry/pose.js';
import { multiplyEach, vectorAt, type Vec3 } from '../geometry/vector.js';
import { linearToSrgb } from '../model/appearance.js';
import type { SceneState } from '../model/scene-state.js';
import { remember } from '../support/collections.js';
import type { Images } from './channels.js';
import { Shader, type Lighting } from './shader.js';
import { interpolate, Surface } from './surface.js';
import { objectPose, softPositions, type Tracer } from './tracer.js';
import type { Lamp, View } from './views.js';

export interface Job {
  width: number;
  height: number;
  state: SceneState;
  /** For each world, each camera in turn. */
  views: View[];
  /** For each view. */
  lamps: Lamp[][];
  lighting: Lighting;
  /** Along each side of a pixel, for colour. */
  samples: number;
  maxDistance: number;
  /** By object. */
  ids: Record<'shapeId' | 'instanceId' | 'semanticId', Int32Array>;
  /** What motion is measured from. */
  before: { state: SceneState; views: View[] };
  images: Partial<Images>;
  /** The next band. */
  progress: Int32Array;
}

const BAND = 8;
const STEPS = 4096;
const SRGB = Uint8Array.from({ length: STEPS + 1 }, (_, at) => Math.round(255 * linearToSrgb([at / STEPS, 0, 0])[0]));
// The plastic number's inverse and its square, whose multiples spread evenly over the unit square (Roberts, 2018).
const SPREAD = [0.7548776662, 0.569840291];

export const toByte = (linear: number): number => SRGB[linear < 1 ? Math.max(Math.round(linear * STEPS), 0) : STEPS];

export const countBands = ({ height, views }: Job): number => views.length * Math.ceil(height / BAND);

class Painter {
  private readonly surface: Surface;
  private readonly shader: Shader;
  /** Right, up, forward and the position. */
  private readonly frame = new Float64Array(12);
  private readonly sum = new Float64Array(3);
  private readonly softBefore = new Map<number, Float32Array>();
  private world = -1;
  private index = 0;
  private view: View;

  constructor(
    private readonly tracer: Tracer,
    private readonly job: Job,
  ) {
    this.surface = new Surface(tracer);
    this.shader = new Shader(tracer, this.surface, job.lighting);
    this.view = job.views[0];
  }

  band(band: number): void {
    const { width, height, images } = this.job;
    const bands = Math.ceil(height / BAND);
    this.turnTo(Math.floor(band / bands));
    const { color, linearColor, ...measured } = images;
    const [isShaded, isMeasured] = [Boolean(color ?? linearColor), Object.values(measured).some(Boolean)];
    for (let row = (band % bands) * BAND, end = Math.min(row + BAND, height); row < end; row++) {
      for (let column = 0, pixel = (this.index * height + row) * width; column < width; column++, pixel++) {
        if (isMeasured) this.measure(column + 0.5, row + 0.5, pixel);
        if (isShaded) this.shade(column, row, pixel);
      }
    }
  }

  private turnTo(index: number): void {
    const { views, state, lamps } = this.job;
    const world = Math.floor((index * state.worldCount) / views.length);
    if (world !== this.world) {
      this.tracer.place(state, world);
      this.softBefore.clear();
    }
    [this.world, this.index, this.view, this.shader.lamps] = [world, index, views[index], lamps[index]];
    const { position, rotation } = this.view.pose;
    this.frame.set([
      ...rotate(rotation, [1, 0, 0]),
      ...rotate(rotation, [0, 1, 0]),
      ...rotate(rotation, [0, 0, -1]),
      ...position,
    ]);
  }

  /** Through a point of the image, in pixels from its top left. Returns the cosine of its angle to the axis. */
  private aim(column: number, row: number): number {
    const { frame: f, view, job } = this;
    const x = ((2 * column - job.width) / job.height) * view.half;
    const y = (1 - (2 * row) / job.height) * view.half;
    const ox = x * f[0] + y * f[3];
    const oy = x * f[1] + y * f[4];
    const oz = x * f[2] + y * f[5];
    const cosine = view.isOrthographic ? 1 : 1 / Math.sqrt(1 + x * x + y * y);
    if (view.isOrthographic) this.tracer.ray.aim(f[9] + ox, f[10] + oy, f[11] + oz, f[6], f[7], f[8]);
    else this.tracer.ray.aim(f[9], f[10], f[11], (f[6] + ox) * cosine, (f[7] + oy) * cosine, (f[8] + oz) * cosine);
    return cosine;
  }

  private measure(column: number, row: number, pixel: number): void {
    const { tracer, surface, job } = this;
    const { distance, depth, normal, albedo, motion, shapeId, instanceId, semanticId } = job.images;
    const cosine = this.aim(column, row);
    const isMet = tracer.trace(0, job.maxDistance, this.view.culls);
    if (distance) distance[pixel] = isMet ? tracer.hit.distance : -1;
    if (depth) depth[pixel] = isMet ? tracer.hit.distance * cosine : -1;
    if (shapeId) shapeId[pixel] = isMet ? job.ids.shapeId[tracer.object] : -1;
    if (instanceId) instanceId[pixel] = isMet ? job.ids.instanceId[tracer.object] : -1;
    if (semanticId) semanticId[pixel] = isMet ? job.ids.semanticId[tracer.object] : -1;
    if (!isMet || !(normal ?? albedo ?? motion)) return;
    surface.locate();
    normal?.set(surface.normal, 3 * pixel);
    if (motion) {
      const [x, y] = this.seenBefore();
      motion.set([x - column, y - row], 2 * pixel);
    }
    if (!albedo) return;
    surface.dress();
    for (let channel = 0; channel < 3; channel++) albedo[4 * pixel + channel] = toByte(surface.albedo[channel]);
    albedo[4 * pixel + 3] = 255;
  }

  /** Where the point that was met was in the world, at the last render. */
  private pointBefore(): Vec3 {
    const { tracer, world, surface } = this;
    const { state } = this.job.before;
    const object = tracer.objects[tracer.object];
    const { soft, mesh } = object;
    if (!soft || !mesh)
      return transformPoint(
        objectPose(tracer.scene, object, state, world),
        multiplyEach(vectorAt(surface.local, 0), object.scale),
      );
    const values = remember(this.softBefore, tracer.object, () => softPositions(tracer.scene, soft, state, world));
    interpolate(mesh, { values }, 3, tracer.hit, this.sum);
    return vectorAt(this.sum, 0);
  }

  private seenBefore(): [column: number, row: number] {
    const { width, height, before } = this.job;
    const { pose, half, isOrthographic } = before.views[this.index];
    const [x, y, z] = transformPoint(invert(pose), this.pointBefore());
    const factor = height / 2 / half / (isOrthographic ? 1 : Math.max(-z, 1e-6));
    return [width / 2 + x * factor, height / 2 - y * factor];
  }

  private shade(column: number, row: number, pixel: number): void {
    const { shader, sum, job } = this;
    const { samples, images } = job;
    const count = samples * samples;
    // Neighbouring pixels throw different dice, which turns bands into fine grain. The second is Jimenez's noise (2014).
    const start = (column * SPREAD[0] + row * SPREAD[1]) % 1;
    const turn = (52.9829189 * ((0.06711056 * column + 0.00583715 * row) % 1)) % 1;
    sum.fill(0);
    for (let sample = 0; sample < count; sample++) {
      this.aim(column + ((sample % samples) + 0.5) / samples, row + (Math.floor(sample / samples) + 0.5) / samples);
      shader.dice[0] = count > 1 ? (sample + start) / count : 0;
      shader.dice[1] = (sample * 0.618034 + turn) % 1;
      shader.shade(job.maxDistance, this.view.culls);
      for (let channel = 0; channel < 3; channel++) sum[channel] += shader.color[channel] / count;
    }
    images.linearColor?.set(sum, 3 * pixel);
    if (!images.color) return;
    for (let channel = 0; channel < 3; channel++) images.color[4 * pixel + channel] = toByte(sum[channel]);
    images.color[4 * pixel + 3] = 255;
  }
}

/** Paints bands until none is left, or until `deadline` on the clock of `performance`. Returns whether none is left. */
export function painterOf(tracer: Tracer, job: Job): (deadline?: number) => boolean {
  const [painter, bands] = [new Painter(tracer, job), countBands(job)];
  return (deadline = Infinity) => {
    for (let band; (band = Atomics.add(job.progress, 0, 1)) < bands;) {
      painter.band(band);
      if (deadline < Infinity && performance.now() > deadline) return false;
    }
    return true;
  };
}
