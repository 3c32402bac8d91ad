import { transformMass } from '../geometry/inertia.js';
import { compose, normalizeQuat, rotate, type Pose, type Quat } from '../geometry/pose.js';
import type { Vec3 } from '../geometry/vector.js';
import { mapAttached, type Asset, type Frame } from '../model/asset.js';
import type { Keyframe } from '../model/mechanism.js';
import { mapValues } from '../support/collections.js';
import { fail } from '../support/diagnostics.js';

function placeKeyframe(key: Keyframe, freeJoints: ReadonlySet<string>, pose: Pose): Keyframe {
  const placed = (values: number[]): number[] => {
    const moved = compose(pose, { position: values.slice(0, 3) as Vec3, rotation: values.slice(3) as Quat });
    return [...moved.position, ...moved.rotation];
  };
  // A free joint's angular velocity is in its body's frame.
  const turned = (values: number[]): number[] => [
    ...rotate(pose.rotation, values.slice(0, 3) as Vec3),
    ...values.slice(3),
  ];
  return {
    ...key,
    positions: mapValues(key.positions, (values, joint) => (freeJoints.has(joint) ? placed(values) : values)),
    velocities: mapValues(key.velocities, (values, joint) => (freeJoints.has(joint) ? turned(values) : values)),
    poses: mapValues(key.poses, (own) => compose(pose, own)),
  };
}

function placeProp(asset: Asset, pose: Pose): Asset {
  const move = <T extends Frame>(item: T): T => ({ ...item, pose: compose(pose, item.pose) });
  return {
    ...mapAttached(asset, move),
    frames: asset.frames.map(move),
    bodies: asset.bodies.map((body) =>
      body.inertial ? { ...body, inertial: transformMass(body.inertial, pose) } : body,
    ),
  };
}

function placeScene(asset: Asset, pose: Pose): Asset {
  const move = <T extends Frame>(item: T): T =>
    item.body === null ? { ...item, pose: compose(pose, item.pose) } : item;
  const freeJoints = new Set(asset.joints.flatMap(({ type, name }) => (type === 'free' ? name : [])));
  return {
    ...mapAttached(asset, move),
    frames: asset.frames.map(move),
    bodies: asset.bodies.map((body) => ({ ...body, pose: compose(pose, body.pose) })),
    joints: asset.joints.map((joint) =>
      joint.parent === null ? { ...joint, parentFrame: compose(pose, joint.parentFrame) } : joint,
    ),
    keyframes: asset.keyframes.map((key) => placeKeyframe(key, freeJoints, pose)),
  };
}

/**
 * Turns everything about the origin and then moves it. Gravity stays as it is.
 * The body of a prop stays at the origin, and what it carries moves.
 */
export function placeAsset(asset: Asset, { position, rotation }: Pose): Asset {
  if (Math.hypot(...rotation) === 0) {
    const hint = 'Give a quaternion as x, y, z, w. No turn is 0, 0, 0, 1.';
    fail('invalid-option', 'option rotation is all zeros, which is no rotation', undefined, hint);
  }
  return (asset.isProp ? placeProp : placeScene)(asset, { position, rotation: normalizeQuat(rotation) });
}
