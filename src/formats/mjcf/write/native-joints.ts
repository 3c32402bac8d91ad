import { scaleMass } from '../../../geometry/inertia.js';
import { compose, identityPose, relativeTo } from '../../../geometry/pose.js';
import { dot } from '../../../geometry/vector.js';
import type { Asset, Body } from '../../../model/asset.js';
import { isAxisJoint, type AxisJoint, type Joint } from '../../../model/joint.js';
import { childInParent, forwardKinematics } from '../../../model/kinematics.js';
import { byName, lookUp, UniqueNames } from '../../../support/collections.js';
import type { Diagnostics } from '../../../support/diagnostics.js';
import { splitCompoundJoints } from '../../../transforms/split-compound-joints.js';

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
  return splitCompoundJoints({ ...asset, joints, bodies: [...rewriter.bodies.values()] }, diagnostics);
}
