// Lambert's law with a Blinn-Phong highlight, under lamps and a sky that is brighter above.
import { shininessFromRoughness, type Color } from '../model/appearance.js';
import type { Surface } from './surface.js';
import type { Tracer } from './tracer.js';
import type { Lamp } from './views.js';

export interface Lighting {
  /** Linear. */
  background: Color;
  /** The sky's brightness. */
  ambient: number;
  shadows: boolean;
  /** In metres: how far a surface darkens the sky of its neighbours. 0 for not at all. */
  occlusion: number;
  /** The least that a surface reflects, which lets the shape of a black part show. */
  darkest?: number;
  /** A floor that shows nothing but the shadows that fall on it, fading to nothing at `radius`. */
  catcher?: { x: number; y: number; z: number; radius: number };
}

/** Surfaces that are seen through, at the most. */
const LAYERS = 8;
/** Of the distance from the origin and the camera: how far off a surface a new ray starts. */
const BIAS = 2e-5;
/** What a surface that is no metal reflects at its highlight. */
const GLOSS = 0.04;
/** Of the sky: what a metal reflects of it in place of a diffuse colour, and what comes from straight below. */
const [METAL_SKY, GROUND_LIGHT] = [1.5, 0.45];
const CAUGHT = { shadow: 0.22, sky: 0.45 };

export class Shader {
  /** Linear. */
  readonly color = new Float64Array(3);
  lamps: readonly Lamp[] = [];
  /** Two numbers from 0 to 1 for this sample. */
  readonly dice = new Float64Array(2);
  private readonly lit = new Float64Array(3);
  private readonly eye = new Float64Array(6);

  constructor(
    private readonly tracer: Tracer,
    private readonly surface: Surface,
    private readonly lighting: Lighting,
  ) {}

  /** Finds the colour along the tracer's ray, which it leaves changed. */
  shade(far: number, culls: boolean): void {
    const { tracer, surface, color, lit, eye } = this;
    const { ray } = tracer;
    eye[0] = ray.x;
    eye[1] = ray.y;
    eye[2] = ray.z;
    eye[3] = ray.dx;
    eye[4] = ray.dy;
    eye[5] = ray.dz;
    color.fill(0);
    let left = 1;
    for (let layer = 0, near = 0; layer < LAYERS && left > 0 && tracer.trace(near, far, culls); layer++) {
      near = tracer.hit.distance * (1 + BIAS);
      surface.locate();
      surface.dress();
      const share = left * Math.min(surface.opacity, 1);
      if (share > 0) this.light(BIAS * (near + Math.abs(eye[0]) + Math.abs(eye[1]) + Math.abs(eye[2])));
      for (let channel = 0; channel < 3 && share > 0; channel++) color[channel] += share * lit[channel];
      left -= share;
      ray.aim(eye[0], eye[1], eye[2], eye[3], eye[4], eye[5]);
    }
    if (left <= 0) return;
    left *= this.catcherLight();
    for (let channel = 0; channel < 3; channel++) color[channel] += left * this.lighting.background[channel];
  }

  private isOpen(bias: number, dx: number, dy: number, dz: number, far: number): boolean {
    const { point, flat } = this.surface;
    this.tracer.ray.aim(point[0] + bias * flat[0], point[1] + bias * flat[1], point[2] + bias * flat[2], dx, dy, dz);
    // A lamp that is inside its housing shines out of it.
    return !this.tracer.trace(0, far, far < Infinity, true);
  }

  /** Along the normal plus a point on the unit sphere, which favours directions by their cosine. */
  private seesSky(bias: number): number {
    const { dice, lighting, surface } = this;
    if (lighting.occlusion === 0) return 1;
    const { flat } = surface;
    const z = 0.98 * (1 - 2 * dice[0]);
    const x = Math.sqrt(0.98 - z * z) * Math.cos(2 * Math.PI * dice[1]);
    const y = Math.sqrt(0.98 - z * z) * Math.sin(2 * Math.PI * dice[1]);
    let open = 0;
    for (let side = -1; side <= 1; side += 2)
      open += Number(this.isOpen(bias, flat[0] + side * x, flat[1] + side * y, flat[2] + side * z, lighting.occlusion));
    return open / 2;
  }

