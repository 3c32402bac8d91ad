// The cyclic Jacobi eigenvalue method (Golub and Van Loan, Matrix Computations, section 8.5).
import { rotateTensor, type Tensor } from './inertia.js';
import { conjugate, multiplyQuats, normalizeQuat, type Quat } from './pose.js';
import { fromAxisAngle } from './rotation.js';
import type { Vec3 } from './vector.js';

const MAX_SWEEPS = 30;
// Products below this share of the largest entry are rounding noise.
const NEGLIGIBLE = 1e-13;

/** For a turn about each axis: the two moments that it mixes, and the product that it clears. */
const PLANES: { axis: Vec3; first: number; second: number; product: number }[] = [
  { axis: [0, 0, 1], first: 0, second: 1, product: 3 },
  { axis: [0, 1, 0], first: 2, second: 0, product: 4 },
  { axis: [1, 0, 0], first: 1, second: 2, product: 5 },
];

export interface PrincipalAxes {
  moments: Vec3;
  /** tensor = R·diag(moments)·Rᵀ. */
  rotation: Quat;
}

/** Each step turns by at most 45°, so the axes stay near the frame's own, and a diagonal tensor gives no rotation. */
export function principalAxes(tensor: Tensor): PrincipalAxes {
  const threshold = NEGLIGIBLE * Math.max(...tensor.map(Math.abs));
  let rotation: Quat = [0, 0, 0, 1];
  let local = tensor;
  for (let sweep = 0, turned = true; turned && sweep < MAX_SWEEPS; sweep++) {
    turned = false;
    for (const { axis, first, second, product } of PLANES) {
      if (Math.abs(local[product]) <= threshold) continue;
      const angle = Math.atan((2 * local[product]) / (local[first] - local[second])) / 2;
      rotation = normalizeQuat(multiplyQuats(rotation, fromAxisAngle(axis, angle)));
      local = rotateTensor(tensor, conjugate(rotation));
      turned = true;
    }
  }
  return { moments: [local[0], local[1], local[2]], rotation };
}
