// A blueprint's names, as MuJoCo's ids.
import type { JointPlan, MechanismPlan, Named } from './blueprint.js';
import { JOINT, type Engine } from './engine.js';

export interface Identified extends Named {
  id: number;
}

/** One degree of freedom. A ball joint has three, which are the parts of its rotation vector. */
export interface Freedom {
  name: string;
  plan: JointPlan;
  /** Of the joint. */
  id: number;
  /** Where the joint starts in `qpos`. */
  position: number;
  /** Its place in `qvel`. */
  dof: number;
  /** Which of a ball's three. */
  axis: number;
  /** The id of its spare actuator. */
  spare: number;
}

/** One number that drives an actuator. Most have one. */
export interface Control extends Identified {
  /** Its place in `ctrl`. */
  input: number;
}

/** A robot or a loose object in the compiled model. */
export interface Rig {
  name: string;
  /** The root comes first. */
  bodies: Identified[];
  /** Where the root's free joint starts in `qpos` and `qvel`. */
  free?: { id: number; position: number; dof: number };
  freedoms: Freedom[];
  controls: Control[];
  tendons: (Identified & { type: 'fixed' | 'spatial' })[];
  sensors: Identified[];
}

const numbered = (name: string, index: number, count: number): string => (count > 1 ? `${name}:${index}` : name);

export const freedomNames = ({ name, spares }: JointPlan): string[] =>
  spares.map((_, axis) => numbered(name, axis, spares.length));

function freedomsOf(engine: Engine, plan: JointPlan): Freedom[] {
  const id = engine.idOf('joint', plan.written);
  return plan.spares.map((spare, axis) => ({
    name: freedomNames(plan)[axis],
    plan,
    id,
    position: engine.m('jnt_qposadr')[id],
    dof: engine.m('jnt_dofadr')[id] + axis,
    axis,
    spare: engine.idOf('actuator', spare),
  }));
}

function controlsOf(engine: Engine, actuator: Named): Control[] {
  const id = engine.idOf('actuator', actuator.written);
  const [first, count] = [engine.m('actuator_ctrladr')[id], engine.m('actuator_ctrlnum')[id]];
  return Array.from({ length: count }, (_, index) => ({
    ...actuator,
    name: numbered(actuator.name, index, count),
    id,
    input: first + index,
  }));
}

export function rigOf(engine: Engine, plan: MechanismPlan): Rig {
  const found = <T extends Named>(kind: 'body' | 'tendon' | 'sensor', items: T[]): (T & Identified)[] =>
    items.map((item) => ({ ...item, id: engine.idOf(kind, item.written) }));
  const bodies = found('body', plan.bodies);
  const id = engine.m('body_jntadr')[bodies[0].id];
  const isFree = id >= 0 && engine.m('jnt_type')[id] === JOINT.free;
  return {
    name: plan.name,
    bodies,
    free: isFree ? { id, position: engine.m('jnt_qposadr')[id], dof: engine.m('jnt_dofadr')[id] } : undefined,
    freedoms: plan.joints.flatMap((joint) => freedomsOf(engine, joint)),
    controls: plan.actuators.flatMap((actuator) => controlsOf(engine, actuator)),
    tendons: found('tendon', plan.tendons),
    sensors: found('sensor', plan.sensors),
  };
}
