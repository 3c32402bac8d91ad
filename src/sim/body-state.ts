// Where bodies are and how they move, in the world. MuJoCo's quaternions have w first, and ours last.
import {
  compose,
  conjugate,
  invert,
  normalizeQuat,
  rotate,
  scalarFirst,
  type Pose,
  type Quat,
} from '../geometry/pose.js';
import { add, cross, subtract, vectorAt, type Vec3 } from '../geometry/vector.js';
import { poseAt } from '../model/scene-state.js';
import { fail } from '../support/diagnostics.js';
import { OBJECT, type Engine, type Numbers } from './engine.js';
import type { Rig } from './rig.js';
import type { Worlds } from './worlds.js';

/** The frame of a link, or the principal axes at its centre of mass. */
export type Anchor = 'link' | 'com';

export interface Twist {
  linear: Vec3;
  angular: Vec3;
}

export interface BodyState extends Twist {
  pose: Pose;
}

export const quatAt = (values: Numbers, at: number): Quat => [
  values[at + 1],
  values[at + 2],
  values[at + 3],
  values[at],
];

/** In the link's frame. */
export function centreOfMass(worlds: Worlds, instance: number, body: number): Pose {
  return {
    position: vectorAt(worlds.parameter(instance, 'body_ipos'), body),
    rotation: quatAt(worlds.parameter(instance, 'body_iquat'), 4 * body),
  };
}

export function linkPose(engine: Engine, body: number): Pose {
  return { position: vectorAt(engine.d('xpos'), body), rotation: quatAt(engine.d('xquat'), 4 * body) };
}

/** Of the point of a body that is at `point`. */
export function twistAt(engine: Engine, body: number, point: Vec3): Twist {
  const [angular, atCentre] = [vectorAt(engine.d('cvel'), 2 * body), vectorAt(engine.d('cvel'), 2 * body + 1)];
  const centre = vectorAt(engine.d('subtree_com'), engine.m('body_rootid')[body]);
  return { linear: add(atCentre, cross(angular, subtract(point, centre))), angular };
}

function anchored(worlds: Worlds, instance: number, body: number, link: BodyState, anchor: Anchor): BodyState {
  if (anchor === 'link') return link;
  const pose = compose(link.pose, centreOfMass(worlds, instance, body));
  return { ...link, pose, linear: add(link.linear, cross(link.angular, subtract(pose.position, link.pose.position))) };
}

export function bodyState(worlds: Worlds, instance: number, body: number, anchor: Anchor): BodyState {
  const engine = worlds.place(instance);
  const pose = linkPose(engine, body);
  return anchored(worlds, instance, body, { pose, ...twistAt(engine, body, pose.position) }, anchor);
}

type Free = NonNullable<Rig['free']>;

// A free root needs no kinematics. Programs read these at every step, so they make no objects.
export function copyFreePose(
  worlds: Worlds,
  instance: number,
  { position }: Free,
  values: Float64Array,
  at: number,
): void {
  const qpos = worlds.state(instance, 'qpos');
  for (let axis = 0; axis < 3; axis++) {
    values[at + axis] = qpos[position + axis];
    values[at + 3 + axis] = qpos[position + 4 + axis];
  }
  values[at + 6] = qpos[position + 3];
}

export function copyFreeVelocity(worlds: Worlds, instance: number, free: Free, values: Float64Array, at: number): void {
  const qpos = worlds.state(instance, 'qpos');
  const qvel = worlds.state(instance, 'qvel');
  const [axes, spin] = [free.position + 4, free.dof + 3];
  const w = qpos[axes - 1];
  const along = qpos[axes] * qvel[spin] + qpos[axes + 1] * qvel[spin + 1] + qpos[axes + 2] * qvel[spin + 2];
  for (let axis = 0; axis < 3; axis++) {
    const next = (axis + 1) % 3;
    const last = (axis + 2) % 3;
    const across = qpos[axes + next] * qvel[spin + last] - qpos[axes + last] * qvel[spin + next];
    values[at + axis] = qvel[free.dof + axis];
    values[at + 3 + axis] = (2 * w * w - 1) * qvel[spin + axis] + 2 * (along * qpos[axes + axis] + w * across);
  }
}

