// Each driven joint goes from the start to each end of its range, while the others hold. Robots sweep side by side.
import { norm, subtract, vectorAt } from '../../geometry/vector.js';
import { groupBy } from '../../support/collections.js';
import { controlRange, freedomOf } from '../drives.js';
import { limitsOf, positionOf } from '../joint-state.js';
import type { Robot, Stage } from '../stage.js';
import { lift } from './falling.js';
import { inUnits, isSlide, jointPart, toleranceOf } from './report.js';
import { carriedBy, type Servo, type Servos } from './servos.js';
import { pairOf, type Trial } from './trial.js';

/** In rad/s and m/s, at the most. */
const SPEED = { turn: 3, slide: 0.5 };
/** In radians and metres: how far a joint goes where it has no limit. */
const OPEN_END = { turn: Math.PI / 2, slide: 0.25 };
/** In seconds: the shortest and the longest way, and the longest wait after it. */
const [BRISK, SLOWEST, PATIENCE] = [0.3, 20, 2];
/** Of the tolerance, a second: a joint that moves less has come to rest. */
const STILL = 0.05;
/** Times the robot's mass. A root with that much more inertia stays where it is. */
const PINNED = 1e6;

/** MuJoCo's type of such a constraint. */
const TENDON_LIMIT = 4;

/** One joint's way to one end. */
class Leg {
  isDone = false;
  readonly seconds: number;
  private readonly carried: Set<number>;
  private stillSince = Infinity;

  constructor(
    private readonly trial: Trial,
    private readonly servos: Servos,
    private readonly servo: Servo,
    private readonly end: number,
  ) {
    const { freedom, robot, start } = servo;
    const speed = Math.min(SPEED[isSlide(freedom) ? 'slide' : 'turn'], freedom.plan.velocityLimit);
    // A smooth step's peak speed is 1.5 times its mean.
    this.seconds = Math.min(Math.max((1.5 * Math.abs(end - start)) / speed, BRISK), SLOWEST);
    this.carried = carriedBy(trial.stage, robot, freedom);
  }

  /** `usual` has the pairs that touch at the start. */
  tick(elapsed: number, usual: ReadonlySet<string>): void {
    const { trial, servo, end, seconds } = this;
    const { robot, freedom, index, start } = servo;
    const position = positionOf(trial.stage.worlds.state(0, 'qpos'), freedom);
    const met = trial.contacts.find((contact) => this.isOwn(contact.bodies) && !usual.has(pairOf(contact)));
    if (met) return this.stopAt(position, met.bodies);

    const share = Math.min(elapsed / seconds, 1);
    robot.drives.aim(0, index, 'position', start + (end - start) * share ** 2 * (3 - 2 * share));
    robot.drives.aim(0, index, 'velocity', ((end - start) * 6 * share * (1 - share)) / seconds);
    if (share < 1) return;
    const speed = Math.abs(trial.stage.worlds.state(0, 'qvel')[freedom.dof]);
    const isStill = speed < STILL * toleranceOf(freedom, trial.tolerances);
    this.stillSince = isStill ? Math.min(this.stillSince, elapsed) : Infinity;
    if (elapsed - this.stillSince < BRISK / 3 && elapsed < seconds + PATIENCE) return;
    this.isDone = true;
    const isBlocked = trial.contacts.some(({ bodies }) => bodies.some((body) => this.carried.has(body)));
    const tendon = this.servos.errorOf(servo, end) > toleranceOf(freedom, trial.tolerances) && this.tautTendon();
    if (tendon) {
      const message = `joint "${freedom.name}" stops at ${inUnits(freedom, position)}, where tendon "${tendon}" is at its limit`;
      trial.report({
        severity: 'info',
        code: 'tracking-error',
        message,
        at: freedom.plan.source,
        part: jointPart(freedom),
      });
    } else if (!isBlocked) this.servos.judge(trial, 'tracking-error', servo, end);
  }

  private tautTendon(): string | undefined {
    const { data } = this.trial.stage.worlds.engine;
    const [types, ids] = [data.efc_type, data.efc_id] as Int32Array[];
    return this.servo.robot.tendons.find(({ id }) =>
      types.some((type, row) => type === TENDON_LIMIT && ids[row] === id),
    )?.name;
  }

  private isOwn(bodies: readonly number[]): boolean {
    return bodies.some((body) => this.trial.parts.of(body).robot === this.servo.robot);
  }

  private stopAt(position: number, bodies: readonly number[]): void {
    const { trial, servo } = this;
    const { robot, freedom, index } = servo;
    this.isDone = true;
    robot.drives.aim(0, index, 'position', position);
    robot.drives.aim(0, index, 'velocity', 0);
    const [one, other] = bodies.map((body) => trial.parts.of(body));
    if (one.robot !== other.robot) return;
    const message = `joint "${freedom.name}" stops at ${inUnits(freedom, position)}, where ${one.label} meets ${other.label}`;
    const at = freedom.plan.source;
    trial.report({ severity: 'info', code: 'self-contact', message, at, part: one.part, otherPart: other.part });
  }
}

