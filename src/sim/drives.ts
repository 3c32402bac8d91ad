// effort = stiffness × (position target − position) + damping × (velocity target − velocity) + effort target.
// A joint's own servos do that until a program sets one of these. Its spare actuator then takes over from them.
import { clamp } from '../geometry/vector.js';
import { groupBy } from '../support/collections.js';
import { SPARE_GROUP } from './blueprint.js';
import { INTEGRATOR, LAW_WIDTH, type Engine } from './engine.js';
import { bounded } from './joint-state.js';
import type { Control, Freedom, Rig } from './rig.js';
import type { Worlds } from './worlds.js';

const TARGETS = ['position', 'velocity', 'effort'] as const;
const SETTINGS = [...TARGETS, 'stiffness', 'damping', 'effortLimit', 'velocityLimit'] as const;
// MuJoCo's transmissions to a joint, and its biases that are linear.
const ON_JOINT = [0, 1, 6];
const AFFINE = 1;
const LINEAR = [AFFINE, 4];
const GEAR_WIDTH = 6;

export type DriveSetting = (typeof SETTINGS)[number];

interface Servo {
  id: number;
  /** The joint position that it aims at is `offset + scale × control`, if it is as simple as that. */
  aim?: { input: number; offset: number; scale: number };
  isLimited: number;
  range: number[];
}

function servoOf(engine: Engine, id: number): Servo {
  const [constant, slope] = engine.m('actuator_biasprm').subarray(LAW_WIDTH * id);
  const pull = -slope * engine.m('actuator_gear')[GEAR_WIDTH * engine.m('actuator_outadr')[id]];
  const isPlain = engine.m('actuator_gaintype')[id] === 0 && engine.m('actuator_dyntype')[id] !== 1 && pull !== 0;
  const [input, gain] = [engine.m('actuator_ctrladr')[id], engine.m('actuator_gainprm')[LAW_WIDTH * id]];
  return {
    id,
    aim: isPlain ? { input, offset: constant / pull, scale: gain / pull } : undefined,
    isLimited: engine.m('actuator_forcelimited')[id],
    range: [...engine.m('actuator_forcerange').subarray(2 * id, 2 * id + 2)],
  };
}

/** By the id of their joint. */
function servosOf(engine: Engine, { freedoms }: Rig): Map<number, Servo[]> {
  const driven = new Set(freedoms.filter(({ plan }) => plan.drive).map(({ id }) => id));
  const spares = new Set(freedoms.map(({ spare }) => spare));
  const jointOf = (id: number): number => engine.m('actuator_trnid')[2 * id];
  const ids = [...engine.m('actuator_trntype').keys()].filter((id) => {
    const isOnJoint = ON_JOINT.includes(engine.m('actuator_trntype')[id]) && driven.has(jointOf(id));
    return isOnJoint && LINEAR.includes(engine.m('actuator_biastype')[id]) && !spares.has(id);
  });
  return groupBy(
    ids.map((id) => servoOf(engine, id)),
    ({ id }) => jointOf(id),
  );
}

/** The drives of one robot, in every instance. */
export class Drives {
  private readonly servos: Map<number, Servo[]>;
  private readonly jointOfServo: Map<number, number>;
  private readonly defaults: Record<DriveSetting, number[]>;
  private readonly values: Record<DriveSetting, Float64Array>;
  private readonly isTaken: Uint8Array;
  /** Where each spare is in `ctrl`. */
  private readonly inputs: number[];
  private readonly count: number;

