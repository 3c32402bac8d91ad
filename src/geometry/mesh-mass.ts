// Volume integrals as sums over signed tetrahedra (Tonon, 2004).
import { boundsOf } from './bounds.js';
import { addTensors, pointInertia, scaleTensor, type MassProperties, type Tensor } from './inertia.js';
import { openEdges } from './solid/edges.js';
import type { TriangleMesh } from './triangle-mesh.js';
import { add, multiplyEach, scale, type Vec3 } from './vector.js';

/** Whether every edge is crossed as often one way as the other, so that the surface encloses a volume. */
export function isClosed(mesh: TriangleMesh): boolean {
  return openEdges(mesh).length === 0;
}

/**
 * The mass properties at unit density of the volume that a closed mesh encloses, whichever way it is wound.
 * Undefined if it encloses none.
 */
export function enclosedMass({ positions, indices }: TriangleMesh, factors: Vec3): MassProperties | undefined {
  // Integrating about the middle keeps precision for a part that is far from its origin.
  const { min, max } = boundsOf(positions);
  const middle = scale(add(min, max), 0.5);
  const corner = new Float64Array(9);
  const first: Vec3 = [0, 0, 0];
  const second = new Float64Array(9);
  let volume = 0;
  let unsigned = 0;

  for (let at = 0; at < indices.length; at += 3) {
    for (let k = 0; k < 9; k++) {
      const axis = k % 3;
      corner[k] = (positions[indices[at + (k - axis) / 3] * 3 + axis] - middle[axis]) * factors[axis];
    }
    const piece =
      (corner[0] * (corner[4] * corner[8] - corner[5] * corner[7]) +
        corner[1] * (corner[5] * corner[6] - corner[3] * corner[8]) +
        corner[2] * (corner[3] * corner[7] - corner[4] * corner[6])) /
      6;
    volume += piece;
    unsigned += Math.abs(piece);
    for (let i = 0; i < 3; i++) {
      const sum = corner[i] + corner[3 + i] + corner[6 + i];
      first[i] += (piece * sum) / 4;
      for (let j = i; j < 3; j++) {
        const squares = corner[i] * corner[j] + corner[3 + i] * corner[3 + j] + corner[6 + i] * corner[6 + j];
        second[i * 3 + j] += (piece * (squares + sum * (corner[j] + corner[3 + j] + corner[6 + j]))) / 20;
      }
    }
  }
  if (!(Math.abs(volume) > 1e-9 * unsigned)) return undefined;

  const center = scale(first, 1 / volume);
  const [xx, xy, xz, , yy, yz, , , zz] = second;
  const aboutMiddle: Tensor = [yy + zz, xx + zz, xx + yy, -xy, -xz, -yz];
  return {
    mass: Math.abs(volume),
    centerOfMass: add(center, multiplyEach(middle, factors)),
    inertia: scaleTensor(addTensors(aboutMiddle, pointInertia(-volume, center)), Math.sign(volume)),
  };
}
