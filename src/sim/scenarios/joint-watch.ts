import { limitsOf, positionOf } from '../joint-state.js';
import type { Freedom } from '../rig.js';
import type { Worlds } from '../worlds.js';
import { isSlide, toleranceOf, type JointReport, type Tolerances } from './report.js';

/** In seconds. MuJoCo's limits and contacts are soft, so an impact passes them for a moment. */
export const LASTING = 0.25;
/** In steps: a joint that swings to and fro this fast follows the time step, and no physics. */
const SHORTEST_HALF_PERIOD = 8;
/** In rad/s and m/s. A smaller change of speed in one step is the solver's noise. */
const NOISE = { turn: 0.5, slide: 0.05 };

/** What one degree of freedom does, step by step. */
export class JointWatch {
  readonly report: JointReport;
  /** The furthest that it has stayed beyond a limit. */
  overrun = 0;
  /** The greatest speed at which it has shaken. */
  shaking = 0;
  private readonly limits: [number, number];
  private readonly tolerance: number;
  private readonly noise: number;
  private readonly window: number;
  private stepsBeyond = 0;
  private swings = { steps: 0, reversals: 0, squares: 0, last: 0 };

  constructor(
    worlds: Worlds,
    readonly freedom: Freedom,
    tolerances: Tolerances,
  ) {
    this.report = { name: freedom.name, error: null, limitViolation: 0, range: [Infinity, -Infinity] };
    this.limits = limitsOf(worlds, 0, freedom);
    this.tolerance = toleranceOf(freedom, tolerances);
    this.noise = NOISE[isSlide(freedom) ? 'slide' : 'turn'];
    this.window = Math.max(Math.round(LASTING / worlds.engine.option.timestep), 5 * SHORTEST_HALF_PERIOD);
  }

  observe(qpos: Float64Array, qvel: Float64Array): void {
    const { report, swings, freedom } = this;
    const [position, velocity] = [positionOf(qpos, freedom), qvel[freedom.dof]];
    report.range[0] = Math.min(report.range[0], position);
    report.range[1] = Math.max(report.range[1], position);

    const excess = Math.max(this.limits[0] - position, position - this.limits[1]);
    report.limitViolation = Math.max(report.limitViolation, excess);
    this.stepsBeyond = excess > this.tolerance ? this.stepsBeyond + 1 : 0;
    if (this.stepsBeyond >= this.window) this.overrun = Math.max(this.overrun, excess);

    swings.reversals += Number(velocity * swings.last < 0 && Math.abs(velocity - swings.last) > this.noise);
    swings.squares += velocity ** 2;
    swings.last = velocity;
    if (++swings.steps < this.window) return;
    const speed = Math.sqrt(swings.squares / swings.steps);
    if (swings.reversals * SHORTEST_HALF_PERIOD > swings.steps) this.shaking = Math.max(this.shaking, speed);
    this.swings = { steps: 0, reversals: 0, squares: 0, last: velocity };
  }
}
