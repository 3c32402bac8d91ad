// The nodes of a flex. One that moves by itself is a body on three slides, along the axes of its parent.
import { conjugate, rotate } from '../geometry/pose.js';
import { scale, subtract, vectorAt, type Vec3 } from '../geometry/vector.js';
import { fail } from '../support/diagnostics.js';
import type { Named } from './blueprint.js';
import { linkPose, twistAt } from './body-state.js';
import { JOINT, type Engine } from './engine.js';
import type { Worlds } from './worlds.js';

/** Times the soft body's mass. A node with that much more inertia goes where it is sent. */
const HELD_INERTIA = 1e6;
/** In seconds, for the difference that gives the velocity of an interpolated node. */
const INSTANT = 1e-7;

export class Nodes {
  readonly id: number;
  readonly count: number;
  /** By instance, and then by node. */
  readonly targets: Map<number, Vec3>[];
  private readonly first: number;
  private readonly bodies: number[];
  private readonly hook = (instance: number): void => this.chase(instance);

  constructor(
    private readonly worlds: Worlds,
    readonly plan: Named,
  ) {
    const { engine } = worlds;
    this.id = engine.idOf('flex', plan.written);
    [this.first, this.count] = [engine.m('flex_vertadr')[this.id], engine.m('flex_vertnum')[this.id]];
    this.bodies = [...engine.m('flex_vertbodyid').subarray(this.first, this.first + this.count)];
    this.targets = Array.from({ length: worlds.count }, () => new Map<number, Vec3>());
    worlds.onReset.add((instance) => {
      const held = [...this.targets[instance].keys()];
      this.setTargets(instance, new Map(held.map((node) => [node, undefined])));
    });
  }

  /** Whether a node is on three slides of its own. */
  isFree(node: number): boolean {
    const [{ engine }, body] = [this.worlds, this.bodies[node]];
    if (body <= 0 || engine.m('body_dofnum')[body] !== 3 || engine.m('body_geomnum')[body] > 0) return false;
    const joint = engine.m('body_jntadr')[body];
    return [0, 1, 2].every((axis) => engine.m('jnt_type')[joint + axis] === JOINT.slide);
  }

  positions(instance: number): Float64Array {
    return this.read(this.worlds.place(instance));
  }

  private read(engine: Engine): Float64Array {
    return engine.d('flexvert_xpos').slice(3 * this.first, 3 * (this.first + this.count)) as Float64Array;
  }

  velocities(instance: number): Float64Array {
    const { worlds } = this;
    const [now, engine] = [this.positions(instance), worlds.engine];
    if (this.bodies[0] >= 0)
      return Float64Array.from(this.bodies.flatMap((body, node) => twistAt(engine, body, vectorAt(now, node)).linear));
    const state = worlds.snapshot();
    engine.mujoco.mj_integratePos(engine.model, engine.d('qpos'), [...engine.d('qvel')], INSTANT);
    worlds.restore({ ...state, fields: new Map() });
    const later = this.positions(instance);
    worlds.restore(state);
    return later.map((value, at) => (value - now[at]) / INSTANT);
  }

  /** Pinned nodes stay with their link. */
  write(instance: number, field: 'qpos' | 'qvel', values: ReadonlyMap<number, Vec3>): void {
    const { worlds } = this;
    const now = field === 'qpos' ? this.positions(instance) : this.velocities(instance);
    const { engine } = worlds;
    if (!this.bodies.some((_, node) => this.isFree(node))) this.refuse('has no node that moves by itself');
    for (const [node, value] of values) {
      if (this.isFree(node)) this.add(engine, field, node, subtract(value, vectorAt(now, node)));
    }
    worlds.touch();
  }

  private add(engine: Engine, field: 'qpos' | 'qvel', node: number, change: Vec3): void {
    const body = this.bodies[node];
    const at = engine.m(field === 'qpos' ? 'jnt_qposadr' : 'jnt_dofadr')[engine.m('body_jntadr')[body]];
    rotate(conjugate(linkPose(engine, body).rotation), change).forEach((part, axis) => {
      engine.d(field)[at + axis] += part;
    });
  }

  /** A node without a target is let go. */
  setTargets(instance: number, changes: ReadonlyMap<number, Vec3 | undefined>): void {
    const { worlds } = this;
    const [{ engine }, targets] = [worlds, this.targets[instance]];
    const switched = [...changes].filter(([node, target]) => targets.has(node) !== (target !== undefined));
    for (const [node] of switched) if (!this.isFree(node)) this.refuse(`has no freedom of its own at node ${node}`);
    const mass = this.bodies.reduce((sum, body) => sum + (engine.m('body_mass').at(body) ?? 0), 0);
    for (const [node, target] of switched) {
      const dof = engine.m('body_dofadr')[this.bodies[node]];
      worlds.ownParameter(instance, 'dof_armature').fill(target ? HELD_INERTIA * mass : 0, dof, dof + 3);
    }
    for (const [node, target] of changes) {
      if (target) targets.set(node, target);
      else targets.delete(node);
    }
    if (switched.length > 0) worlds.reweigh(instance);
    if (targets.size > 0) worlds.beforeStep.add(this.hook);
    worlds.touch();
  }

  /** Gives each held node the velocity that takes it to its target in one step. */
  private chase(instance: number): void {
    if (this.targets[instance].size === 0) return;
    const engine = this.worlds.place(instance);
    const [now, rate] = [this.read(engine), 1 / engine.option.timestep];
    for (const [node, target] of this.targets[instance]) {
      const here = vectorAt(now, node);
      const { linear } = twistAt(engine, this.bodies[node], here);
      this.add(engine, 'qvel', node, subtract(scale(subtract(target, here), rate), linear));
    }
  }

  private refuse(problem: string): never {
    const hint = 'A pinned node moves with its link, and one of an interpolated flex with its grid.';
    fail('invalid-value', `soft body "${this.plan.name}" ${problem}`, this.plan.source, hint);
  }
}
