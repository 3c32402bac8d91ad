import { identityPose, type Quat } from '../../../../geometry/pose.js';
import type { Vec3 } from '../../../../geometry/vector.js';
import type { Element } from '../../../../model/element.js';
import { isAxisJoint, type Joint } from '../../../../model/joint.js';
import type { Actuator, Keyframe } from '../../../../model/mechanism.js';
import { walkTree } from '../../../../model/tree.js';
import { lookUp } from '../../../../support/collections.js';
import { takenJointNames } from '../../../../transforms/fix-base.js';
import { uniqueNames } from '../names.js';
import type { Prim } from '../prim.js';
import { elementOf, type Reading } from '../reading.js';

/** The numbers that a joint has in `qpos` and in `qvel`. */
const SIZES: Partial<Record<Joint['type'], number[]>> = {
  revolute: [1, 1],
  prismatic: [1, 1],
  ball: [4, 3],
  free: [7, 6],
};

const realLast = ([w, x, y, z]: readonly number[]): Quat => [x, y, z, w];

export function emptyKeyframe(element: Element): Keyframe {
  return {
    ...element,
    time: 0,
    positions: new Map(),
    velocities: new Map(),
    controls: new Map(),
    activations: new Map(),
    poses: new Map(),
  };
}

function stateCountOf({ mujoco = {} }: Actuator): number {
  const { actdim = -1, dyntype = 'none' } = mujoco as Partial<typeof mujoco>;
  return Number(actdim) >= 0 ? Number(actdim) : Number(dyntype !== 'none');
}

/** The joints in the order of the stage. A free body gets a joint, so that its state has a name. */
function movingJoints({ asset }: Reading): Joint[] {
  const names = takenJointNames(asset);
  return walkTree(asset).flatMap(({ body, joint }) => {
    if (joint ?? body.kinematic) return joint ?? [];
    const free: Joint = {
      type: 'free',
      name: names.claim(`${body.name}_free`),
      parent: null,
      child: body.name,
      parentFrame: body.pose,
      childFrame: identityPose(),
    };
    asset.joints.push(free);
    return free;
  });
}

/** Cuts one of a keyframe's vectors into a piece for each item. */
function split<T>(
  reading: Reading,
  prim: Prim,
  key: string,
  items: readonly T[],
  sizeOf: (item: T) => number,
): [T, number[]][] {
  const values = prim.numbers(`mjc:${key}`) ?? [];
  if (values.length === 0) return [];
  let end = 0;
  const pieces = items.map((item): [T, number[]] => [item, values.slice(end, (end += sizeOf(item)))]);
  if (end === values.length) return pieces.filter(([, piece]) => piece.length > 0);
  const text = `mjc:${key} of % has ${values.length} numbers where what was read has ${end}, and was left out`;
  reading.remark('warn', 'invalid-value', prim, text, 'Read the whole stage, or correct the keyframe.');
  return [];
}

export function readKeyframes(reading: Reading, actuators: ReadonlyMap<Prim, Actuator>): void {
  const prims = reading.prims.filter(({ type }) => type === 'MjcKeyframe');
  if (prims.length === 0) return;
  const names = uniqueNames(prims, 'keyframes', reading.diagnostics);
  const joints = movingJoints(reading);
  const shifts = new Map(
    [...reading.joints].map(([prim, joint]) => [
      joint,
      isAxisJoint(joint) && prim.number('mjc:ref') ? joint.reference : 0,
    ]),
  );
  const kinematic = walkTree(reading.asset).flatMap(({ body }) => (body.kinematic ? body : []));
  const plain = [...actuators].flatMap(([prim, actuator]) => (prim.type === 'MjcActuator' ? actuator : []));

  reading.asset.keyframes = reading.each(prims, (prim) => {
    const data = prim.data('mjc');
    const key = { ...emptyKeyframe(elementOf(prim, lookUp(names, prim))), time: Number(data.time ?? 0) };
    for (const [joint, values] of split(reading, prim, 'qpos', joints, ({ type }) => SIZES[type]?.[0] ?? 0)) {
      const position =
        values.length === 1
          ? [values[0] - (shifts.get(joint) ?? 0)]
          : [...values.slice(0, -4), ...realLast(values.slice(-4))];
      key.positions.set(joint.name, position);
    }
    for (const [{ name }, values] of split(reading, prim, 'qvel', joints, ({ type }) => SIZES[type]?.[1] ?? 0))
      key.velocities.set(name, values);
    for (const [vector, state, sizeOf] of [
      ['ctrl', key.controls, () => 1],
      ['act', key.activations, stateCountOf],
    ] as const) {
      for (const [{ name }, values] of split(reading, prim, vector, plain, sizeOf)) state.set(name, values);
      for (const [{ name: identifier }, { name }] of actuators) {
        const values = data[`${vector}:${identifier}`];
        if (Array.isArray(values)) state.set(name, values);
      }
    }
    for (const [{ name, pose }, position] of split(reading, prim, 'mpos', kinematic, () => 3))
      key.poses.set(name, { ...pose, position: position as Vec3 });
    for (const [{ name, pose }, rotation] of split(reading, prim, 'mquat', kinematic, () => 4)) {
      key.poses.set(name, { ...(key.poses.get(name) ?? pose), rotation: realLast(rotation) });
    }
    return key;
  });
}
