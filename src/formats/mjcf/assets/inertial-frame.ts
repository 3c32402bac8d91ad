// Jacobi's method with MuJoCo's order of turns and its thresholds. They decide which way a fitted primitive points.
import { rotateTensor, type Tensor } from '../../../geometry/inertia.js';
import { conjugate, multiplyQuats, normalizeQuat, type Quat } from '../../../geometry/pose.js';
import type { PrincipalAxes } from '../../../geometry/principal-axes.js';
import { fromAxisAngle } from '../../../geometry/rotation.js';
import type { Vec3 } from '../../../geometry/vector.js';

// As shares of the largest entry.
const NEGLIGIBLE_PRODUCT = 4e-15;
const EQUAL_MOMENTS = 1e-12;
const MAX_TURNS = 500;

/** In order of precedence among equal products. */
const PLANES: { axis: Vec3; first: number; second: number; product: number }[] = [
  { axis: [1, 0, 0], first: 1, second: 2, product: 5 },
  { axis: [0, -1, 0], first: 0, second: 2, product: 4 },
  { axis: [0, 0, 1], first: 0, second: 1, product: 3 },
];

/** The principal axes, from the largest moment to the smallest. */
export function inertialFrame(tensor: Tensor): PrincipalAxes {
  const largest = Math.max(...tensor.map(Math.abs));
  let rotation: Quat = [0, 0, 0, 1];
  let local = tensor;
  for (let turn = 0; turn < MAX_TURNS; turn++) {
    const sizes = PLANES.map(({ product }) => Math.abs(local[product]));
    const { axis, first, second, product } = PLANES[sizes.indexOf(Math.max(...sizes))];
    if (Math.abs(local[product]) <= NEGLIGIBLE_PRODUCT * largest) break;
    const gap = local[second] - local[first];
    const angle = gap === 0 ? Math.PI / 4 : Math.atan((2 * local[product]) / gap) / 2;
    rotation = normalizeQuat(multiplyQuats(rotation, fromAxisAngle(axis, -angle)));
    local = rotateTensor(tensor, conjugate(rotation));
  }
  const moments: Vec3 = [local[0], local[1], local[2]];
  for (const { axis, first, second } of [PLANES[2], PLANES[0], PLANES[2]]) {
    if (moments[first] + EQUAL_MOMENTS * largest >= moments[second]) continue;
    [moments[first], moments[second]] = [moments[second], moments[first]];
    rotation = normalizeQuat(multiplyQuats(rotation, fromAxisAngle(axis, Math.PI / 2)));
  }
  return { moments, rotation };
}
