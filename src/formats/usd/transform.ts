import { normalizeQuat, type Pose, type Quat } from '../../geometry/pose.js';
import type { Vec3 } from '../../geometry/vector.js';
import type { PrimBuilder } from '../../usd/build.js';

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
  const operations = [
    { name: 'xformOp:translate', type: 'double3', value: tidy(pose.position), idle: '0,0,0' },
    { name: 'xformOp:orient', type: 'quatd', value: tidyQuat(pose.rotation), idle: '0,0,0,1' },
    { name: 'xformOp:scale', type: 'double3', value: scale, idle: '1,1,1' },
  ] as const;
  const needed = operations.filter(({ value, idle }) => complete || value.join() !== idle);
  for (const { name, type, value } of needed) prim.set(type, name, value);
  if (needed.length === 0) return;
  prim.setUniform(
    'token[]',
    'xformOpOrder',
    needed.map(({ name }) => name),
  );
}
