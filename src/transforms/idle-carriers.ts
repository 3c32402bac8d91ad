import { compose, invert } from '../geometry/pose.js';
import type { Asset } from '../model/asset.js';
import type { Joint } from '../model/joint.js';
import { childInParent } from '../model/kinematics.js';
import { walkTree } from '../model/tree.js';

/** One joint for two in a row, of which at least one is fixed. */
function joinJoints(above: Joint, below: Joint): Joint {
  if (above.type === 'fixed') {
    return { ...below, parent: above.parent, parentFrame: compose(childInParent(above), below.parentFrame) };
  }
  return { ...above, child: below.child, childFrame: compose(invert(childInParent(below)), above.childFrame) };
}

/** Takes out each intermediate body that a fixed joint has made needless, so that no real link is merged into it. */
export function withoutIdleCarriers(asset: Asset): Asset {
  const idle = new Set<string>();
  const replaced = new Map<Joint, Joint | undefined>();
  for (const { body, joint, children } of walkTree(asset)) {
    const above = joint && (replaced.get(joint) ?? joint);
    const below = children.length === 1 ? children[0].joint : undefined;
    if (!body.intermediate || !joint || !above || !below || ![above.type, below.type].includes('fixed')) continue;
    idle.add(body.name);
    replaced.set(joint, undefined).set(below, joinJoints(above, below));
  }
  return {
    ...asset,
    bodies: asset.bodies.filter(({ name }) => !idle.has(name)),
    joints: asset.joints.flatMap((joint) => (replaced.has(joint) ? (replaced.get(joint) ?? []) : joint)),
  };
}
