// Instances take turns in one model and one data. An mjData of its own would cost each of them megabytes.
import { fail } from '../support/diagnostics.js';
import type { DataField, Engine, ModelField, Numbers } from './engine.js';

/** What one step hands to the next, and then what is read of the last step. */
const STATE = [
  ...['qpos', 'qvel', 'act', 'history', 'plastic', 'qacc_warmstart', 'ctrl', 'xfrc_applied', 'eq_active'],
  ...['mocap_pos', 'mocap_quat', 'flexvert_lambda', 'flexvert_conage'],
  ...['qacc', 'qfrc_actuator', 'actuator_force', 'sensordata'],
] as const satisfies DataField[];

/** What `mj_setConst` derives from masses. */
const DERIVED = [
  ...['body_subtreemass', 'body_invweight0', 'dof_invweight0', 'dof_M0', 'tendon_invweight0', 'actuator_acc0'],
  ...['flexedge_invweight0', 'efm0_L'],
] as const satisfies ModelField[];

/** Beyond this speed, in SI units, a simulation has blown up. */
export const RUNAWAY_SPEED = 1e6;

export type StateField = (typeof STATE)[number];

/** The state of one instance. */
export interface Snapshot {
  fields: Map<StateField, Numbers>;
  time: number;
}

interface Instance extends Snapshot {
  /** Of every field of the model that any instance has changed. */
  parameters: Map<ModelField, Numbers>;
  integrator: number;
}

export class Worlds {
  /** Changes with every state or parameter. */
  version = 0;
  /** Each runs before a step, with that instance in the engine. */
  readonly beforeStep = new Set<(instance: number) => void>();
  readonly onReset = new Set<(instance: number) => void>();
  private running: Engine | undefined;
  private readonly instances: Instance[];
  private readonly usedFields: StateField[];
  private start: Snapshot;
  private current = 0;
  private placedAt = -1;

  /** Every instance starts as the engine is now. */
  constructor(
    engine: Engine,
    readonly count: number,
  ) {
    this.running = engine;
    this.usedFields = STATE.filter((field) => engine.d(field).length > 0);
    this.start = this.snapshot();
    const { integrator } = engine.option;
    this.instances = Array.from({ length: count }, () => ({ ...this.snapshot(), parameters: new Map(), integrator }));
  }

  get engine(): Engine {
    return this.running ?? fail('usage', 'the simulation has been disposed of', undefined, 'Create another.');
  }

  /** Of the instance that is in the engine. */
  snapshot(): Snapshot {
    const { engine } = this;
    return {
      fields: new Map(this.usedFields.map((field) => [field, engine.d(field).slice()])),
      time: engine.data.time,
    };
  }

  restore({ fields, time }: Snapshot): void {
    const { engine } = this;
    for (const [field, values] of fields) engine.d(field).set(values);
    engine.data.time = time;
    this.placedAt = -1;
  }

  /** Makes the present state of the first instance the one that a reset returns to. */
  markStart(): void {
    this.select(0);
    this.start = this.snapshot();
  }

  startOf(field: StateField): Numbers {
    return this.start.fields.get(field) ?? new Float64Array();
  }

  /** Puts an instance in the engine. */
  select(index: number): Engine {
    const { engine } = this;
    if (index === this.current) return engine;
    const [old, next] = [this.instances[this.current], this.instances[index]];
    for (const [field, values] of old.fields) values.set(engine.d(field));
    for (const [field, values] of old.parameters) values.set(engine.m(field));
    old.time = engine.data.time;
    for (const [field, values] of next.parameters) engine.m(field).set(values);
    if (next.integrator !== old.integrator) engine.option.integrator = next.integrator;
    this.restore(next);
    this.current = index;
    return engine;
  }

  /** To read, or after `touch` to write. */
  state(index: number, field: StateField): Numbers {
    const { engine } = this;
    return (index !== this.current && this.instances[index].fields.get(field)) || engine.d(field);
  }

  timeOf(index: number): number {
    return index === this.current ? this.engine.data.time : this.instances[index].time;
  }

  touch(): void {
    this.version++;
  }

  parameter(index: number, field: ModelField): Numbers {
    const { engine } = this;
    return (index !== this.current && this.instances[index].parameters.get(field)) || engine.m(field);
  }

  /** The same, to write. */
  ownParameter(index: number, field: ModelField): Numbers {
    this.touch();
    if (!this.instances[0].parameters.has(field)) {
      for (const { parameters } of this.instances) parameters.set(field, this.engine.m(field).slice());
    }
    return this.parameter(index, field);
  }

  integratorOf(index: number): number {
    return this.instances[index].integrator;
  }

  setIntegrator(index: number, integrator: number): void {
    this.instances[index].integrator = integrator;
    if (index === this.current) this.engine.option.integrator = integrator;
  }

  /** Brings what MuJoCo derives from masses up to date. */
  reweigh(index: number): void {
    for (const field of DERIVED) this.ownParameter(index, field);
    const { mujoco, model, data } = this.select(index);
    const [state, statistics] = [this.snapshot(), model.stat];
    // It scales the solver's tolerance, which all instances share.
    const { meaninertia } = statistics;
    mujoco.mj_setConst(model, data);
    statistics.meaninertia = meaninertia;
    statistics.delete();
    this.restore(state);
  }

  /** Puts an instance in the engine, with the poses and velocities of its bodies. A step leaves those of before it. */
  place(index: number): Engine {
    const engine = this.select(index);
    if (this.placedAt === this.version) return engine;
    const { mujoco, model, data } = engine;
    mujoco.mj_kinematics(model, data);
    mujoco.mj_comPos(model, data);
    mujoco.mj_comVel(model, data);
    if (engine.d('flexvert_xpos').length > 0) mujoco.mj_flex(model, data);
    this.placedAt = this.version;
    return engine;
  }

  /** Reads an instance with its contacts and accelerations, and leaves its future as it was. */
  solved<T>(index: number, read: (engine: Engine) => T): T {
    const engine = this.select(index);
    const state = this.snapshot();
    try {
      engine.run('mj_forward');
      return read(engine);
    } finally {
      this.restore(state);
    }
  }

  /** Returns false if the instance has blown up. It then moves no more. */
  step(index: number, count = 1): boolean {
    const engine = this.select(index);
    let isSound = this.isSound(engine);
    for (let step = 0; step < count && isSound; step++) {
      if (this.beforeStep.size > 0) for (const hook of this.beforeStep) hook(index);
      engine.run('mj_step');
      this.version++;
      isSound = this.isSound(engine);
    }
    return isSound;
  }

  private isSound(engine: Engine): boolean {
    const velocities = engine.d('qvel');
    for (let dof = 0; dof < velocities.length; dof++) if (!(Math.abs(velocities[dof]) < RUNAWAY_SPEED)) return false;
    return true;
  }

  reset(index: number): void {
    this.select(index);
    this.restore(this.start);
    this.touch();
    for (const hook of this.onReset) hook(index);
  }

  /** Lets go of the engine, so that its memory is freed even while a program still holds an asset. */
  dispose(): void {
    this.running?.dispose();
    this.running = undefined;
    for (const hooks of [this.beforeStep, this.onReset]) hooks.clear();
    this.touch();
  }
}
