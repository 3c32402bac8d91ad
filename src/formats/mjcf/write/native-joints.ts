import { scaleMass } from '../../../geometry/inertia.js';
import { compose, identityPose, relativeTo, rotate } from '../../../geometry/pose.js';
import { between } from '../../../geometry/rotation.js';
import { dot, type Vec3 } from '../../../geometry/vector.js';
import type { Asset, Body } from '../../../model/asset.js';
import { isAxisJoint, type AxisJoint, type D6Axis, type Dof, type Joint } from '../../../model/joint.js';
import { childInParent, forwardKinematics } from '../../../model/kinematics.js';
import { byName, lookUp, UniqueNames } from '../../../support/collections.js';
import type { Diagnostics } from '../../../support/diagnostics.js';

type Compound = Extract<Joint, { type: 'planar' | 'd6' }>;
type Step = { suffix: string } & Dof & ({ type: 'revolute' | 'prismatic'; axis: Vec3 } | { type: 'ball' });

const XYZ: Vec3[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];
const SLIDES: D6Axis[] = ['transX', 'transY', 'transZ'];
const TURNS: D6Axis[] = ['rotX', 'rotY', 'rotZ'];

function stepsOf(joint: Compound): Step[] {
  if (joint.type === 'planar') {
    const turn = between(XYZ[2], joint.axis);
    const slides = ['_x', '_y'].map((suffix, at): Step => ({ type: 'prismatic', suffix, axis: rotate(turn, XYZ[at]) }));
    return [...slides, { type: 'revolute', suffix: '', axis: joint.axis }];
  }
  const along = (names: D6Axis[], type: AxisJoint['type']): Step[] =>
    names.flatMap((name, at) =>
      joint.axes[name] ? { ...joint.axes[name], type, suffix: `_${name}`, axis: XYZ[at] } : [],
    );
  const { rotX } = joint.axes;
  const isBall =
    rotX !== undefined &&
    [rotX.lower, rotX.upper, rotX.drive].every((value) => value === undefined) &&
    TURNS.every((name) => JSON.stringify(joint.axes[name]) === JSON.stringify(rotX));
  const turns: Step[] = isBall ? [{ ...rotX, type: 'ball', suffix: '' }] : along(TURNS, 'revolute');
  return [...along(SLIDES, 'prismatic'), ...turns];
}

/** The same joint with its zero at `position`, which it goes on calling by that number. */
function countedFrom(joint: AxisJoint, position: number): AxisJoint {
  const shifted = (value: number | undefined): number | undefined => (value === undefined ? value : value - position);
  const { lower, upper, spring, drive, reference = 0 } = joint;
  return {
    ...joint,
    parentFrame: compose(childInParent(joint, position), joint.childFrame),
    lower: shifted(lower),
    upper: shifted(upper),
    reference: reference + position,
    spring: spring && { ...spring, restPosition: spring.restPosition - position },
    drive: drive && { ...drive, targetPosition: shifted(drive.targetPosition ?? 0) },
  };
}

class JointRewriter {
  readonly bodies: Map<string, Body>;
  private readonly poses: ReadonlyMap<string | null, Body['pose']>;
  private readonly linkNames: UniqueNames;
  private readonly jointNames: UniqueNames;

  constructor(
    asset: Asset,
    private readonly diagnostics: Diagnostics,
  ) {
    this.bodies = byName(asset.bodies);
    this.poses = new Map([...forwardKinematics(asset), [null, identityPose()]]);
    this.linkNames = new UniqueNames([...asset.bodies, ...asset.frames].map(({ name }) => name));
    this.jointNames = new UniqueNames(asset.joints.map(({ name }) => name));
  }

  rewrite(joint: Joint): Joint[] {
    if (joint.closesLoop) return this.closeLoop(joint);
    if (joint.type === 'planar' || joint.type === 'd6') return this.split(joint);
    if (joint.type !== 'free' && joint.type !== 'distance') return [joint];
    const { name, source, child, parent } = joint;
    const frames = { parent: null, parentFrame: lookUp(this.poses, child), childFrame: identityPose() };
    if (joint.type === 'distance') {
      const free: Joint = { type: 'free', name: this.jointNames.claim(`${name}_free`), source, child, ...frames };
      return [free, { ...joint, closesLoop: true }];
    }
    if (parent !== null) {
      const message = `MuJoCo's free joints hang from the world, so "${child}" is no longer a child of "${parent}"`;
      this.diagnostics.info('not-representable', message, source);
    }
    return [{ ...joint, ...frames }];
  }

