// A scenario holds each driven joint with the asset's own gains. One that has no stiffness gets a stand-in.
import { norm, subtract, vectorAt } from '../../geometry/vector.js';
import type { Diagnostics } from '../../support/diagnostics.js';
import { positionOf } from '../joint-state.js';
import type { Freedom } from '../rig.js';
import type { Robot, Stage } from '../stage.js';
import { asEffort, inUnits, isSlide, jointPart, toleranceOf, type Tolerances } from './report.js';
import type { Trial } from './trial.js';

/** In rad/s: the least natural frequency of a stand-in. */
const FREQUENCY = 30;
/** Of the tolerance: how far a stand-in gives way under the greatest weight. */
const GIVE = 0.1;
/** Of a free robot's weight times its size: what a joint may have to bear as it stands. */
const STANDING_LOAD = 0.25;
/** In steps per radian of its own swing. A stand-in gets the armature that keeps it this slow. */
const STEPS_PER_RADIAN = 4;
const MOST_NAMED = 3;

interface Setting {
  stiffness: number;
  damping: number;
  effortLimit: number;
  armature: number;
}

/** A driven degree of freedom. */
export interface Servo {
  robot: Robot;
  freedom: Freedom;
  /** Of `freedom` in the robot. */
  index: number;
  start: number;
  own: Setting;
  standIn?: Setting;
}

/** The ids of a joint's child and of all that hangs from it. */
export function carriedBy({ worlds: { engine } }: Stage, { bodies }: Robot, { dof }: Freedom): Set<number> {
  const carried = new Set([engine.m('dof_bodyid')[dof]]);
  for (const { id } of bodies) if (carried.has(engine.m('body_parentid')[id])) carried.add(id);
  return carried;
}

function standInFor(stage: Stage, { robot, freedom, own }: Servo, tolerances: Tolerances): Setting {
  const engine = stage.worlds.place(0);
  const anchor = vectorAt(engine.d('xanchor'), freedom.id);
  const loadOf = (bodies: Iterable<number>): number =>
    [...bodies].reduce((sum, id) => {
      const lever = isSlide(freedom) ? 1 : norm(subtract(vectorAt(engine.d('xipos'), id), anchor));
      return sum + engine.m('body_mass')[id] * norm(engine.gravity) * lever;
    }, 0);
  const standing = robot.free ? STANDING_LOAD * loadOf(robot.bodies.map(({ id }) => id)) : 0;
  const load = Math.max(loadOf(carriedBy(stage, robot, freedom)), standing) + engine.m('dof_frictionloss')[freedom.dof];
  const inertia = engine.m('dof_M0')[freedom.dof];
  const spring = engine.m('jnt_stiffness')[freedom.id];
  const stiffness = Math.max(
    (inertia + stage.timeStep * engine.m('dof_damping')[freedom.dof]) * FREQUENCY ** 2,
    engine.m('dof_damping')[freedom.dof] * FREQUENCY,
    (load + spring * Math.PI) / (GIVE * toleranceOf(freedom, tolerances)),
  );
  const added = stiffness * (STEPS_PER_RADIAN * stage.timeStep) ** 2;
  const damping = Math.max(2 * Math.sqrt(stiffness * (inertia + added)), own.damping);
  return { stiffness, damping, effortLimit: Infinity, armature: own.armature + added + damping * stage.timeStep };
}

export class Servos {
  readonly all: Servo[];