  constructor(
    private readonly worlds: Worlds,
    private readonly rig: Rig,
  ) {
    const { engine } = worlds;
    const { freedoms } = rig;
    this.count = freedoms.length;
    this.servos = servosOf(engine, rig);
    this.jointOfServo = new Map([...this.servos].flatMap(([joint, own]) => own.map(({ id }) => [id, joint])));
    this.inputs = freedoms.map(({ spare }) => engine.m('actuator_ctrladr')[spare]);
    this.isTaken = new Uint8Array(worlds.count * this.count);
    this.defaults = {
      position: freedoms.map((freedom) => this.aimOf(0, freedom)),
      velocity: freedoms.map(({ plan }) => plan.drive?.targetVelocity ?? 0),
      effort: freedoms.map(() => 0),
      stiffness: freedoms.map((freedom) => this.gainOf(freedom, 'stiffness')),
      damping: freedoms.map((freedom) => this.gainOf(freedom, 'damping')),
      effortLimit: freedoms.map(({ plan }) => plan.effortLimit),
      velocityLimit: freedoms.map(({ plan }) => plan.velocityLimit),
    };
    const filled = (key: DriveSetting): Float64Array =>
      Float64Array.from(this.isTaken, (_, at) => this.defaults[key][at % this.count]);
    this.values = Object.fromEntries(SETTINGS.map((key) => [key, filled(key)])) as typeof this.values;
    worlds.onReset.add((instance) => this.resetTargets(instance));
  }

  /** The gains of an acceleration drive are those of the force drive that it was written as. */
  private gainOf({ plan: { drive }, id }: Freedom, key: 'stiffness' | 'damping'): number {
    const servo = this.servos.get(id)?.at(0);
    if (drive?.type !== 'acceleration' || !servo) return drive?.[key] ?? 0;
    return -this.worlds.engine.m('actuator_biasprm')[LAW_WIDTH * servo.id + (key === 'stiffness' ? 1 : 2)];
  }

  private aimOf(instance: number, { id, plan }: Freedom): number {
    const aims = (this.servos.get(id) ?? []).flatMap(({ aim }) => aim ?? []);
    if (aims.length !== 1 || plan.type === 'ball' || plan.drive?.targetVelocity) return plan.drive?.targetPosition ?? 0;
    const [{ input, offset, scale }] = aims;
    const [lower, upper] = controlRange(this.worlds.engine, input);
    return offset + scale * clamp(this.worlds.state(instance, 'ctrl')[input], lower, upper);
  }

  get(instance: number, index: number, key: DriveSetting): number {
    const at = instance * this.count + index;
    return key === 'position' && !this.isTaken[at]
      ? this.aimOf(instance, this.rig.freedoms[index])
      : this.values[key][at];
  }

  /** The effort that the drive asks for in this state. */
  demand(instance: number, index: number, position: number, velocity: number): number {
    const [of, limit] = [
      (key: DriveSetting) => this.get(instance, index, key),
      this.get(instance, index, 'velocityLimit'),
    ];
    const speed = clamp(of('velocity'), -limit, limit);
    return of('stiffness') * (of('position') - position) + of('damping') * (speed - velocity) + of('effort');
  }

  /** Sets a target, which costs little. */
  aim(instance: number, index: number, key: (typeof TARGETS)[number], value: number): void {
    const at = instance * this.count + index;
    if (!this.isTaken[at]) this.takeOver(instance, index);
    this.values[key][at] = value;
    this.writeControl(instance, index);
  }

  /** Sets a gain or a limit. */
  tune(instance: number, index: number, key: Exclude<DriveSetting, (typeof TARGETS)[number]>, value: number): void {
    const { worlds } = this;
    const at = instance * this.count + index;
    if (!this.isTaken[at]) this.takeOver(instance, index);
    this.values[key][at] = value;
    this.writeLaw(instance, index);
    // Euler's method blows up on the damping that other engines allow, and is otherwise the same.
    if (key === 'damping' && value > 0 && worlds.integratorOf(instance) === INTEGRATOR.Euler)
      worlds.setIntegrator(instance, INTEGRATOR.implicitfast);
    if (key !== 'effortLimit') return;
    const { id, plan } = this.rig.freedoms[index];
    worlds.ownParameter(instance, 'jnt_actfrclimited')[id] = Number(value < Infinity && plan.type !== 'ball');
    worlds.ownParameter(instance, 'jnt_actfrcrange').set([-value, value].map(bounded), 2 * id);
  }

