import { combineMasses, transformMass } from '../../../geometry/inertia.js';
import { conjugate, identityPose, multiplyQuats, transformPoint } from '../../../geometry/pose.js';
import { fromBasis } from '../../../geometry/rotation.js';
import { cross, norm, normalize, subtract, type Vec3 } from '../../../geometry/vector.js';
import type { Asset } from '../../../model/asset.js';
import type { Camera, Light } from '../../../model/optics.js';
import { walkTree, type TreeNode } from '../../../model/tree.js';
import { NEGLIGIBLE } from './direction.js';

function subtreeCentre(root: TreeNode): Vec3 {
  const nodes = [root];
  for (const { children } of nodes) nodes.push(...children);
  const masses = nodes.flatMap(({ body }) => (body.inertial ? transformMass(body.inertial, body.pose) : []));
  return combineMasses(masses)?.centerOfMass ?? root.body.pose.position;
}

const directionOrX = (vector: Vec3): Vec3 => (norm(vector) < NEGLIGIBLE ? [1, 0, 0] : normalize(vector));

/** Turns the cameras and lights that have a target towards it, as it stands in the modelled pose. */
export function aimAtTargets(asset: Asset): Asset {
  const nodes = new Map<string | null | undefined, TreeNode>(walkTree(asset).map((node) => [node.body.name, node]));
  const aim = <T extends Camera | Light>(item: T): T => {
    const target = nodes.get(item.target);
    if (!target) return item;
    const seat = nodes.get(item.body)?.body.pose ?? identityPose();
    const point = item.mujoco?.mode === 'targetbodycom' ? subtreeCentre(target) : target.body.pose.position;
    const z = directionOrX(subtract(transformPoint(seat, item.pose.position), point));
    const x = directionOrX(cross([0, 0, 1], z));
    const rotation = multiplyQuats(conjugate(seat.rotation), fromBasis(x, cross(z, x), z));
    return { ...item, pose: { position: item.pose.position, rotation } };
  };
  return { ...asset, cameras: asset.cameras.map(aim), lights: asset.lights.map(aim) };
}
