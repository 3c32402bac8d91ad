import { compose, rotate, type Pose } from '../../geometry/pose.js';
import { cross, dot, norm, subtract, type Vec3 } from '../../geometry/vector.js';
import { isAxisJoint, type AxisJoint } from '../../model/joint.js';
import type { Tendon } from '../../model/mechanism.js';
import { isFixedToWorld, type TreeNode } from '../../model/tree.js';
import { FIXED_TENDON } from '../../schemas/cfg/joints.js';
import { lookUp } from '../../support/collections.js';
import { unitOf } from './dof.js';
import { checkOneArticulation, MOST_PARTS, setLimits } from './physx-tendon-route.js';
import type { Refusal, Route, TendonContext } from './physx-tendon-route.js';
import { setProps } from './props.js';

const TOLERANCE = 1e-6;

/** One of a tendon's joints, with its axis in the modelled pose. */
interface Axis {
  node: TreeNode;
  joint: AxisJoint;
  /** 0 for a joint that only connects the others. */
  coefficient: number;
  origin: Vec3;
  direction: Vec3;
}

/** A node and all above it. */
function lineage(node: TreeNode | undefined): TreeNode[] {
  const nodes: TreeNode[] = [];
  for (let at = node; at; at = at.parent) nodes.push(at);
  return nodes;
}

function axisOf(node: TreeNode, joint: AxisJoint, coefficient = 0): Axis {
  const frame: Pose = compose(node.body.pose, joint.childFrame);
  return { node, joint, coefficient, origin: frame.position, direction: rotate(frame.rotation, joint.axis) };
}

/** The effort at `above` from a unit of effort on the link of `below`. */
function leverage(above: Axis, below: Axis): number {
  if (above.joint.type === below.joint.type) return dot(above.direction, below.direction);
  if (above.joint.type === 'prismatic') return 0;
  return dot(above.direction, cross(subtract(below.origin, above.origin), below.direction));
}

/**
 * PhysX divides a tendon's tension by the number of its joints, and applies it to links and not to joints, so that a
 * joint also feels the share of each one below it. These force coefficients undo both. `axes` has parents first.
 */
function forceCoefficients(axes: readonly Axis[]): number[] {
  const shares = new Map<Axis, number>();
  for (const axis of axes.toReversed()) {
    const below = [...shares].filter(([{ node }]) => lineage(node).includes(axis.node));
    const felt = below.reduce((sum, [other, share]) => sum + share * leverage(axis, other), 0);
    const share = axis.coefficient - felt;
    shares.set(axis, Math.abs(share) < TOLERANCE * Math.abs(felt) ? 0 : share);
  }
  return axes.map((axis) => lookUp(shares, axis) * axes.length);
}

function lossesOf(axes: readonly Axis[]): string[] {
  const [root] = axes;
  const isAlike = ({ joint }: Axis): boolean => joint.type === root.joint.type;
  const isParallel = (axis: Axis): boolean => isAlike(axis) && norm(cross(axis.direction, root.direction)) < TOLERANCE;
  const isAligned = (axis: Axis): boolean => isParallel(axis) && dot(axis.direction, root.direction) > 0;
  const keepsLeverage =
    axes.every(isParallel) ||
    axes.every(({ joint }) => joint.type === 'prismatic') ||
    axes.slice(1).every(({ node }) => node.parent === root.node);
  // The link above the root takes the reaction as if every joint had the root's axis.
  const isBalanced = root.joint.type === 'revolute' && axes.every(isAligned);
  const above = lineage(root.node.parent);
  const isHeld = above.every((node) => (node.parent ? node.joint?.type === 'fixed' : isFixedToWorld(node)));
  return [
    ...(keepsLeverage ? [] : ['its axes are not parallel, so its pull is exact only in the modelled pose']),
    ...(axes.length === 1 || isBalanced || isHeld ? [] : [`it also pushes on link "${above[0].body.name}"`]),
  ];
}

/** PhysX wants a tendon's joints to be an unbroken tree under one root joint, so those between them join with no gearing. */
export function fixedTendon(context: TendonContext, { path }: Tendon): Route | Refusal {
  const { stage, nodes, springPose } = context;
  const coefficients = new Map<string, number>();
  for (const step of path) {
    if (step.type === 'joint') coefficients.set(step.joint, (coefficients.get(step.joint) ?? 0) + step.coefficient);
  }
  const geared = nodes.filter(({ joint }) => joint && coefficients.has(joint.name));
  if (geared.length < Math.max(coefficients.size, 1)) return { obstacle: 'has a joint that is in no articulation' };
  const bodies = geared.map(({ body }) => body.name);
  const refusal = checkOneArticulation(context, bodies);
  if (refusal) return refusal;

  const lineages = geared.map(lineage);
  const top = lineages[0].find((node) => lineages.every((other) => other.includes(node)));
  const spanned = new Set(lineages.flatMap((line) => line.slice(0, line.findIndex((node) => node === top) + 1)));
  if (spanned.size > MOST_PARTS) return { obstacle: `spans more than ${MOST_PARTS} joints` };
  const axes: Axis[] = [];
  for (const node of nodes.filter((each) => spanned.has(each))) {
    const { joint, body } = node;
    if (!joint || !isAxisJoint(joint)) {
      const hint = node.parent && joint?.type === 'fixed' ? '--merge-joints takes that fixed joint away.' : undefined;
      return { obstacle: `runs through link "${body.name}", which hangs on no revolute or prismatic joint`, hint };
    }
    axes.push(axisOf(node, joint, coefficients.get(joint.name)));
  }

  return {
    naturalLength: axes.reduce((sum, { joint, coefficient }) => sum + coefficient * lookUp(springPose, joint.name), 0),
    losses: lossesOf(axes),
    write(instance, { values, restLength, range }) {
      const forces = forceCoefficients(axes);
      axes.forEach(({ joint, coefficient }, index) => {
        lookUp(stage.joints, joint.name)
          .apply(`PhysxTendonAxis${index === 0 ? 'Root' : ''}API:${instance}`)
          .set('float[]', `physxTendon:${instance}:gearing`, [coefficient / unitOf(joint)])
          .set('float[]', `physxTendon:${instance}:forceCoefficient`, [forces[index]]);
      });
      const root = lookUp(stage.joints, axes[0].joint.name);
      setProps(root, FIXED_TENDON, { restLength: restLength || undefined, ...values }, { instance });
      setLimits(root, instance, range);
    },
  };
}
