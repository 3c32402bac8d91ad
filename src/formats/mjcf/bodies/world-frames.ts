import { compose, type Pose } from '../../../geometry/pose.js';
import { mapAttached, type Asset, type Frame } from '../../../model/asset.js';
import type { Attached } from '../../../model/element.js';
import type { Joint } from '../../../model/joint.js';
import { byName } from '../../../support/collections.js';
import type { Diagnostics } from '../../../support/diagnostics.js';
import type { BodyScope } from './scope.js';
import type { BodyNode } from './tree.js';

type Poses = ReadonlyMap<string | null, Pose>;

/** The world poses of the static, massless bodies that hang from the world or from each other, and hold up no joint. */
function findScenery(nodes: readonly BodyNode[], asset: Asset): Poses {
  const bearing = new Set<BodyNode>();
  for (const node of nodes.toReversed()) {
    const isJointed = node.isDynamic && !node.joints.some(({ spec }) => spec.tag === 'freejoint');
    if (node.parent && (isJointed || bearing.has(node))) bearing.add(node.parent);
  }
  const bodies = byName(asset.bodies);
  const poses = new Map<string | null, Pose>();
  for (const node of nodes) {
    if (!node.parent || !node.isStatic || bearing.has(node) || bodies.get(node.spec.name)?.inertial) continue;
    if (node.parent.name === null || poses.has(node.parent.name)) poses.set(node.name, node.worldPose);
  }
  return poses;
}

function reseatJoint(joint: Joint, poses: Poses, diagnostics: Diagnostics): Joint[] {
  const parentPose = poses.get(joint.parent);
  const childPose = poses.get(joint.child);
  const moved = parentPose ? { ...joint, parent: null, parentFrame: compose(parentPose, joint.parentFrame) } : joint;
  if (!childPose) return [moved];
  if (!joint.closesLoop) return [];
  if (moved.parent === null) {
    diagnostics.info('ignored-element', `"${joint.name}" joins the world to itself, and was left out`, joint.source);
    return [];
  }
  // Only a parent can be the world, and a connect or a weld means the same from either side.
  const parentFrame = compose(childPose, joint.childFrame);
  return [{ ...joint, parent: null, parentFrame, child: moved.parent, childFrame: joint.parentFrame }];
}

/** Turns massless scenery into frames of the world, since as bodies it would need mass that it does not have. */
export function settleSceneryOnWorld({ nodes, diagnostics }: BodyScope, asset: Asset): Asset {
  const poses = findScenery(nodes, asset);
  const reseat = <T extends Frame>(item: T): T => {
    const pose = poses.get(item.body);
    return pose ? { ...item, body: null, pose: compose(pose, item.pose) } : item;
  };
  const reseatOnFrame = <T extends Attached>(item: T): T =>
    poses.has(item.body) ? { ...reseat(item), frame: item.body } : item;

  const scenery = asset.bodies.filter(({ name }) => poses.has(name));
  for (const { name, source } of scenery) {
    diagnostics.info(
      'link-as-frame',
      `body "${name}" is static and has no mass, so it is a frame on the world`,
      source,
    );
  }
  return {
    ...mapAttached(asset, reseatOnFrame),
    bodies: asset.bodies.filter(({ name }) => !poses.has(name)),
    joints: asset.joints.flatMap((joint) => reseatJoint(joint, poses, diagnostics)),
    frames: [...scenery.map((body) => ({ ...body, body: null })), ...asset.frames.map(reseat)],
  };
}
