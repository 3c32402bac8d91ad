import type { Asset } from '../../../model/asset.js';
import { isAxisJoint } from '../../../model/joint.js';
import type { Target } from '../../../model/mechanism.js';

/**
 * USD has no `ref`: a joint is at 0 in the modelled pose. This gives, for a joint or a fixed tendon, how much longer
 * the source counts it than the stage does.
 */
export function referenceLengths({ joints, tendons }: Asset): (target: Target) => number {
  const ofJoint = new Map(joints.filter(isAxisJoint).map(({ name, reference }) => [name, reference ?? 0]));
  const ofTendon = new Map(
    tendons.map(({ name, path }) => [
      name,
      path.reduce(
        (sum, step) => sum + (step.type === 'joint' ? step.coefficient * (ofJoint.get(step.joint) ?? 0) : 0),
        0,
      ),
    ]),
  );
  return ({ type, name }) => (type === 'joint' ? ofJoint.get(name) : type === 'tendon' ? ofTendon.get(name) : 0) ?? 0;
}