  /** Sets the control of one of the source's actuators. A servo gets its joint back, with its own gains. */
  control(instance: number, { id, input }: Control, value: number): void {
    const { worlds } = this;
    worlds.state(instance, 'ctrl')[input] = value;
    worlds.touch();
    const joint = this.jointOfServo.get(id);
    if (joint !== undefined) this.giveBack(instance, joint);
  }

  private giveBack(instance: number, joint: number): void {
    this.rig.freedoms.forEach((freedom, index) => {
      const at = instance * this.count + index;
      if (freedom.id !== joint || !this.isTaken[at]) return;
      this.isTaken[at] = 0;
      for (const key of [...TARGETS, 'stiffness', 'damping'] as const) this.values[key][at] = this.defaults[key][index];
      this.writeLaw(instance, index);
    });
  }

  /** Makes the present targets of the first instance those that a reset returns to. */
  markStart(): void {
    for (const key of TARGETS) this.defaults[key] = this.defaults[key].map((_, index) => this.get(0, index, key));
  }

  private takeOver(instance: number, index: number): void {
    const { freedoms } = this.rig;
    this.worlds.engine.option.disableactuator &= ~(2 ** SPARE_GROUP);
    const first = index - freedoms[index].axis;
    for (let each = first; each < first + freedoms[index].plan.spares.length; each++) {
      this.values.position[instance * this.count + each] = this.aimOf(instance, freedoms[each]);
      this.isTaken[instance * this.count + each] = 1;
      this.writeLaw(instance, each);
    }
  }

  private writeLaw(instance: number, index: number): void {
    const { worlds, values } = this;
    const { id, spare } = this.rig.freedoms[index];
    const at = instance * this.count + index;
    const isOn = this.isTaken[at] === 1;
    const gains = isOn ? [-values.stiffness[at], -values.damping[at]] : [0, 0];
    worlds.ownParameter(instance, 'actuator_biasprm').set(gains, LAW_WIDTH * spare + 1);
    const [isLimited, ranges] = (['actuator_forcelimited', 'actuator_forcerange'] as const).map((field) =>
      worlds.ownParameter(instance, field),
    );
    isLimited[spare] = Number(values.effortLimit[at] < Infinity);
    ranges.set([-values.effortLimit[at], values.effortLimit[at]].map(bounded), 2 * spare);
    for (const servo of this.servos.get(id) ?? []) {
      isLimited[servo.id] = isOn ? 1 : servo.isLimited;
      ranges.set(isOn ? [0, 0] : servo.range, 2 * servo.id);
    }
    this.writeControl(instance, index);
  }

  private writeControl(instance: number, index: number): void {
    const { stiffness, damping, position, velocity, effort, velocityLimit } = this.values;
    const at = instance * this.count + index;
    const speed = clamp(velocity[at], -velocityLimit[at], velocityLimit[at]);
    const control = stiffness[at] * position[at] + damping[at] * speed + effort[at];
    this.worlds.state(instance, 'ctrl')[this.inputs[index]] = this.isTaken[at] ? control : 0;
    this.worlds.touch();
  }

  private resetTargets(instance: number): void {
    for (const key of TARGETS) this.values[key].set(this.defaults[key], instance * this.count);
    for (let index = 0; index < this.count; index++) this.writeControl(instance, index);
  }
}

export function controlRange(engine: Engine, input: number): [lower: number, upper: number] {
  const [lower, upper] = engine.m('actuator_ctrlrange').subarray(2 * input);
  return engine.m('actuator_ctrllimited')[input] ? [lower, upper] : [-Infinity, Infinity];
}

/** The degree of freedom that an actuator turns or slides, if it acts on just one. */
export function freedomOf(engine: Engine, { freedoms }: Rig, { id }: Control): number | undefined {
  if (!ON_JOINT.includes(engine.m('actuator_trntype')[id]) || engine.m('actuator_ctrlnum')[id] !== 1) return undefined;
  const index = freedoms.findIndex((freedom) => freedom.id === engine.m('actuator_trnid')[2 * id]);
  return index < 0 || freedoms[index].plan.type === 'ball' ? undefined : index;
}
