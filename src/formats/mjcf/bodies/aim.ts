import { combineMasses, transformMass } from '../../../geometry/inertia.js';
import { conjugate, identityPose, multiplyQuats, transformPoint } from '../../../geometry/pose.js';
import { fromBasis } from '../../../geometry/rotation.js';
import { cross, norm, normalize, subtract, type Vec3 } from '../../../geometry/vector.js';
import type { Asset } from '../../../model/asset.js';
import type { Camera, Light } from '../../../model/optics.js';
import { walkTree, type TreeNode } from '../../../model/tree.js';
import { NEGLIGIBLE } from './direction.js';

function subtreeOf(root: TreeNode): TreeNode[] {
  const nodes = [root];
  for (const { children } of nodes) nodes.push(...children);
  return nodes;
}

function centreOf(nodes: readonly TreeNode[]): Vec3 | undefined {
  const masses = nodes.flatMap(({ body }) => (body.inertial ? transformMass(body.inertial, body.pose) : []));
  return combineMasses(masses)?.centerOfMass;
}

const directionOrX = (vector: Vec3): Vec3 => (norm(vector) < NEGLIGIBLE ? [1, 0, 0] : normalize(vector));

/** Turns the cameras and lights that have a target towards it, as it stands in the modelled pose. */
export function aimAtTargets(asset: Asset): Asset {
  const nodes = new Map<string | null | undefined, TreeNode>(walkTree(asset).map((node) => [node.body.name, node]));
  const aim = <T extends Camera | Light>(item: T): T => {
    const target = nodes.get(item.target);
    const mode = String(item.mujoco?.mode);
    if (!target && !(mode.startsWith('target') && item.mujoco?.target === 'world')) return item;
    const seat = nodes.get(item.body)?.body.pose ?? identityPose();
    const origin = (target?.body.pose ?? identityPose()).position;
    const below = target ? subtreeOf(target) : [...nodes.values()];
    const point = mode === 'targetbodycom' ? (centreOf(below) ?? origin) : origin;
    const z = directionOrX(subtract(transformPoint(seat, item.pose.position), point));
    const x = directionOrX(cross([0, 0, 1], z));
    const rotation = multiplyQuats(conjugate(seat.rotation), fromBasis(x, cross(z, x), z));
    return { ...item, pose: { position: item.pose.position, rotation } };
  };
  return { ...asset, cameras: asset.cameras.map(aim), lights: asset.lights.map(aim) };
}
