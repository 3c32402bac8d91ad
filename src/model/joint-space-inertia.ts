// The composite-rigid-body algorithm and the LᵀDL factors of Featherstone, "Rigid Body Dynamics Algorithms", ch. 6.
import { combineMasses, tensorRows, transformMass, type MassProperties } from '../geometry/inertia.js';
import { compose, identityPose, rotate, type Pose } from '../geometry/pose.js';
import { between } from '../geometry/rotation.js';
import { add, cross, dot, scale, subtract, type Vec3 } from '../geometry/vector.js';
import { remember } from '../support/collections.js';
import type { Asset } from './asset.js';
import type { D6Axis, Joint } from './joint.js';
import { walkTree, type TreeNode } from './tree.js';

/** What a unit of one degree of freedom's velocity does, in the asset's frame. */
export interface Motion {
  /** Absent for a free body that has no joint. */
  joint?: Joint;
  angular: Vec3;
  /** The velocity of `origin`. */
  linear: Vec3;
  origin: Vec3;
  armature: number;
  /** The index of the next degree of freedom towards the root, or −1. */
  parent: number;
  /** Everything that moves with it, as one rigid body. */
  load?: MassProperties;
  /** The bodies of `load` that no further degree of freedom moves. */
  carried: MassProperties[];
}

/** The degrees of freedom of an asset at its modelled pose. Loop joints and mimics take none away. */
export interface JointSpace {
  /** Parents come first. Within a joint, translations along X, Y and Z come before rotations. */
  motions: Motion[];
  /** By body name, the index of the last degree of freedom that moves it, or −1. */
  lastMotion: Map<string, number>;
}

type Axis = Pick<Motion, 'angular' | 'linear' | 'origin' | 'armature'>;

const ZERO: Vec3 = [0, 0, 0];
const XYZ: Vec3[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];
const D6_AXES: D6Axis[] = ['transX', 'transY', 'transZ', 'rotX', 'rotY', 'rotZ'];

function turn({ position, rotation }: Pose, axis: Vec3, armature = 0): Axis {
  return { angular: rotate(rotation, axis), linear: ZERO, origin: position, armature };
}

function slide({ position, rotation }: Pose, axis: Vec3, armature = 0): Axis {
  return { angular: ZERO, linear: rotate(rotation, axis), origin: position, armature };
}

function axesOf({ body, joint }: TreeNode): Axis[] {
  if (!joint || joint.type === 'free' || joint.type === 'distance') {
    const armature = Number(joint?.mujoco?.armature ?? 0);
    const slides = XYZ.map((axis) => slide(identityPose(), axis, armature));
    return [...slides, ...XYZ.map((axis) => turn(body.pose, axis, armature))];
  }
  const frame = compose(body.pose, joint.childFrame);
  switch (joint.type) {
    case 'fixed':
      return [];
    case 'revolute':
      return [turn(frame, joint.axis, joint.armature)];
    case 'prismatic':
      return [slide(frame, joint.axis, joint.armature)];
    case 'ball':
      return XYZ.map((axis) => turn(frame, axis, joint.armature));
    case 'planar': {
      const plane = compose(frame, { position: ZERO, rotation: between(XYZ[2], joint.axis) });
      return [slide(plane, XYZ[0]), slide(plane, XYZ[1]), turn(plane, XYZ[2])];
    }
    case 'd6':
      return D6_AXES.flatMap((name, index) => {
        const dof = joint.axes[name];
        return dof ? [(index < 3 ? slide : turn)(frame, XYZ[index % 3], dof.armature)] : [];
      });
  }
}

export function jointSpace(asset: Pick<Asset, 'bodies' | 'joints'>): JointSpace {
  const nodes = walkTree(asset);
  const parts = new Map<TreeNode, MassProperties[]>();
  const loads = new Map<TreeNode, MassProperties | undefined>();
  for (const node of nodes.toReversed()) {
    const { inertial, pose } = node.body;
    const load = combineMasses([...(parts.get(node) ?? []), ...(inertial ? [transformMass(inertial, pose)] : [])]);
    loads.set(node, load);
    if (load && node.parent) remember(parts, node.parent, () => []).push(load);
  }

  const motions: Motion[] = [];
  const lastMotion = new Map<string, number>();
  for (const node of nodes) {
    let parent = (node.parent && lastMotion.get(node.parent.body.name)) ?? -1;
    for (const axis of axesOf(node)) {
      parent = motions.push({ ...axis, joint: node.joint, parent, load: loads.get(node), carried: [] }) - 1;
    }
    lastMotion.set(node.body.name, parent);
    const { inertial, pose } = node.body;
    if (inertial && parent >= 0) motions[parent].carried.push(transformMass(inertial, pose));
  }
  return { motions, lastMotion };
}

