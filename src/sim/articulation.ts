import { groupBy } from '../support/collections.js';
import { fail } from '../support/diagnostics.js';
import { ArticulationData } from './articulation-data.js';
import type { Drives } from './drives.js';
import type { ModelField } from './engine.js';
import { bounded, setPositions } from './joint-state.js';
import type { Freedom } from './rig.js';
import { instancesOf, RootedBodies, spreadParsed } from './rigid.js';
import { find, spread } from './selection.js';
import type { Axis, FindOptions, Found, Ids, OfInstances, Rule, Values } from './selection.js';
import type { Robot, Stage } from './stage.js';
import { Tendons, type TendonSetting } from './tendons.js';

export interface OfJoints extends OfInstances {
  joints?: Ids;
}

export interface OfTendons extends OfInstances {
  tendons?: Ids;
}

export interface OfActuators extends OfInstances {
  actuators?: Ids;
}

const FINITE: Rule = {};
const NOT_NEGATIVE: Rule = { allowed: 'finite and not negative' };
const LIMIT: Rule = { allowed: 'zero or more' };
const RANGE: Rule = { width: 2, allowed: 'a number' };

function ordered(range: number[]): number[] {
  if (range[0] <= range[1]) return range;
  fail('invalid-value', `the limits ${range.join(' and ')} are reversed`, undefined, 'Give the lower one first.');
}

/** Something with joints or actuators, in every instance. What is set or written holds from the next step on. */
export class Articulation extends RootedBodies {
  /** A ball joint has three: `name:0` to `name:2`. */
  readonly jointNames: readonly string[];
  readonly tendonNames: readonly string[];
  readonly tendonTypes: readonly ('fixed' | 'spatial')[];
  /** The source's own, if it is a MuJoCo model. */
  readonly actuatorNames: readonly string[];
  /** The columns that a free root adds to Jacobians and the mass matrix, before the joints'. */
  readonly numBaseDofs: 0 | 6;
  readonly data: ArticulationData;
  readonly #stage: Stage;
  readonly #robot: Robot;
  readonly #tendons: Tendons;