export function rootState(worlds: Worlds, instance: number, { free, bodies }: Rig, anchor: Anchor): BodyState {
  if (!free) return bodyState(worlds, instance, bodies[0].id, anchor);
  const [pose, twist] = [new Float64Array(7), new Float64Array(6)];
  copyFreePose(worlds, instance, free, pose, 0);
  copyFreeVelocity(worlds, instance, free, twist, 0);
  const link = { pose: poseAt(pose, 0), linear: vectorAt(twist, 0), angular: vectorAt(twist, 1) };
  return anchored(worlds, instance, bodies[0].id, link, anchor);
}

/** Linear, then angular, of each centre of mass. */
export function accelerations(worlds: Worlds, instance: number, bodies: readonly number[]): number[] {
  return worlds.solved(instance, (engine) => {
    const { mujoco, model, data, gravity } = engine;
    mujoco.mj_rnePostConstraint(model, data);
    return bodies.flatMap((body) => {
      if (engine.m('body_treeid')[body] < 0) return [0, 0, 0, 0, 0, 0];
      const [felt] = engine.outputs([6], (out) => mujoco.mj_objectAcceleration(model, data, OBJECT.body, body, out, 0));
      // MuJoCo gives what an accelerometer would read.
      return [...add(vectorAt(felt, 1), gravity), ...vectorAt(felt, 0)];
    });
  });
}

function setPose(positions: Numbers, rotations: Numbers, index: number, { position, rotation }: Pose): void {
  positions.set(position, 3 * index);
  rotations.set(scalarFirst(normalizeQuat(rotation)), 4 * index);
}

/** Carries everything that hangs from the world along with the root. */
function moveBase(worlds: Worlds, instance: number, rig: Rig, pose: Pose): void {
  const shift = compose(pose, invert(rootState(worlds, instance, rig, 'link').pose));
  const { engine } = worlds;
  for (const { id } of rig.bodies.filter((body) => engine.m('body_parentid')[body.id] === 0)) {
    const mocap = engine.m('body_mocapid')[id];
    const [positions, rotations] =
      mocap < 0
        ? [worlds.ownParameter(instance, 'body_pos'), worlds.ownParameter(instance, 'body_quat')]
        : [worlds.state(instance, 'mocap_pos'), worlds.state(instance, 'mocap_quat')];
    const index = mocap < 0 ? id : mocap;
    const old = { position: vectorAt(positions, index), rotation: quatAt(rotations, 4 * index) };
    setPose(positions, rotations, index, compose(shift, old));
  }
}

/** Keeps the root's velocity in the world. */
export function writeRootPose(worlds: Worlds, instance: number, rig: Rig, given: Pose, anchor: Anchor): void {
  const unit = { ...given, rotation: normalizeQuat(given.rotation) };
  const pose = anchor === 'link' ? unit : compose(unit, invert(centreOfMass(worlds, instance, rig.bodies[0].id)));
  if (rig.free) {
    const twist = rootState(worlds, instance, rig, anchor);
    worlds.state(instance, 'qpos').set([...pose.position, ...scalarFirst(pose.rotation)], rig.free.position);
    writeRootVelocity(worlds, instance, rig, twist, anchor);
  } else moveBase(worlds, instance, rig, pose);
  worlds.touch();
}

export function writeRootVelocity(worlds: Worlds, instance: number, rig: Rig, twist: Twist, anchor: Anchor): void {
  if (!rig.free) {
    if (![...twist.linear, ...twist.angular].some(Boolean)) return;
    const message = `"${rig.name}" is not free, so its root cannot be given a velocity`;
    fail('invalid-value', message, undefined, 'Load it with fixBase: false, or write its pose at each step.');
  }
  const { rotation } = rootState(worlds, instance, rig, 'link').pose;
  const arm = rotate(rotation, centreOfMass(worlds, instance, rig.bodies[0].id).position);
  const linear = anchor === 'link' ? twist.linear : subtract(twist.linear, cross(twist.angular, arm));
  worlds.state(instance, 'qvel').set([...linear, ...rotate(conjugate(rotation), twist.angular)], rig.free.dof);
  worlds.touch();
}
