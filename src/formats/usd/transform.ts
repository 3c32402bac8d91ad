import { normalizeQuat, type Pose, type Quat } from '../../geometry/pose.js';
import type { Vec3 } from '../../geometry/vector.js';
import type { PrimBuilder } from '../../usd/build.js';
import type { TypeName } from '../../usd/layer.js';

/** Rounds away the noise of arithmetic, which would clutter the text and differ between machines. */
export function tidy(values: readonly number[]): number[] {
  return values.map((value) => Math.round(value * 1e12) / 1e12 + 0);
}

/** Of the two quaternions of a rotation, the one whose real part is not negative. */
export function tidyQuat(rotation: Quat): number[] {
  return tidy(normalizeQuat(rotation).map((value) => (rotation[3] < 0 ? -value : value)));
}

/** Authors translate, orient and scale. With `complete`, all three are there even if idle, as Isaac Lab wants. */
export function setTransform(prim: PrimBuilder, pose: Pose, scale: Vec3 = [1, 1, 1], complete = false): void {
  const order: string[] = [];
  const add = (type: TypeName, name: string, value: number[], idle: readonly number[]): void => {
    if (!complete && value.every((part, index) => part === idle[index])) return;
    prim.set(type, name, value);
    order.push(name);
  };
  add('double3', 'xformOp:translate', tidy(pose.position), [0, 0, 0]);
  add('quatd', 'xformOp:orient', tidyQuat(pose.rotation), [0, 0, 0, 1]);
  add('double3', 'xformOp:scale', scale, [1, 1, 1]);
  if (order.length > 0) prim.setUniform('token[]', 'xformOpOrder', order);
}
