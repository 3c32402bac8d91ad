import { remember } from '../support/collections.js';
import type { Asset } from './asset.js';
import { couplings, jointSpace } from './joint-space-inertia.js';
import { isAxisJoint, type AxisJoint } from './joint.js';

/**
 * By name, the inertia that each revolute or prismatic joint of the tree moves at the modelled pose, with armature,
 * while its mimic followers move with it and all other joints are held.
 */
export function drivenInertias(asset: Asset): Map<string, number> {
  const space = jointSpace(asset);
  const coupling = couplings(space);
  const named = new Map(asset.joints.filter(isAxisJoint).map((joint) => [joint.name, joint]));

  // For each leader, the speed of every degree of freedom at a unit of its own.
  const speeds = new Map<string, Map<number, number>>();
  space.motions.forEach(({ joint }, index) => {
    const seen = new Set<AxisJoint>();
    let ratio = 1;
    for (
      let next = joint && named.get(joint.name);
      next && !seen.has(next);
      next = next.mimic && named.get(next.mimic.leader)
    ) {
      seen.add(next);
      remember(speeds, next.name, () => new Map<number, number>()).set(index, ratio);
      ratio *= next.mimic?.multiplier ?? 1;
    }
  });

  const inertias = new Map<string, number>();
  for (const [name, velocity] of speeds) {
    let inertia = 0;
    const [topmost] = velocity.keys();
    for (const [row, speed] of velocity) {
      for (let column = row; column >= topmost; column = space.motions[column].parent) {
        const other = velocity.get(column);
        if (other) inertia += (column === row ? 1 : 2) * coupling(row, column) * speed * other;
      }
    }
    inertias.set(name, inertia);
  }
  return inertias;
}
