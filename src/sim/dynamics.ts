// The generalised velocity is that of a free root's link in the world, linear then angular, and then the joints'.
// MuJoCo counts a free root's angular velocity in its own frame.
import { rotate, type Quat } from '../geometry/pose.js';
import { dot, vectorAt } from '../geometry/vector.js';
import { linkPose, type Anchor } from './body-state.js';
import type { Engine } from './engine.js';
import type { Rig } from './rig.js';

export function dofsOf({ free, freedoms }: Rig): number[] {
  const base = free ? [0, 1, 2, 3, 4, 5].map((axis) => free.dof + axis) : [];
  return [...base, ...freedoms.map(({ dof }) => dof)];
}

/** Turns the three entries of the root's rotation in a row or a column. */
function turnToWorld(values: Float64Array, start: number, stride: number, rotation: Quat): void {
  const places = [3, 4, 5].map((dof) => start + dof * stride);
  const turned = rotate(rotation, [values[places[0]], values[places[1]], values[places[2]]]);
  places.forEach((place, axis) => (values[place] = turned[axis]));
}

/** For each body, three linear rows and three angular ones. The engine must be placed. */
export function jacobians(engine: Engine, rig: Rig, anchor: Anchor): Float64Array {
  const { mujoco, model, data } = engine;
  const [dofs, { nv }] = [dofsOf(rig), model];
  const all = new Float64Array(6 * rig.bodies.length * dofs.length);
  if (dofs.length === 0) return all;
  const { rotation } = linkPose(engine, rig.bodies[0].id);
  const name = anchor === 'link' ? 'mj_jacBody' : 'mj_jacBodyCom';
  let at = 0;
  for (const { id } of rig.bodies) {
    for (const part of engine.outputs([3 * nv, 3 * nv], (move, turn) => mujoco[name](model, data, move, turn, id))) {
      for (let row = 0; row < 3; row++) {
        for (const dof of dofs) all[at++] = part[row * nv + dof];
        if (rig.free) turnToWorld(all, at - dofs.length, 1, rotation);
      }
    }
  }
  return all;
}

/** With armature. */
export function massMatrix(engine: Engine, rig: Rig): Float64Array {
  const { mujoco, model, data } = engine;
  mujoco.mj_tendon(model, data);
  mujoco.mj_makeM(model, data);
  const places = new Map(dofsOf(rig).map((dof, index) => [dof, index]));
  const { size } = places;
  const matrix = new Float64Array(size * size);
  for (const [dof, row] of places) {
    const first = engine.m('M_rowadr')[dof];
    for (let entry = first; entry < first + engine.m('M_rownnz')[dof]; entry++) {
      const column = places.get(engine.m('M_colind')[entry]);
      if (column !== undefined) matrix[row * size + column] = matrix[column * size + row] = engine.d('M')[entry];
    }
  }
  if (!rig.free) return matrix;
  const { rotation } = linkPose(engine, rig.bodies[0].id);
  for (let row = 0; row < size; row++) turnToWorld(matrix, row * size, 1, rotation);
  for (let column = 0; column < size; column++) turnToWorld(matrix, column, size, rotation);
  return matrix;
}

/** The efforts that hold the robot still against the gravity that its links feel. */
export function gravityCompensation(engine: Engine, rig: Rig): Float64Array {
  const [all, { gravity }] = [jacobians(engine, rig, 'com'), engine];
  const efforts = new Float64Array(dofsOf(rig).length);
  const { length } = efforts;
  rig.bodies.forEach(({ id }, index) => {
    const mass = engine.m('body_mass')[id] * (1 - engine.m('body_gravcomp')[id]);
    for (let dof = 0; dof < length; dof++) {
      const column = [0, 1, 2].map((row) => all[(6 * index + row) * length + dof]);
      efforts[dof] -= mass * dot(vectorAt(column, 0), gravity);
    }
  });
  return efforts;
}
