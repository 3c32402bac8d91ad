// The articulated-body algorithm of Featherstone, "Rigid Body Dynamics Algorithms", ch. 7, in the asset's axes.
import { tensorRows, transformMass, type MassProperties } from '../../../geometry/inertia.js';
import { cross, subtract, type Vec3 } from '../../../geometry/vector.js';
import type { Body } from '../../../model/asset.js';
import { velocityAt, type JointSpace } from '../../../model/joint-space-inertia.js';
import type { Moments } from './moments.js';

/** eᵀM⁻¹e for efforts e: the inverse of the inertia that they meet while every joint is free to give way. */
export type Mobility = (efforts: Moments) => number;

/** Spatial vectors have their angular part first. */
const SIZE = 6;

function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3] + a[4] * b[4] + a[5] * b[5];
}

function addOuterProduct(matrix: Float64Array, vector: ArrayLike<number>, weight: number): void {
  for (let row = 0; row < SIZE; row++) {
    for (let column = 0; column < SIZE; column++) matrix[row * SIZE + column] += weight * vector[row] * vector[column];
  }
}

function addBody(matrix: Float64Array, { mass, centerOfMass, inertia }: MassProperties, origin: Vec3): void {
  const arm = subtract(centerOfMass, origin);
  tensorRows(inertia).forEach((entries, row) => {
    entries.forEach((entry, column) => (matrix[row * SIZE + column] += entry));
    const axis: Vec3 = [0, 0, 0];
    axis[row] = 1;
    addOuterProduct(matrix, [...cross(arm, axis), ...axis], mass);
  });
}

/** It forms no mass matrix, whose factors take cubic time in a chain. One answer takes one walk to the root. */
export function articulatedMobility({ motions, lastMotion }: JointSpace, bodies: readonly Body[]): Mobility {
  // Each tree is measured from its own root, so that no digits are lost far from the world's origin.
  const origins: Vec3[] = [];
  for (const { parent, origin, load } of motions) origins.push(origins[parent] ?? load?.centerOfMass ?? origin);
  const axes = motions.map((motion, index) =>
    Float64Array.of(...motion.angular, ...velocityAt(motion, origins[index])),
  );
  const inertias = motions.map(() => new Float64Array(SIZE * SIZE));
  for (const { name, inertial, pose } of bodies) {
    const index = lastMotion.get(name) ?? -1;
    if (inertial && index >= 0) addBody(inertias[index], transformMass(inertial, pose), origins[index]);
  }

  const momenta = motions.map(() => new Float64Array(SIZE));
  const pivots = new Float64Array(motions.length);
  for (let index = motions.length - 1; index >= 0; index--) {
    const [{ parent, armature }, inertia, momentum] = [motions[index], inertias[index], momenta[index]];
    for (let row = 0; row < SIZE; row++) momentum[row] = dot(inertia.subarray(row * SIZE), axes[index]);
    pivots[index] = dot(axes[index], momentum) + armature;
    if (parent < 0) continue;
    if (pivots[index] > 0) addOuterProduct(inertia, momentum, -1 / pivots[index]);
    for (let at = 0; at < inertia.length; at++) inertias[parent][at] += inertia[at];
  }

  const parents = Int32Array.from(motions, ({ parent }) => parent);
  return (efforts) => {
    // Children come after their parents, so the last index that waits has all its forces.
    const waiting = [...efforts.keys()]
      .sort((a, b) => a - b)
      .map((index) => ({ index, force: new Float64Array(SIZE) }));
    let mobility = 0;
    for (let walk = waiting.pop(); walk; walk = waiting.pop()) {
      const { force } = walk;
      const next = waiting.at(-1)?.index ?? -1;
      let { index } = walk;
      for (let effort = efforts.get(index) ?? 0; index > next; index = parents[index], effort = 0) {
        const left = effort - dot(axes[index], force);
        if (left === 0) continue;
        const acceleration = left / pivots[index];
        mobility += left * acceleration;
        for (let row = 0; row < SIZE; row++) force[row] += momenta[index][row] * acceleration;
      }
      if (index < 0) continue;
      const place = waiting.findLastIndex((other) => other.index <= index);
      if (waiting[place]?.index !== index) waiting.splice(place + 1, 0, { index, force });
      else force.forEach((value, row) => (waiting[place].force[row] += value));
    }
    return mobility;
  };
}
