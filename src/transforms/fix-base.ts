import { identityPose } from '../geometry/pose.js';
import type { Asset, Body } from '../model/asset.js';
import type { Joint } from '../model/joint.js';
import type { FilteredPair } from '../model/shape.js';
import { isFixedToWorld, mechanisms, walkTree, weldedGroups, type TreeNode } from '../model/tree.js';
import { UniqueNames } from '../support/collections.js';

/** A joint that holds `body` to the world where it stands. */
export function anchorJoint(body: Body, jointNames: UniqueNames): Joint {
  return {
    type: 'fixed',
    name: jointNames.claim('root_joint'),
    parent: null,
    child: body.name,
    parentFrame: body.pose,
    childFrame: identityPose(),
  };
}

export function takenJointNames(asset: Asset): UniqueNames {
  return new UniqueNames(asset.joints.map(({ name }) => name));
}

/** Things that never move need not touch each other. A base that is freed must, or it falls through the floor. */
function withoutSceneryFilters(asset: Asset, freed: readonly TreeNode[]): FilteredPair[] {
  const rootOf = new Map<string | null, string | null>([[null, null]]);
  for (const group of weldedGroups(walkTree(asset)).filter(([root]) => isFixedToWorld(root))) {
    for (const { body } of group) rootOf.set(body.name, group[0].body.name);
  }
  for (const { name, body } of asset.frames) if (rootOf.has(body)) rootOf.set(name, rootOf.get(body) ?? null);
  return asset.filteredPairs.filter((pair) => {
    const roots = pair.map((side) => ('link' in side ? rootOf.get(side.link) : undefined));
    return roots.includes(undefined) || roots[0] === roots[1] || !freed.some(({ body }) => roots.includes(body.name));
  });
}

/** The base of each robot or, if there is no robot, of each loose object. */
export function findBases(asset: Asset): TreeNode[] {
  const topmost = mechanisms(walkTree(asset)).filter(([root]) => !root.parent && !root.body.kinematic);
  const robots = topmost.filter((nodes) => nodes.some(({ joint }) => joint && !['fixed', 'free'].includes(joint.type)));
  return (robots.length > 0 ? robots : topmost).map(([root]) => root);
}

/**
 * Fixes the base of each robot to the world, or with `fixed` false, frees it.
 * Loose objects beside a robot are left as they are.
 *
 * @example
 * const bolted = fixBase(asset);
 */
export function fixBase(asset: Asset, fixed = true): Asset {
  return fixBases(asset, findBases(asset), fixed);
}

/** The same for chosen bases. */
export function fixBases(asset: Asset, bases: readonly TreeNode[], fixed: boolean): Asset {
  const changing = bases.filter((base) => (fixed ? !base.joint || base.joint.type === 'free' : isFixedToWorld(base)));
  const replaced = new Set(changing.map(({ joint }) => joint));
  const names = takenJointNames(asset);
  const anchors = fixed ? changing.map(({ body }) => anchorJoint(body, names)) : [];
  const joints = [...anchors, ...asset.joints.filter((joint) => !replaced.has(joint))];
  return { ...asset, joints, filteredPairs: fixed ? asset.filteredPairs : withoutSceneryFilters(asset, changing) };
}
