import { identityPose, normalizeQuat, scalarFirst, type Pose, type Quat } from '../../../geometry/pose.js';
import type { Vec3 } from '../../../geometry/vector.js';
import type { Element } from '../../../model/element.js';
import { isAxisJoint, type Joint } from '../../../model/joint.js';
import type { Keyframe } from '../../../model/mechanism.js';
import type { Diagnostics } from '../../../support/diagnostics.js';
import type { KeySpec } from '../spec.js';
import { number, numbers, text } from '../values.js';
import type { ResolvedActuator } from './actuators.js';
import { describe, refuse, type References } from './references.js';

const zeros = (count: number): number[] => new Array<number>(count).fill(0);

function fromScalarFirst([w, x, y, z]: readonly number[]): Quat {
  return Math.hypot(w, x, y, z) === 0 ? [0, 0, 0, 1] : normalizeQuat([x, y, z, w]);
}

/** Cuts one of a key's vectors into a piece for each item that it reaches. `usual` fills up the last piece. */
function split<T>(key: KeySpec, attribute: string, items: readonly T[], usual: (item: T) => number[]): [T, number[]][] {
  const values = numbers(key, attribute) ?? [];
  const pieces: [T, number[]][] = [];
  let offset = 0;
  for (const item of items) {
    if (offset >= values.length) break;
    const piece = usual(item).map((value, index) => values.at(offset + index) ?? value);
    if (piece.length > 0) pieces.push([item, piece]);
    offset += piece.length;
  }
  if (offset < values.length) {
    refuse(key, `has ${values.length} numbers in ${attribute}, but the model has ${offset}`, `Give ${offset} at most.`);
  }
  return pieces;
}

function toPosition(joint: Joint, values: number[]): number[] {
  if (isAxisJoint(joint)) return [values[0] - (joint.reference ?? 0)];
  return [...values.slice(0, -4), ...fromScalarFirst(values.slice(-4))];
}

/** Undefined if a joint or an actuator is missing, which has had its own error. */
export function readKeyframe(
  key: KeySpec,
  element: Element,
  actuatorNamed: ReadonlyMap<string, ResolvedActuator>,
  references: References,
  diagnostics: Diagnostics,
): Keyframe | undefined {
  const joints = key.joints.flatMap((name) => references.joints.items.get(name) ?? []);
  const actuators = key.actuators.flatMap((name) => actuatorNamed.get(name) ?? []);
  if (joints.length < key.joints.length || actuators.length < key.actuators.length) return undefined;
  if (text(key, 'plastic')) {
    const hint = 'Springs start from the rest positions that the model gives them.';
    diagnostics.warn('unsupported-feature', `the plastic state of ${describe(key)} was left out`, key, hint);
  }

  const poseOf = (body: string): Pose => references.bodies.get(body)?.pose ?? identityPose();
  const positions = split(key, 'qpos', joints, (joint) => {
    if (isAxisJoint(joint)) return [joint.reference ?? 0];
    const { position, rotation } = poseOf(joint.child);
    return joint.type === 'ball' ? [1, 0, 0, 0] : [...position, ...scalarFirst(rotation)];
  });
  const velocities = split(key, 'qvel', joints, ({ type }) => zeros(type === 'free' ? 6 : type === 'ball' ? 3 : 1));
  const byActuator = (attribute: string, count: 'inputCount' | 'stateCount'): Map<string, number[]> => {
    const pieces = split(key, attribute, actuators, (resolved) => zeros(resolved[count]));
    return new Map(pieces.map(([{ name }, values]) => [name, values]));
  };

  const poses = new Map<string, Pose>();
  for (const [body, position] of split(key, 'mpos', key.mocapBodies, (name) => poseOf(name).position)) {
    poses.set(body, { ...poseOf(body), position: position as Vec3 });
  }
  for (const [body, rotation] of split(key, 'mquat', key.mocapBodies, (name) => scalarFirst(poseOf(name).rotation))) {
    poses.set(body, { ...(poses.get(body) ?? poseOf(body)), rotation: fromScalarFirst(rotation) });
  }
  return {
    ...element,
    time: number(key, 'time') ?? 0,
    positions: new Map(positions.map(([joint, values]) => [joint.name, toPosition(joint, values)])),
    velocities: new Map(velocities.map(([{ name }, values]) => [name, values])),
    controls: byActuator('ctrl', 'inputCount'),
    activations: byActuator('act', 'stateCount'),
    poses,
  };
}
