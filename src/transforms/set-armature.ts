import type { Asset } from '../model/asset.js';
import { isAxisJoint, type Dof, type Joint } from '../model/joint.js';
import type { ChangeOptions } from '../schemas/options.js';
import type { Diagnostics } from '../support/diagnostics.js';
import { scaleSettings } from './scale/settings.js';

/** Multiplies the armature that joints declare, and gives `armature` to those that declare none. */
export function setArmature(
  asset: Asset,
  { armature, armatureScale = 1 }: Pick<ChangeOptions, 'armature' | 'armatureScale'>,
  diagnostics: Diagnostics,
): Asset {
  const counts = { declared: 0, undeclared: 0 };
  const change = <T extends Dof>(dof: T): T => {
    counts[dof.armature ? 'declared' : 'undeclared']++;
    if (dof.armature) return { ...dof, armature: dof.armature * armatureScale };
    return armature ? { ...dof, armature } : dof;
  };
  const joints = asset.joints.map((joint): Joint => {
    if (joint.closesLoop) return joint;
    if (isAxisJoint(joint) || joint.type === 'ball') return change(joint);
    if (joint.type === 'd6') {
      const axes = Object.entries(joint.axes).map(([axis, dof]) => [axis, change(dof)] as const);
      return { ...joint, axes: Object.fromEntries(axes) };
    }
    if (joint.type === 'planar' && armature) {
      const hint = 'Model it as two prismatic joints and a revolute one.';
      diagnostics.warn('option-unused', `planar joint "${joint.name}" takes no armature`, joint.source, hint);
    }
    if (joint.mujoco?.armature) counts.declared++;
    return scaleSettings(joint, { armature: armatureScale });
  });

  if (armature && counts.undeclared === 0) {
    const message = 'option armature changes nothing: no joint is without one';
    diagnostics.warn('option-unused', message, undefined, 'To change what joints declare, set armatureScale.');
  }
  if (armatureScale !== 1 && counts.declared === 0) {
    const message = 'option armatureScale changes nothing: no joint declares an armature';
    diagnostics.warn('option-unused', message, undefined, 'To give them one, set armature.');
  }
  return { ...asset, joints };
}
