import { byName, groupBy, lookUp } from '../support/collections.js';
import type { Asset, Body } from './asset.js';
import type { Joint } from './joint.js';

/** A body's place in the kinematic tree. */
export interface TreeNode {
  body: Body;
  /** Absent for a free body that has no joint. */
  joint?: Joint;
  /** Absent when the body hangs from the world, or from nothing. */
  parent?: TreeNode;
  children: TreeNode[];
}

/** Every body that a root leads to, depth first, so that parents come before their children. */
export function walkTree({ bodies, joints }: Pick<Asset, 'bodies' | 'joints'>): TreeNode[] {
  const treeJoints = joints.filter((joint) => !joint.closesLoop);
  const inbound = new Map(treeJoints.map((joint) => [joint.child, joint]));
  const outbound = groupBy(treeJoints, (joint) => joint.parent);
  const bodyNamed = byName(bodies);

  const ordered: TreeNode[] = [];
  const pending: TreeNode[] = bodies
    .map((body) => ({ body, joint: inbound.get(body.name), children: [] }))
    .filter(({ joint }) => !joint || joint.parent === null)
    .reverse();
  for (let node = pending.pop(); node; node = pending.pop()) {
    ordered.push(node);
    for (const joint of outbound.get(node.body.name) ?? []) {
      node.children.push({ body: lookUp(bodyNamed, joint.child), joint, parent: node, children: [] });
    }
    for (let index = node.children.length - 1; index >= 0; index--) pending.push(node.children[index]);
  }
  return ordered;
}

/** Splits a walked tree at the joints that `joins` rejects. Each group starts with its topmost body. */
function groupNodes(nodes: readonly TreeNode[], joins: (joint: Joint) => boolean): TreeNode[][] {
  const heads = new Map<TreeNode, TreeNode>();
  for (const node of nodes) {
    heads.set(node, node.parent && node.joint && joins(node.joint) ? lookUp(heads, node.parent) : node);
  }
  return [...groupBy(nodes, (node) => heads.get(node)).values()];
}

/** Bodies that fixed joints hold together. */
export function weldedGroups(nodes: readonly TreeNode[]): TreeNode[][] {
  return groupNodes(nodes, (joint) => joint.type === 'fixed');
}

/** Bodies that any joint but a free one holds together: each robot, and each loose object. */
export function mechanisms(nodes: readonly TreeNode[]): TreeNode[][] {
  return groupNodes(nodes, (joint) => joint.type !== 'free');
}

export function isFixedToWorld({ joint }: TreeNode): boolean {
  return joint?.type === 'fixed' && joint.parent === null;
}
