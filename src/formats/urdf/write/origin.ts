import type { Pose } from '../../../geometry/pose.js';
import { toRollPitchYaw } from '../../../geometry/rotation.js';
import { xmlNode, type XmlNode } from '../../../support/xml-writer.js';

/** Zeroes what rounding left of a zero, among numbers of about `size`. */
export function withoutNoise(values: readonly number[], size = 1): number[] {
  return values.map((value) => (Math.abs(value) < 1e-14 * size ? 0 : value));
}

/** Undefined for the identity, which is URDF's default. */
export function originNode({ position, rotation }: Pose): XmlNode | undefined {
  const [xyz, rpy] = [withoutNoise(position), withoutNoise(toRollPitchYaw(rotation))];
  return [...xyz, ...rpy].some(Boolean) ? xmlNode('origin', { xyz, rpy }) : undefined;
}

export const isIdentity = (pose: Pose): boolean => originNode(pose) === undefined;