  /** @internal */
  constructor(stage: Stage, robot: Robot) {
    super(stage, robot);
    [this.#stage, this.#robot, this.#tendons] = [stage, robot, new Tendons(stage.worlds)];
    const namesOf = (items: readonly { name: string }[]): string[] => items.map(({ name }) => name);
    [this.jointNames, this.tendonNames] = [namesOf(robot.freedoms), namesOf(robot.tendons)];
    this.actuatorNames = namesOf(robot.controls);
    this.tendonTypes = robot.tendons.map(({ type }) => type);
    this.numBaseDofs = robot.free ? 6 : 0;
    this.data = new ArticulationData(stage.worlds, robot, this.#tendons);
  }

  findJoints(patterns: string | readonly string[], options?: FindOptions): Found {
    return find('joint', this.jointNames, patterns, options);
  }
  findTendons(patterns: string | readonly string[], options?: FindOptions): Found {
    return find('tendon', this.tendonNames, patterns, options);
  }
  findActuators(patterns: string | readonly string[], options?: FindOptions): Found {
    return find('actuator', this.actuatorNames, patterns, options);
  }

  #joints(which: OfJoints): [Axis, Axis] {
    return [instancesOf(this.#stage, which), { kind: 'joint', count: this.jointNames.length, ids: which.joints }];
  }

  writeJointPosition(positions: Values, which: OfJoints = {}): void {
    const { worlds } = this.#stage;
    const changes: [instance: number, change: [Freedom, number]][] = [];
    spread('the positions', positions, this.#joints(which), FINITE, (instance, index, numbers, at) => {
      changes.push([instance, [this.#robot.freedoms[index], numbers[at]]]);
    });
    for (const [instance, own] of groupBy(changes, ([each]) => each)) {
      setPositions(
        worlds.state(instance, 'qpos'),
        own.map(([, change]) => change),
      );
    }
    worlds.touch();
  }

  writeJointVelocity(velocities: Values, which: OfJoints = {}): void {
    const { worlds } = this.#stage;
    spread('the velocities', velocities, this.#joints(which), FINITE, (instance, index, numbers, at) => {
      worlds.state(instance, 'qvel')[this.#robot.freedoms[index].dof] = numbers[at];
    });
    worlds.touch();
  }

  #aim(key: Parameters<Drives['aim']>[2], targets: Values, which: OfJoints): void {
    const { drives } = this.#robot;
    spread('the targets', targets, this.#joints(which), FINITE, (instance, index, numbers, at) =>
      drives.aim(instance, index, key, numbers[at]),
    );
  }

  setJointPositionTarget(targets: Values, which: OfJoints = {}): void {
    this.#aim('position', targets, which);
  }
  setJointVelocityTarget(targets: Values, which: OfJoints = {}): void {
    this.#aim('velocity', targets, which);
  }
  setJointEffortTarget(targets: Values, which: OfJoints = {}): void {
    this.#aim('effort', targets, which);
  }

  /** MuJoCo's `ctrl`. A servo that gets one has its joint back, with its own gains. */
  setActuatorControl(controls: Values, which: OfActuators = {}): void {
    const { drives, controls: inputs } = this.#robot;
    const actuators = { kind: 'actuator', count: inputs.length, ids: which.actuators };
    spread('the controls', controls, [instancesOf(this.#stage, which), actuators], FINITE, (instance, index, all, at) =>
      drives.control(instance, inputs[index], all[at]),
    );
  }

  #tune(key: Parameters<Drives['tune']>[2], rule: Rule, values: Values, which: OfJoints): void {
    spread(`the ${key}`, values, this.#joints(which), rule, (instance, index, numbers, at) =>
      this.#robot.drives.tune(instance, index, key, numbers[at]),
    );
  }

  setJointStiffness(stiffness: Values, which: OfJoints = {}): void {
    this.#tune('stiffness', NOT_NEGATIVE, stiffness, which);
  }
  setJointDamping(damping: Values, which: OfJoints = {}): void {
    this.#tune('damping', NOT_NEGATIVE, damping, which);
  }
  setJointEffortLimit(limits: Values, which: OfJoints = {}): void {
    this.#tune('effortLimit', LIMIT, limits, which);
  }
  /** It bounds the velocity target. MuJoCo cannot bound the velocity itself. */
  setJointVelocityLimit(limits: Values, which: OfJoints = {}): void {
    this.#tune('velocityLimit', LIMIT, limits, which);
  }

  /** A lower and an upper one each. A ball has one limit, on its angle, which is the upper one. */
  setJointPositionLimit(limits: Values, which: OfJoints = {}): void {
    const { worlds } = this.#stage;
    spreadParsed('the limits', limits, this.#joints(which), RANGE, ordered, (instance, index, [lower, upper]) => {
      const { id, plan } = this.#robot.freedoms[index];
      const range = [plan.type === 'ball' ? 0 : lower, upper];
      worlds.ownParameter(instance, 'jnt_limited')[id] = Number([lower, upper].some(Number.isFinite));
      worlds.ownParameter(instance, 'jnt_range').set(range.map(bounded), 2 * id);
    });
  }

  /** Returns the instances that it has changed. */
  #setPassive(what: string, field: ModelField, values: Values, which: OfJoints): Set<number> {
    const changed = new Set<number>();
    spread(what, values, this.#joints(which), NOT_NEGATIVE, (instance, index, numbers, at) => {
      this.#stage.worlds.ownParameter(instance, field)[this.#robot.freedoms[index].dof] = numbers[at];
      changed.add(instance);
    });
    return changed;
  }

  setJointArmature(armature: Values, which: OfJoints = {}): void {
    for (const instance of this.#setPassive('the armature', 'dof_armature', armature, which))
      this.#stage.worlds.reweigh(instance);
  }
  /** Dry: an effort. */
  setJointFriction(friction: Values, which: OfJoints = {}): void {
    this.#setPassive('the friction', 'dof_frictionloss', friction, which);
  }
  setJointViscousFriction(damping: Values, which: OfJoints = {}): void {
    this.#setPassive('the friction', 'dof_damping', damping, which);
  }

  #setTendons(key: TendonSetting, rule: Rule, values: Values, which: OfTendons): void {
    const { tendons } = this.#robot;
    const axes = [
      instancesOf(this.#stage, which),
      { kind: 'tendon', count: tendons.length, ids: which.tendons },
    ] as const;
    const parse = (numbers: number[]): number[] => (key === 'limits' ? ordered(numbers) : numbers);
    spreadParsed(`the ${key}`, values, axes, rule, parse, (instance, index, numbers) =>
      this.#tendons.set(instance, tendons[index].id, key, numbers),
    );
  }

  setTendonStiffness(stiffness: Values, which: OfTendons = {}): void {
    this.#setTendons('stiffness', NOT_NEGATIVE, stiffness, which);
  }
  setTendonDamping(damping: Values, which: OfTendons = {}): void {
    this.#setTendons('damping', NOT_NEGATIVE, damping, which);
  }
  setTendonLimitStiffness(stiffness: Values, which: OfTendons = {}): void {
    this.#setTendons('limitStiffness', { allowed: 'finite and positive' }, stiffness, which);
  }
  setTendonPositionLimit(limits: Values, which: OfTendons = {}): void {
    this.#setTendons('limits', RANGE, limits, which);
  }
  setTendonRestLength(lengths: Values, which: OfTendons = {}): void {
    this.#setTendons('restLength', FINITE, lengths, which);
  }
  /** Is added to the length of the path. */
  setTendonOffset(offsets: Values, which: OfTendons = {}): void {
    this.#setTendons('offset', FINITE, offsets, which);
  }
}
