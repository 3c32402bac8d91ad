import { identityPose } from '../../geometry/pose.js';
import type { Asset } from '../../model/asset.js';
import type { Diagnostics } from '../../support/diagnostics.js';
import { anchorJoint, takenJointNames } from '../../transforms/fix-base.js';

/** Drake lets a joint hang from `world` without a link of that name. */
export function declareImpliedWorld({ bodies, joints }: Asset, diagnostics: Diagnostics): void {
  const joint = joints.find(({ parent }) => parent === 'world');
  if (!joint || bodies.some(({ name }) => name === 'world')) return;
  const message = `joint "${joint.name}" hangs from "world", which is not declared; it was taken as the world`;
  diagnostics.warn('nonstandard', message, joint.source, 'Add <link name="world"/>: urdfdom needs it.');
  bodies.unshift({ name: 'world', source: joint.source, pose: identityPose() });
}

/**
 * By convention, a root link named `world` is the world, and what is fixed to it does not move.
 * So is an empty root, such as `odom`, from which everything floats.
 */
export function anchorWorldLink(asset: Asset): Asset {
  const heldLinks = new Set(asset.joints.map((joint) => joint.child));
  const root = asset.bodies.find((body) => !heldLinks.has(body.name));
  if (!root) return asset;
  const { name } = root;
  const held = asset.joints.filter((joint) => joint.parent === name && joint.type !== 'free');
  const isEmpty = !root.inertial && !asset.shapes.some((shape) => shape.body === name);
  if (name !== 'world' && !(isEmpty && held.length === 0 && asset.joints.length > 0)) return asset;

  // One robot is one articulation, so a link that holds several parts, or a moving one, has to stay a body.
  if (root.inertial || held.length > 1 || held.some((joint) => joint.type !== 'fixed')) {
    return { ...asset, joints: [anchorJoint(root, takenJointNames(asset)), ...asset.joints] };
  }
  return {
    ...asset,
    bodies: asset.bodies.filter((body) => body !== root),
    joints: asset.joints.map((joint) => (joint.parent === name ? { ...joint, parent: null } : joint)),
    frames: [
      { name, source: root.source, body: null, pose: identityPose() },
      ...asset.frames.map((frame) => (frame.body === name ? { ...frame, body: null } : frame)),
    ],
    shapes: asset.shapes.map((shape) => (shape.body === name ? { ...shape, body: null, frame: name } : shape)),
  };
}
