import { add, cross, scale, type Vec3 } from './vector.js';

export type Quat = [x: number, y: number, z: number, w: number];

/** A rigid transform: rotate, then move. */
export interface Pose {
  position: Vec3;
  rotation: Quat;
}

export const identityPose = (): Pose => ({ position: [0, 0, 0], rotation: [0, 0, 0, 1] });
export const conjugate = ([x, y, z, w]: Quat): Quat => [-x, -y, -z, w];

/** The rotation `b` followed by `a`. */
export function multiplyQuats([ax, ay, az, aw]: Quat, [bx, by, bz, bw]: Quat): Quat {
  return [
    aw * bx + ax * bw + ay * bz - az * by,
    aw * by + ay * bw + az * bx - ax * bz,
    aw * bz + az * bw + ax * by - ay * bx,
    aw * bw - ax * bx - ay * by - az * bz,
  ];
}

export function normalizeQuat([x, y, z, w]: Quat): Quat {
  const length = Math.hypot(x, y, z, w);
  return [x / length, y / length, z / length, w / length];
}

export function rotate([x, y, z, w]: Quat, vector: Vec3): Vec3 {
  const axis: Vec3 = [x, y, z];
  const twice = scale(cross(axis, vector), 2);
  return add(add(vector, scale(twice, w)), cross(axis, twice));
}

export function transformPoint(pose: Pose, point: Vec3): Vec3 {
  return add(pose.position, rotate(pose.rotation, point));
}

/** The pose `inner`, given in the frame `outer`, expressed in the frame that `outer` is given in. */
export function compose(outer: Pose, inner: Pose): Pose {
  return { position: transformPoint(outer, inner.position), rotation: multiplyQuats(outer.rotation, inner.rotation) };
}

export function invert(pose: Pose): Pose {
  const rotation = conjugate(pose.rotation);
  return { position: scale(rotate(rotation, pose.position), -1), rotation };
}

/** `pose` as seen from `frame`, both being given in one common frame. */
export function relativeTo(frame: Pose, pose: Pose): Pose {
  return compose(invert(frame), pose);
}

/** In MuJoCo's order. */
export const scalarFirst = ([x, y, z, w]: readonly number[]): number[] => [w, x, y, z];
