// The articulated-body algorithm of Featherstone, "Rigid Body Dynamics Algorithms", ch. 7. It finds the pivots of the
// mass matrix in linear time, where factoring the matrix of a chain takes cubic time.
// A spatial vector is angular, then linear, about the origin of its degree of freedom. Matrices are 6 × 6, by rows.
import { tensorRows, type MassProperties } from '../geometry/inertia.js';
import { subtract, type Vec3 } from '../geometry/vector.js';
import type { JointSpace } from './joint-space-inertia.js';

export interface Articulated {
  /** The inertia that each degree of freedom meets while those beyond it give way. All positive, if the matrix is definite. */
  pivots: Float64Array;
  /** For each degree of freedom, the spatial force that goes with a unit of its effort. */
  forces: Float64Array;
}

const blockOf = (values: Float64Array, index: number, size: number): Float64Array =>
  values.subarray(size * index, size * (index + 1));

/** M becomes T M Tᵀ, where T adds `offset` × the half that starts at `from` to the other half. */
function shift(matrix: Float64Array, [x, y, z]: Vec3, from: 0 | 3): void {
  const to = 3 - from;
  for (const along of [1, 6]) {
    const across = 7 - along;
    for (let line = 0; line < 6 * across; line += across) {
      const u = matrix[line + from * along];
      const v = matrix[line + (from + 1) * along];
      const w = matrix[line + (from + 2) * along];
      matrix[line + to * along] += y * w - z * v;
      matrix[line + (to + 1) * along] += z * u - x * w;
      matrix[line + (to + 2) * along] += x * v - y * u;
    }
  }
}

function spatialInertia({ mass, centerOfMass, inertia }: MassProperties, origin: Vec3): Float64Array {
  const matrix = new Float64Array(36);
  tensorRows(inertia).forEach((row, at) => {
    matrix.set(row, 6 * at);
    matrix[7 * (at + 3)] = mass;
  });
  shift(matrix, subtract(centerOfMass, origin), 3);
  return matrix;
}

function addTo(sum: Float64Array, term: Float64Array): void {
  for (let at = 0; at < 36; at++) sum[at] += term[at];
}

/** Stores M v in `product`, and returns vᵀ M v. */
function multiply(matrix: Float64Array, vector: ArrayLike<number>, product: Float64Array): number {
  let form = 0;
  for (let row = 0; row < 6; row++) {
    product[row] = 0;
    for (let column = 0; column < 6; column++) product[row] += matrix[6 * row + column] * vector[column];
    form += product[row] * vector[row];
  }
  return form;
}

/** Returns the function that factors the mass matrix, with `added` on its diagonal. */
export function articulation({ motions }: JointSpace): (added: ArrayLike<number>) => Articulated {
  const rigid = new Float64Array(36 * motions.length);
  motions.forEach(({ carried, origin }, index) => {
    for (const part of carried) addTo(blockOf(rigid, index, 36), spatialInertia(part, origin));
  });
  const axes = motions.map(({ angular, linear }) => [...angular, ...linear]);

  return (added) => {
    const inertias = rigid.slice();
    const pivots = new Float64Array(motions.length);
    const forces = new Float64Array(6 * motions.length);
    for (let index = motions.length - 1; index >= 0; index--) {
      const { armature, origin, parent } = motions[index];
      const [inertia, force] = [blockOf(inertias, index, 36), blockOf(forces, index, 6)];
      const pivot = (pivots[index] = multiply(inertia, axes[index], force) + armature + added[index]);
      for (let row = 0; row < 6; row++) force[row] /= pivot;
      if (parent < 0) continue;
      for (let row = 0; row < 6; row++) {
        for (let column = 0; column < 6; column++) inertia[6 * row + column] -= pivot * force[row] * force[column];
      }
      shift(inertia, subtract(origin, motions[parent].origin), 3);
      addTo(blockOf(inertias, parent, 36), inertia);
    }
    return { pivots, forces };
  };
}

/** The diagonal of the inverse matrix: how each degree of freedom answers its own effort while all are free to give way. */
export function mobilities({ motions }: JointSpace, { pivots, forces }: Articulated): number[] {
  // How what each degree of freedom carries accelerates under a spatial force.
  const responses = new Float64Array(36 * motions.length);
  const yielded = new Float64Array(6);
  return motions.map(({ angular, linear, origin, parent }, index) => {
    const response = blockOf(responses, index, 36);
    if (parent >= 0) {
      response.set(blockOf(responses, parent, 36));
      shift(response, subtract(motions[parent].origin, origin), 0);
    }
    const mobility = 1 / pivots[index] + multiply(response, blockOf(forces, index, 6), yielded);
    const axis = [...angular, ...linear];
    for (let row = 0; row < 6; row++) {
      for (let column = 0; column < 6; column++) {
        response[6 * row + column] +=
          axis[row] * (mobility * axis[column] - yielded[column]) - yielded[row] * axis[column];
      }
    }
    return mobility;
  });
}
