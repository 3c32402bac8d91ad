import { tensorRows, type Tensor as Inertia } from '../../geometry/inertia.js';
import type { Pose } from '../../geometry/pose.js';
import { cross, dot, scale } from '../../geometry/vector.js';
import type { Body, Frame } from '../../model/asset.js';
import { tensor, type Tensor, type Tensors } from './safetensors.js';

const BODY_FLAGS = { dynamic: 1, kinematic: 2 };
const NO_INERTIA: Inertia = [0, 0, 0, 0, 0, 0];

/** The row of a body in the body arrays, and −1 for the world. */
export type BodyIndex = (name: string | null) => number;

export const flatPose = ({ position, rotation }: Pose): number[] => [...position, ...rotation];
export const poseTensor = (poses: readonly Pose[]): Tensor => tensor('F32', poses.flatMap(flatPose), 7);

/** One tensor with a row for each item. */
export function columnsOf<T>(
  items: readonly T[],
): (dtype: Tensor['dtype'], read: (item: T) => number | number[], ...row: number[]) => Tensor {
  return (dtype, read, ...row) => tensor(dtype, items.flatMap(read), ...row);
}

/** Row by row, and zero if there is none. */
function inverse(inertia: Inertia): number[] {
  const [x, y, z] = tensorRows(inertia);
  const determinant = dot(x, cross(y, z));
  return [cross(y, z), cross(z, x), cross(x, y)].flatMap((row) => scale(row, determinant ? 1 / determinant : 0));
}

export function bodyTensors(bodies: readonly Body[]): Tensors {
  const column = columnsOf(bodies);
  const isHeld = ({ kinematic, props }: Body): boolean => kinematic === true || props?.rigidBodyEnabled === false;
  return {
    body_q: column('F32', ({ pose }) => flatPose(pose), 7),
    body_flags: column('I32', (body) => BODY_FLAGS[isHeld(body) ? 'kinematic' : 'dynamic']),
    body_com: column('F32', ({ inertial }) => inertial?.centerOfMass ?? [0, 0, 0], 3),
    body_mass: column('F32', ({ inertial }) => inertial?.mass ?? 0),
    body_inv_mass: column('F32', ({ inertial }) => (inertial ? 1 / inertial.mass : 0)),
    body_inertia: column('F32', ({ inertial }) => tensorRows(inertial?.inertia ?? NO_INERTIA).flat(), 3, 3),
    body_inv_inertia: column('F32', ({ inertial }) => inverse(inertial?.inertia ?? NO_INERTIA), 3, 3),
  };
}

export function frameTensors(frames: readonly Frame[], bodyIndex: BodyIndex): Tensors {
  return {
    frame_body: columnsOf(frames)('I32', ({ body }) => bodyIndex(body)),
    frame_transform: poseTensor(frames.map(({ pose }) => pose)),
  };
}
