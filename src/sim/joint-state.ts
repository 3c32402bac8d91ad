import { scalarFirst } from '../geometry/pose.js';
import { fromRotationVector, toRotationVector } from '../geometry/rotation.js';
import { clamp } from '../geometry/vector.js';
import { quatAt } from './body-state.js';
import { EQUALITY, type Engine, type Numbers } from './engine.js';
import type { Freedom } from './rig.js';
import type { Worlds } from './worlds.js';

const rotationVector = (qpos: Numbers, at: number): number[] => toRotationVector(quatAt(qpos, at));

export function positionOf(qpos: Numbers, { plan, position, axis }: Freedom): number {
  return plan.type === 'ball' ? rotationVector(qpos, position)[axis] : qpos[position];
}

/** The parts of a ball are set together, since each alone might pass half a turn and change the others. */
export function setPositions(qpos: Numbers, changes: Iterable<[Freedom, number]>): void {
  const balls = new Map<number, number[]>();
  for (const [{ plan, position, axis }, value] of changes) {
    if (plan.type !== 'ball') qpos[position] = value;
    else balls.set(position, (balls.get(position) ?? rotationVector(qpos, position)).with(axis, value));
  }
  for (const [position, vector] of balls) qpos.set(scalarFirst(fromRotationVector(vector)), position);
}

/** A ball's bound the length of its rotation vector. */
export function limitsOf(worlds: Worlds, instance: number, { id, plan }: Freedom): [lower: number, upper: number] {
  if (!worlds.parameter(instance, 'jnt_limited')[id]) return [-Infinity, Infinity];
  const [lower, upper] = worlds.parameter(instance, 'jnt_range').subarray(2 * id);
  const side = (limit: number): number => (Math.abs(limit) >= NO_LIMIT ? limit * Infinity : limit);
  return [side(plan.type === 'ball' ? -upper : lower), side(upper)];
}

/** Stands for infinity in MuJoCo. */
export const NO_LIMIT = 1e10;
export const bounded = (value: number): number => clamp(value, -NO_LIMIT, NO_LIMIT);

/** Moves the joints that an equality ties to one of `moved`, and those tied to them. Returns the ids of all that moved. */
export function followLeaders(engine: Engine, moved: Iterable<number>): Set<number> {
  const [qpos, rest, addresses] = [engine.d('qpos'), engine.m('qpos0'), engine.m('jnt_qposadr')];
  const [followers, leaders, types] = [engine.m('eq_obj1id'), engine.m('eq_obj2id'), engine.m('eq_type')];
  const width = engine.m('eq_data').length / types.length;
  const done = new Set(moved);
  for (const leader of done) {
    types.forEach((type: number, index: number) => {
      const isTied = type === EQUALITY.joint && engine.d('eq_active')[index] && leaders[index] === leader;
      if (!isTied || done.has(followers[index])) return;
      const [from, to] = [addresses[leader], addresses[followers[index]]];
      const terms = [...engine.m('eq_data').subarray(width * index, width * index + 5)];
      qpos[to] = rest[to] + terms.reduceRight((sum, term) => sum * (qpos[from] - rest[from]) + term, 0);
      done.add(followers[index]);
    });
  }
  return done;
}
