import type { Pose } from '../geometry/pose.js';
import type { Vec3 } from '../geometry/vector.js';
import type { Element, Settings } from './element.js';

/** effort = stiffness × (targetPosition − position) + damping × (targetVelocity − velocity), per radian or metre. */
export interface Drive {
  /** An acceleration drive scales the effort by the inertia that it moves. */
  type: 'force' | 'acceleration';
  stiffness: number;
  damping: number;
  targetPosition?: number;
  targetVelocity?: number;
}

/** One degree of freedom. An absent limit is no limit; anything else absent is zero. */
export interface Dof {
  lower?: number;
  upper?: number;
  effortLimit?: number;
  velocityLimit?: number;
  armature?: number;
  /** Passive: effort per unit of velocity. */
  damping?: number;
  /** Dry: an effort. */
  friction?: number;
  /** Passive: effort = stiffness × (restPosition − position). */
  spring?: { stiffness: number; restPosition: number };
  drive?: Drive;
}

/** position = multiplier × the leader's position + offset. */
export interface Mimic {
  leader: string;
  multiplier: number;
  offset: number;
  /** Of the equality that it was in the source. */
  name?: string;
  /** How stiffly MuJoCo holds it. */
  mujoco?: Settings;
}

interface JointBase extends Element {
  /** Null for the world. */
  parent: string | null;
  child: string;
  /** The joint's frame on each body. The two coincide where the joint's position is zero. */
  parentFrame: Pose;
  childFrame: Pose;
  /** Closes a loop, and so is no part of the tree. Every body is the child of at most one other joint. */
  closesLoop?: boolean;
  /** A loop joint that holds nothing until a program turns it on. */
  disabled?: boolean;
  /** Lets its two bodies collide with each other. A joint to the world keeps nothing apart. */
  collide?: boolean;
}

export interface AxisJoint extends JointBase, Dof {
  type: 'revolute' | 'prismatic';
  /** A unit vector in the joint's frame. */
  axis: Vec3;
  mimic?: Mimic;
  /** What the source calls the modelled position. Limits, targets and keyframes are counted from there, not from 0. */
  reference?: number;
}

export type D6Axis = 'transX' | 'transY' | 'transZ' | 'rotX' | 'rotY' | 'rotZ';

export type Joint =
  | AxisJoint
  | (JointBase & { type: 'fixed' })
  | (JointBase & { type: 'free' })
  /** `upper` bounds the angle of rotation. */
  | (JointBase & Dof & { type: 'ball' })
  /** Slides in the plane whose normal is `axis`, and turns about it. */
  | (JointBase & { type: 'planar'; axis: Vec3 })
  | (JointBase & { type: 'distance'; lower?: number; upper?: number })
  /** An axis that is not listed is locked. */
  | (JointBase & { type: 'd6'; axes: Partial<Record<D6Axis, Dof>> });

export function isAxisJoint(joint: Joint): joint is AxisJoint {
  return joint.type === 'revolute' || joint.type === 'prismatic';
}

/** The same coupling, to the joint at the head of a chain of mimics. */
export function fromFirstLeader(mimic: Mimic, joints: ReadonlyMap<string, AxisJoint>): Mimic {
  let { leader, multiplier, offset } = mimic;
  // The bound holds even if a program has made a cycle.
  for (let steps = 0, above = joints.get(leader)?.mimic; above && steps < joints.size; steps++) {
    [leader, multiplier, offset] = [above.leader, multiplier * above.multiplier, offset + multiplier * above.offset];
    above = joints.get(leader)?.mimic;
  }
  return { ...mimic, leader, multiplier, offset };
}

/** For each joint whose leaders lead back to it, the joints of that cycle. */
export function mimicCycles(joints: ReadonlyMap<string, AxisJoint>): Map<AxisJoint, AxisJoint[]> {
  const cycles = new Map<AxisJoint, AxisJoint[]>();
  const seen = new Set<AxisJoint>();
  for (const start of joints.values()) {
    const trail: AxisJoint[] = [];
    let joint: AxisJoint | undefined = start;
    for (; joint && !seen.has(joint); joint = joint.mimic && joints.get(joint.mimic.leader)) {
      seen.add(joint);
      trail.push(joint);
    }
    const cycle = joint && trail.includes(joint) ? trail.slice(trail.indexOf(joint)) : [];
    for (const member of cycle) cycles.set(member, cycle);
  }
  return cycles;
}