function endsOf({ worlds }: Stage, { freedom, start }: Servo): number[] {
  const open = OPEN_END[isSlide(freedom) ? 'slide' : 'turn'];
  const ends = limitsOf(worlds, 0, freedom).map((end) => (Number.isFinite(end) ? end : start + Math.sign(end) * open));
  // The rotation vector of a ball jumps at half a turn.
  return freedom.plan.type === 'ball' ? ends.map((end) => Math.sign(end) * Math.min(Math.abs(end), open)) : ends;
}

/** Far enough that no link can reach down to where the robot stood. */
function clearanceOf({ worlds }: Stage, { bodies }: Robot): number {
  const engine = worlds.place(0);
  const root = vectorAt(engine.d('xpos'), bodies[0].id);
  return 3 * Math.max(...bodies.map(({ id }) => norm(subtract(vectorAt(engine.d('xipos'), id), root))));
}

/** Holds the free robots in the air. Returns what starts a round, and what lets them go. */
function hang(trial: Trial, robots: readonly Robot[]): { start: () => void; release: () => void } {
  const { stage } = trial;
  const { worlds } = stage;
  const roots = robots.flatMap((robot) => (robot.free ? { robot, ...robot.free } : []));
  const height = Math.max(0, ...roots.map(({ robot }) => clearanceOf(stage, robot)));
  const armature = worlds.parameter(0, 'dof_armature').slice();
  for (const { robot, dof } of roots) {
    const mass = worlds.engine.m('body_subtreemass')[robot.bodies[0].id];
    worlds.ownParameter(0, 'dof_armature').fill(PINNED * mass, dof, dof + 6);
  }
  // MuJoCo's solver measures its error against the inertia, and would leave the light links unsolved.
  const { option } = worlds.engine;
  const { tolerance } = option;
  if (roots.length > 0) option.tolerance /= PINNED;
  const stop = (): void => roots.forEach(({ dof }) => worlds.state(0, 'qvel').fill(0, dof, dof + 6));
  worlds.beforeStep.add(stop);
  return {
    start: () => roots.forEach(({ robot }) => lift(stage, robot, height)),
    release: () => {
      worlds.beforeStep.delete(stop);
      option.tolerance = tolerance;
      worlds.ownParameter(0, 'dof_armature').set(armature);
    },
  };
}

/** Actuators that act on no single joint, such as a gripper's on a tendon, go through their range of control. */
async function sweepControls(trial: Trial, robots: readonly Robot[], restart: () => void): Promise<void> {
  const { engine } = trial.stage.worlds;
  const lists = robots.map((robot) =>
    robot.controls
      .filter((control) => freedomOf(engine, robot, control) === undefined)
      .map((control) => ({ robot, control, range: controlRange(engine, control.input) }))
      .filter(({ range }) => range.every(Number.isFinite)),
  );
  for (let round = 0; lists.some((list) => round < list.length); round++) {
    for (const side of [0, 1]) {
      restart();
      const moves = lists.flatMap((list) => list.at(round) ?? []);
      const starts = moves.map(({ control }) => engine.d('ctrl')[control.input]);
      await trial.run(3 * BRISK, (elapsed) => {
        const share = Math.min(elapsed / (2 * BRISK), 1);
        moves.forEach(({ robot, control, range }, at) =>
          robot.drives.control(0, control, starts[at] + share * (range[side] - starts[at])),
        );
        return false;
      });
    }
  }
}

export async function sweep(trial: Trial, servos: Servos): Promise<void> {
  const { stage } = trial;
  const robots = stage.robots.filter(
    ({ freedoms, controls }) =>
      freedoms.length > 0 && (controls.length > 0 || freedoms.some(({ plan }) => plan.isDriven)),
  );
  const hanging = hang(trial, robots);
  servos.engage();
  const restart = (): void => {
    trial.reset();
    hanging.start();
    servos.aimAtStart();
  };
  restart();
  const usual = new Set(stage.worlds.solved(0, (engine) => engine.contacts()).map(pairOf));

  const ways = [...groupBy(servos.all, ({ robot }) => robot).values()].map((own) =>
    own.flatMap((servo) => endsOf(stage, servo).flatMap((end) => (end === servo.start ? [] : { servo, end }))),
  );
  for (let round = 0; ways.some((own) => round < own.length) && !trial.hasDiverged; round++) {
    restart();
    const legs = ways.flatMap((own) => own.at(round) ?? []).map(({ servo, end }) => new Leg(trial, servos, servo, end));
    await trial.run(2 * (SLOWEST + PATIENCE), (elapsed) => {
      for (const leg of legs) if (!leg.isDone) leg.tick(elapsed, usual);
      return legs.every(({ isDone }) => isDone);
    });
  }
  await sweepControls(trial, robots, restart);
  hanging.release();
}
