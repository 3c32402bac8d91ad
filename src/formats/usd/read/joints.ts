import { compose, conjugate, multiplyQuats, type Pose } from '../../../geometry/pose.js';
import { between } from '../../../geometry/rotation.js';
import { norm, type Vec3 } from '../../../geometry/vector.js';
import type { Joint } from '../../../model/joint.js';
import { lookUp, withoutUndefined } from '../../../support/collections.js';
import { MOTION_READERS, type Motion } from './joint-motion.js';
import { withMujoco } from './mujoco/joints.js';
import { sourceName, uniqueNames } from './names.js';
import type { Prim } from './prim.js';
import { elementOf, type Reading } from './reading.js';
import { movePoint, rigidPart } from './transforms.js';
import { reversed } from './tree.js';

/** One side of a joint. */
interface End {
  body: string | null;
  frame: Pose;
}

/** A side that names no prim, or one that is on no body, is the world. Undefined if what it names is not read. */
function readEnd(reading: Reading, joint: Prim, side: number): End | undefined {
  const path = joint.targets(`physics:body${side}`).at(0);
  const prim = reading.primAt(path);
  const body = prim?.body && reading.bodies.get(prim.body);
  const world = prim?.world ?? reading.traversal.top;
  const pose = {
    position: movePoint(world, joint.vector(`physics:localPos${side}`) ?? [0, 0, 0]),
    rotation: multiplyQuats(rigidPart(world).rotation, joint.rotation(`physics:localRot${side}`) ?? [0, 0, 0, 1]),
  };
  if (path !== undefined && !prim) {
    const message = `joint <${joint.path}> was left out: its body${side} is <${path}>, which is not on the stage`;
    reading.diagnostics.warn(
      'unknown-reference',
      message,
      joint.source,
      'Correct the path, or clear it to mean the world.',
    );
    return undefined;
  }
  if (prim?.body && !body) {
    reading.remark('info', 'left-out', joint, 'joint % went with a body that was left out');
    return undefined;
  }
  return { body: body?.name ?? null, frame: prim ? reading.onBodyOf(prim, pose) : pose };
}

/** Our writer turns both frames to reach an axis that USD has no token for. */
function turnedBack(joint: Joint, prim: Prim): Joint {
  const axis = prim.mark('axis', 'object') as Vec3 | undefined;
  if (axis?.length !== 3 || Math.abs(norm(axis) - 1) > 1e-6 || !('axis' in joint)) return joint;
  const back: Pose = { position: [0, 0, 0], rotation: conjugate(between(joint.axis, axis)) };
  return { ...joint, axis, parentFrame: compose(joint.parentFrame, back), childFrame: compose(joint.childFrame, back) };
}

function readJoint(reading: Reading, prim: Prim, name: string): Joint | undefined {
  const motion: Motion = lookUp(MOTION_READERS, prim.type)(reading, prim, name);
  const [first, second] = [0, 1].map((side) => readEnd(reading, prim, side));
  // MuJoCo's converter once used this for the equality that the joint carries.
  const disabled = prim.flag('physics:jointEnabled') === false && !prim.has('MjcEqualityJointAPI');
  const isOutside = prim.flag('physics:excludeFromArticulation') === true || disabled || motion.type === 'distance';
  const common = withoutUndefined({
    ...elementOf(prim, name),
    closesLoop: isOutside || undefined,
    disabled: disabled || undefined,
    collide: prim.flag('physics:collisionEnabled') || undefined,
  });
  if (!first || !second) return undefined;
  if (first.body === second.body || (isOutside && motion.type === 'free')) {
    reading.remark('info', 'ignored-element', prim, 'joint % holds nothing that could move, and was left out');
    return undefined;
  }
  const ends = { parent: first.body, child: second.body ?? '', parentFrame: first.frame, childFrame: second.frame };
  const joint = withMujoco(reading, prim, turnedBack({ ...common, ...motion, ...ends }, prim));
  return second.body === null ? { ...reversed(joint), parent: null } : joint;
}

/** Converters call a joint that has no name by its type, and put it under its body. */
function jointName(prim: Prim): string {
  const isUnnamed = prim.name === prim.type && prim.parent?.body;
  return isUnnamed
    ? `${sourceName(isUnnamed)}_${prim.type === 'PhysicsFixedJoint' ? 'fixed' : 'joint'}`
    : sourceName(prim);
}

/** Reads the joints as they are authored, except that the world is never a child. */
export function readJoints(reading: Reading): void {
  const prims = reading.prims.filter(({ type }) => MOTION_READERS.has(type));
  const names = uniqueNames(prims, 'joints', reading.diagnostics, jointName);
  reading.each(prims, (prim) => {
    const isCopy = reading.primAt(prim.path) !== prim;
    if (isCopy)
      reading.remark(
        'warn',
        'unsupported-feature',
        prim,
        'joint % is in a point instancer, and was left out',
        'Use references.',
      );
    const joint = isCopy ? undefined : readJoint(reading, prim, lookUp(names, prim));
    return joint && reading.joints.set(prim, joint);
  });
}