  private seesLamp({ castsShadow, spread }: Lamp, bias: number, x: number, y: number, z: number, far: number): boolean {
    if (!castsShadow || !this.lighting.shadows) return true;
    const radius = spread * Math.sqrt(this.dice[0]);
    const turn = 2 * Math.PI * this.dice[1];
    return this.isOpen(bias, x + radius * Math.cos(turn), y + radius * Math.sin(turn), z, far);
  }

  private light(bias: number): void {
    const { lit, eye, surface } = this;
    const { point, normal, flat, albedo, emission, metallic } = surface;
    const gradient = GROUND_LIGHT + ((1 - GROUND_LIGHT) * (1 + normal[2])) / 2;
    const sky = this.lighting.ambient * gradient * (1 + (METAL_SKY - 1) * metallic) * (0.3 + 0.7 * this.seesSky(bias));
    const shininess = shininessFromRoughness(Math.max(surface.roughness, 0.25));
    const darkest = this.lighting.darkest ?? 0;
    for (let channel = 0; channel < 3; channel++) {
      albedo[channel] += darkest * (1 - albedo[channel]);
      lit[channel] = emission[channel] + sky * albedo[channel];
    }
    for (const lamp of this.lamps) {
      const { position, direction, cone } = lamp;
      let x = position ? position[0] - point[0] : -direction[0];
      let y = position ? position[1] - point[1] : -direction[1];
      let z = position ? position[2] - point[2] : -direction[2];
      const length = Math.sqrt(x * x + y * y + z * z);
      x /= length;
      y /= length;
      z /= length;
      const cosine = x * normal[0] + y * normal[1] + z * normal[2];
      if (!(cosine > 0) || -(x * direction[0] + y * direction[1] + z * direction[2]) < cone - 1e-12) continue;
      // A facet may face away from a lamp that its smooth normal faces, and would shadow itself.
      const grazing = x * flat[0] + y * flat[1] + z * flat[2] < 0.2 ? 50 : 1;
      if (!this.seesLamp(lamp, grazing * bias, x, y, z, position ? length : Infinity)) continue;
      const halfway = Math.sqrt((x - eye[3]) ** 2 + (y - eye[4]) ** 2 + (z - eye[5]) ** 2);
      const facing = ((x - eye[3]) * normal[0] + (y - eye[4]) * normal[1] + (z - eye[5]) * normal[2]) / halfway;
      const highlight = facing > 0 ? Math.min(shininess / 8, 6) * facing ** shininess : 0;
      for (let channel = 0; channel < 3; channel++) {
        const gloss = GLOSS + (0.3 * albedo[channel] - GLOSS) * metallic;
        lit[channel] += lamp.color[channel] * cosine * (albedo[channel] * (1 - metallic / 2) + gloss * highlight);
      }
    }
  }

  /** The share of the background that shows where the ray meets the catcher. */
  private catcherLight(): number {
    const { eye, surface, lamps } = this;
    const { catcher } = this.lighting;
    if (!catcher || eye[5] >= 0 || eye[2] <= catcher.z) return 1;
    const { point, flat } = surface;
    const distance = (catcher.z - eye[2]) / eye[5];
    for (let axis = 0; axis < 3; axis++) {
      point[axis] = eye[axis] + distance * eye[3 + axis];
      flat[axis] = Number(axis === 2);
    }
    const fade = 1 - ((point[0] - catcher.x) ** 2 + (point[1] - catcher.y) ** 2) / catcher.radius ** 2;
    if (fade <= 0) return 1;
    const bias = -BIAS * distance;
    const [key] = lamps;
    const isLit = this.seesLamp(key, bias, -key.direction[0], -key.direction[1], -key.direction[2], Infinity);
    return 1 - fade * ((isLit ? 0 : CAUGHT.shadow) + CAUGHT.sky * (1 - this.seesSky(bias)));
  }
}
