import { rotate, transformPoint, type Pose, type Quat } from './pose.js';
import { add, dot, scale, subtract, type Vec3 } from './vector.js';

/** A symmetric tensor. The products are matrix entries: xy is −∫xy dm. */
export type Tensor = [xx: number, yy: number, zz: number, xy: number, xz: number, yz: number];

export interface MassProperties {
  mass: number;
  centerOfMass: Vec3;
  /** About the centre of mass. */
  inertia: Tensor;
}

export const diagonalTensor = ([xx, yy, zz]: Vec3): Tensor => [xx, yy, zz, 0, 0, 0];
export const scaleTensor = (tensor: Tensor, factor: number): Tensor => tensor.map((entry) => entry * factor) as Tensor;
export const addTensors = (a: Tensor, b: Tensor): Tensor => a.map((entry, index) => entry + b[index]) as Tensor;

export function tensorRows([xx, yy, zz, xy, xz, yz]: Tensor): [Vec3, Vec3, Vec3] {
  return [
    [xx, xy, xz],
    [xy, yy, yz],
    [xz, yz, zz],
  ];
}

/** R·I·Rᵀ. */
export function rotateTensor(tensor: Tensor, [qx, qy, qz, qw]: Quat): Tensor {
  const rows = tensorRows(tensor);
  const [x, y, z] = tensorRows([1, 1, 1, 0, 0, 0]).map((axis) => rotate([-qx, -qy, -qz, qw], axis));
  const form = (a: Vec3, b: Vec3): number => dot(a, [dot(rows[0], b), dot(rows[1], b), dot(rows[2], b)]);
  return [form(x, x), form(y, y), form(z, z), form(x, y), form(x, z), form(y, z)];
}

/** The inertia that a point mass has about a point `offset` away. */
export function pointInertia(mass: number, [x, y, z]: Vec3): Tensor {
  return scaleTensor([y * y + z * z, x * x + z * z, x * x + y * y, -x * y, -x * z, -y * z], mass);
}

/** The same mass in the frame that `pose` is given in. */
export function transformMass({ mass, centerOfMass, inertia }: MassProperties, pose: Pose): MassProperties {
  return { mass, centerOfMass: transformPoint(pose, centerOfMass), inertia: rotateTensor(inertia, pose.rotation) };
}

/** The same distribution at `factor` times the density. */
export function scaleMass({ mass, centerOfMass, inertia }: MassProperties, factor: number): MassProperties {
  return { mass: mass * factor, centerOfMass, inertia: scaleTensor(inertia, factor) };
}

/** The parts, all in one frame, as one rigid body. Undefined if they have no mass. */
export function combineMasses(parts: readonly MassProperties[]): MassProperties | undefined {
  const mass = parts.reduce((sum, part) => sum + part.mass, 0);
  if (!(mass > 0)) return undefined;
  if (parts.length === 1) return parts[0];
  const moment = parts.reduce<Vec3>((sum, part) => add(sum, scale(part.centerOfMass, part.mass)), [0, 0, 0]);
  const centerOfMass = scale(moment, 1 / mass);
  const inertia = parts
    .map((part) => addTensors(part.inertia, pointInertia(part.mass, subtract(part.centerOfMass, centerOfMass))))
    .reduce(addTensors);
  return { mass, centerOfMass, inertia };
}