export function velocityAt({ angular, linear, origin }: Motion, point: Vec3): Vec3 {
  return add(linear, cross(angular, subtract(point, origin)));
}

/**
 * Returns the function that gives the mass matrix's entry for a degree of freedom and itself or one nearer the root.
 * A chain has millions of entries, so it allocates nothing.
 */
export function couplings({ motions }: JointSpace): (row: number, column: number) => number {
  const axes = new Float64Array(9 * motions.length);
  const momenta = new Float64Array(9 * motions.length);
  motions.forEach((motion, index) => {
    axes.set([...motion.angular, ...motion.linear, ...motion.origin], 9 * index);
    if (!motion.load) return;
    const { mass, centerOfMass, inertia } = motion.load;
    const spin = tensorRows(inertia).map((row) => dot(row, motion.angular));
    momenta.set([...spin, ...scale(velocityAt(motion, centerOfMass), mass), ...centerOfMass], 9 * index);
  });
  return (row, column) => {
    const i = 9 * row;
    const j = 9 * column;
    const x = momenta[i + 6] - axes[j + 6];
    const y = momenta[i + 7] - axes[j + 7];
    const z = momenta[i + 8] - axes[j + 8];
    const linear =
      momenta[i + 3] * (axes[j + 3] + (axes[j + 1] * z - axes[j + 2] * y)) +
      momenta[i + 4] * (axes[j + 4] + (axes[j + 2] * x - axes[j] * z)) +
      momenta[i + 5] * (axes[j + 5] + (axes[j] * y - axes[j + 1] * x));
    const angular = momenta[i] * axes[j] + momenta[i + 1] * axes[j + 1] + momenta[i + 2] * axes[j + 2];
    return linear + angular + (row === column ? motions[row].armature : 0);
  };
}

/** The inertia that each degree of freedom moves while all the others are held. */
export function massDiagonal(space: JointSpace): number[] {
  const coupling = couplings(space);
  return space.motions.map((_, index) => coupling(index, index));
}

/** The indices from a degree of freedom to the root. */
export function chainOf({ motions }: JointSpace, start: number): number[] {
  const chain: number[] = [];
  for (let index = start; index >= 0; index = motions[index].parent) chain.push(index);
  return chain;
}

/** The lower triangle without its zeros: row i has the columns `chainOf(space, i)`, so its diagonal comes first. */
export function massMatrix(space: JointSpace): number[][] {
  const coupling = couplings(space);
  return space.motions.map((_, row) => chainOf(space, row).map((column) => coupling(row, column)));
}

/** L with D on its diagonal, laid out as `matrix` is. The matrix is positive definite if all of D is positive. */
export function factorize(space: JointSpace, matrix: readonly number[][]): number[][] {
  const factors = matrix.map((row) => [...row]);
  const chains = factors.map((_, index) => chainOf(space, index));
  for (let index = factors.length - 1; index >= 0; index--) {
    const row = factors[index];
    for (let step = 1; step < row.length; step++) {
      const ratio = row[step] / row[0];
      const above = factors[chains[index][step]];
      for (let column = 0; column < above.length; column++) above[column] -= ratio * row[step + column];
      row[step] = ratio;
    }
  }
  return factors;
}

/**
 * Returns the function that gives eᵀM⁻¹e for efforts e, by degree of freedom: the inverse of the inertia that they meet
 * while every joint is free to give way.
 */
export function mobilityOf(
  space: JointSpace,
  matrix: readonly number[][] = massMatrix(space),
): (efforts: ReadonlyMap<number, number>) => number {
  const factors = factorize(space, matrix);
  const chains = factors.map((_, index) => chainOf(space, index));
  return (efforts) => {
    const left = new Float64Array(factors.length);
    for (const [index, effort] of efforts) left[index] = effort;
    let mobility = 0;
    for (let index = left.length - 1; index >= 0; index--) {
      if (left[index] === 0) continue;
      const row = factors[index];
      for (let step = 1; step < row.length; step++) left[chains[index][step]] -= row[step] * left[index];
      mobility += left[index] ** 2 / row[0];
    }
    return mobility;
  };
}
