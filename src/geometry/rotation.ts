import { Matrix4 } from 'three/src/math/Matrix4.js';
import { Quaternion } from 'three/src/math/Quaternion.js';
import { multiplyQuats, normalizeQuat, type Quat } from './pose.js';
import { cross, dot, norm, normalize, type Vec3 } from './vector.js';

export function fromAxisAngle(unitAxis: Vec3, angle: number): Quat {
  const sine = Math.sin(angle / 2);
  return [unitAxis[0] * sine, unitAxis[1] * sine, unitAxis[2] * sine, Math.cos(angle / 2)];
}

/** Turns about the fixed X, then Y, then Z axis. */
export function fromRollPitchYaw([roll, pitch, yaw]: Vec3): Quat {
  const tilt = multiplyQuats(fromAxisAngle([0, 1, 0], pitch), fromAxisAngle([1, 0, 0], roll));
  return multiplyQuats(fromAxisAngle([0, 0, 1], yaw), tilt);
}

/** The inverse of `fromRollPitchYaw`, exact at a pitch of ±90° too (Bernardes and Viollet, 2022). */
export function toRollPitchYaw([x, y, z, w]: Quat): Vec3 {
  const [up, down] = [Math.hypot(w + y, z - x), Math.hypot(w - y, z + x)];
  let [halfSum, halfDifference] = [Math.atan2(z + x, w - y), Math.atan2(z - x, w + y)];
  // Straight up or down, roll and yaw turn about one axis, and yaw takes it all.
  if (down < 1e-12) halfSum = halfDifference;
  if (up < 1e-12) halfDifference = halfSum;
  const wrap = (angle: number): number => Math.atan2(Math.sin(angle), Math.cos(angle));
  return [wrap(halfSum - halfDifference), 2 * Math.atan2(up, down) - Math.PI / 2, wrap(halfSum + halfDifference)];
}

/** The rotation that takes X, Y and Z to the given right-handed unit axes. */
export function fromBasis(x: Vec3, y: Vec3, z: Vec3): Quat {
  const matrix = new Matrix4().fromArray([...x, 0, ...y, 0, ...z, 0, 0, 0, 0, 1]);
  const found = new Quaternion().setFromRotationMatrix(matrix);
  return normalizeQuat([found.x, found.y, found.z, found.w]);
}

/** The shortest rotation between two unit vectors. Opposite vectors turn about X where they can, and else about Y. */
export function between(from: Vec3, to: Vec3): Quat {
  const axis = cross(from, to);
  const sine = norm(axis);
  if (sine > 1e-12) return fromAxisAngle(normalize(axis), Math.atan2(sine, dot(from, to)));
  if (dot(from, to) > 0) return [0, 0, 0, 1];
  const preferred: Vec3 = Math.abs(from[0]) < 0.9 ? [1, 0, 0] : [0, 1, 0];
  return [...normalize(cross(cross(from, preferred), from)), 0];
}

/** The axis times the angle, which is at most half a turn. */
export function toRotationVector([x, y, z, w]: Quat): Vec3 {
  const sine = Math.hypot(x, y, z);
  const factor = sine === 0 ? 0 : ((w < 0 ? -2 : 2) * Math.atan2(sine, Math.abs(w))) / sine;
  return [factor * x, factor * y, factor * z];
}

export function fromRotationVector([x, y, z]: readonly number[]): Quat {
  const angle = Math.hypot(x, y, z);
  return angle === 0 ? [0, 0, 0, 1] : fromAxisAngle([x / angle, y / angle, z / angle], angle);
}