  /** A chain through intermediate bodies at the joint's frame. */
  private split(joint: Compound): Joint[] {
    const { name, source, mujoco, child, childFrame } = joint;
    const steps = stepsOf(joint);
    if (steps.length === 0) return [{ ...joint, type: 'fixed' }];
    if (steps.filter(({ type }) => type === 'revolute').length > 1) {
      const message = `joint "${name}" became hinges in the order X, Y, Z, so its limits and drives act on those angles`;
      this.diagnostics.info('not-representable', message, source);
    }
    let above = { parent: joint.parent, parentFrame: joint.parentFrame };
    return steps.map(({ suffix, ...step }, index): Joint => {
      const ownName = suffix === '' || steps.length === 1 ? name : this.jointNames.claim(name + suffix);
      const common = { ...step, ...above, name: ownName, source, mujoco };
      if (index === steps.length - 1) return { ...common, child, childFrame };
      const carrier = this.addBody(`${ownName}_link`, { name, source, pose: identityPose(), intermediate: true });
      above = { parent: carrier, parentFrame: identityPose() };
      return { ...common, child: carrier, childFrame: identityPose() };
    });
  }

  /** Equalities can be a weld, a ball or a passive hinge. Any other loop is a joint to half of the child, and a weld. */
  private closeLoop(joint: Joint): Joint[] {
    const { type, name, source, child } = joint;
    if (type === 'free') return [];
    const isActive = 'drive' in joint && Boolean(joint.drive?.stiffness || joint.drive?.damping);
    if (type === 'fixed' || type === 'distance' || ((type === 'ball' || type === 'revolute') && !isActive))
      return [joint];
    if (joint.disabled) {
      this.diagnostics.warn(
        'not-representable',
        `MJCF cannot turn off ${type} joint "${name}", so it was left out`,
        source,
      );
      return [];
    }
    const body = lookUp(this.bodies, child);
    const inertial = body.inertial && scaleMass(body.inertial, 0.5);
    this.bodies.set(child, { ...body, inertial });
    const twin = this.addBody(`${child}_${name}`, { ...body, source, inertial, articulationProps: undefined });
    const message = `joint "${name}" closes a loop, so it moves "${twin}", which is half of "${child}" and welded to it`;
    this.diagnostics.info('not-representable', message, source);
    const frames = { parent: twin, parentFrame: identityPose(), child, childFrame: identityPose() };
    const weld: Joint = {
      type: 'fixed',
      name: this.jointNames.claim(`${name}_weld`),
      source,
      closesLoop: true,
      ...frames,
    };
    const closed = isAxisJoint(joint) ? countedFrom(joint, this.positionOf(joint)) : joint;
    return [...this.rewrite({ ...closed, child: twin, closesLoop: false }), weld];
  }

  /** Where the tree holds a loop joint in the modelled pose. */
  private positionOf({ type, axis, parent, parentFrame, child, childFrame }: AxisJoint): number {
    const above = compose(lookUp(this.poses, parent), parentFrame);
    const { position, rotation } = relativeTo(above, compose(lookUp(this.poses, child), childFrame));
    const [x, y, z, w] = rotation;
    return type === 'prismatic' ? dot(position, axis) : 2 * Math.atan(dot([x, y, z], axis) / w);
  }

  private addBody(wanted: string, body: Body): string {
    const name = this.linkNames.claim(wanted);
    this.bodies.set(name, { ...body, name });
    return name;
  }
}

/**
 * Leaves only joints that MuJoCo has. In the tree: fixed, revolute, prismatic and ball joints, and free ones on the world.
 * In loops: fixed, ball, revolute and distance joints.
 */
export function toNativeJoints(asset: Asset, diagnostics: Diagnostics): Asset {
  const rewriter = new JointRewriter(asset, diagnostics);
  const joints = asset.joints.flatMap((joint) => rewriter.rewrite(joint));
  return { ...asset, joints, bodies: [...rewriter.bodies.values()] };
}