  constructor(
    private readonly stage: Stage,
    tolerances: Tolerances,
    diagnostics: Diagnostics,
  ) {
    const { worlds } = stage;
    this.all = stage.robots.flatMap((robot) =>
      robot.freedoms.flatMap((freedom, index) => {
        if (!freedom.plan.isDriven) return [];
        const [stiffness, damping, effortLimit] = (['stiffness', 'damping', 'effortLimit'] as const).map((key) =>
          robot.drives.get(0, index, key),
        );
        const own = { stiffness, damping, effortLimit, armature: worlds.engine.m('dof_armature')[freedom.dof] };
        const servo = { robot, freedom, index, own, start: positionOf(worlds.state(0, 'qpos'), freedom) };
        return stiffness > 0 ? servo : { ...servo, standIn: standInFor(stage, servo, tolerances) };
      }),
    );
    const names = this.all.filter(({ standIn }) => standIn).map(({ freedom }) => `"${freedom.name}"`);
    if (names.length === 0) return;
    const listed =
      names.slice(0, MOST_NAMED).join(', ') +
      (names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : '');
    const message = `stiff stand-in servos hold the joints that have no stiffness: ${listed}`;
    diagnostics.info(
      'stand-in-gains',
      message,
      undefined,
      'To try real gains, give --joint-stiffness and --joint-damping.',
    );
  }

  /** Makes each joint hold its start, or go limp if `isLimp` says so of its robot. */
  engage(isLimp: (robot: Robot) => boolean = () => false): void {
    const { worlds } = this.stage;
    const integrator = worlds.integratorOf(0);
    for (const { robot, freedom, index, own, standIn } of this.all) {
      const setting = isLimp(robot) ? { ...own, stiffness: 0, damping: 0 } : (standIn ?? own);
      for (const key of ['stiffness', 'damping'] as const) robot.drives.tune(0, index, key, setting[key]);
      if (standIn) robot.drives.tune(0, index, 'effortLimit', setting.effortLimit);
      worlds.ownParameter(0, 'dof_armature')[freedom.dof] = setting.armature;
    }
    // The gains are to be tried under the asset's own integrator.
    worlds.setIntegrator(0, integrator);
    worlds.reweigh(0);
    this.aimAtStart();
  }

  aimAtStart(): void {
    for (const { robot, index, start } of this.all) {
      robot.drives.aim(0, index, 'position', start);
      robot.drives.aim(0, index, 'velocity', 0);
    }
  }

  errorOf({ freedom }: Servo, target: number): number {
    return Math.abs(positionOf(this.stage.worlds.state(0, 'qpos'), freedom) - target);
  }

  /** Judges a joint that has had the time to settle at a target. */
  judge(trial: Trial, code: 'sag' | 'tracking-error', servo: Servo, target: number): void {
    const { freedom, own, standIn } = servo;
    const [error, effort] = [
      this.errorOf(servo, target),
      Math.abs(this.stage.worlds.state(0, 'qfrc_actuator')[freedom.dof]),
    ];
    trial.noteError(freedom, error);
    // A free robot is swept as it hangs by its root, which it was not built for.
    const ofWeakness = code === 'tracking-error' && servo.robot.free ? 'warning' : 'error';
    const finding = { code, at: freedom.plan.source, part: jointPart(freedom) } as const;
    const [subject, place, limit] = [
      `joint "${freedom.name}"`,
      inUnits(freedom, target),
      asEffort(freedom, own.effortLimit),
    ];
    const tooWeak = 'Check its effort limit, and the masses that it carries.';
    if (error > toleranceOf(freedom, trial.tolerances)) {
      const isSaturated = !standIn && effort >= 0.999 * own.effortLimit;
      const cause = isSaturated ? `, at its effort limit of ${limit}` : '';
      const message = `${subject} stays ${inUnits(freedom, error)} from its target of ${place}${cause}`;
      const tooSoft = standIn
        ? 'Something holds it back.'
        : 'Raise its stiffness. Gains are per radian, not per degree.';
      trial.report({
        ...finding,
        message,
        severity: isSaturated ? ofWeakness : 'error',
        hint: isSaturated ? tooWeak : tooSoft,
      });
    } else if (standIn && effort > own.effortLimit) {
      const message = `${subject} needs ${asEffort(freedom, effort)} to stay at ${place}, and its effort limit is ${limit}`;
      trial.report({ ...finding, message, severity: ofWeakness, hint: tooWeak });
    }
  }
}
