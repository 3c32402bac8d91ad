import type { Asset } from '../model/asset.js';
import { isAxisJoint } from '../model/joint.js';
import { withoutUndefined } from '../support/collections.js';
import type { Diagnostics } from '../support/diagnostics.js';

/** Lets each joint that follows another move on its own. */
export function releaseMimics(asset: Asset, diagnostics: Diagnostics): Asset {
  if (!asset.joints.some((joint) => isAxisJoint(joint) && joint.mimic)) {
    diagnostics.info('option-unused', 'option convertMimicJointsToNormalJoints changes nothing: no joint mimics');
  }
  const joints = asset.joints.map((joint) =>
    isAxisJoint(joint) ? withoutUndefined({ ...joint, mimic: undefined }) : joint,
  );
  return { ...asset, joints };
}
