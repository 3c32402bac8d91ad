import type { Asset } from '../model/asset.js';
import { isAxisJoint, type AxisJoint } from '../model/joint.js';
import type { PerName } from '../schemas/field.js';
import type { JointDriveOptions } from '../schemas/options.js';
import { valuesByName } from '../schemas/patterns.js';
import type { Diagnostics } from '../support/diagnostics.js';

/** Sets the drives of revolute and prismatic joints. What the options leave out stays as the source has it. */
export function setJointDrives(asset: Asset, options: JointDriveOptions, diagnostics: Diagnostics): Asset {
  const names = asset.joints.filter(isAxisJoint).map(({ name }) => name);
  const resolve = <T extends number | string>(key: string, values: PerName<T> | undefined): Map<string, T> =>
    valuesByName(values, { option: `jointDrive.${key}`, kind: 'revolute or prismatic joint', names });
  const targetTypes = resolve('targetType', options.targetType);
  const driveTypes = resolve('driveType', options.driveType);
  const stiffnesses = resolve('gains.stiffness', options.gains?.stiffness);
  const dampings = resolve('gains.damping', options.gains?.damping);

  const gainsOf = (joint: AxisJoint): { stiffness: number; damping: number } => {
    const stiffness = stiffnesses.get(joint.name);
    const damping = dampings.get(joint.name) ?? joint.drive?.damping ?? 0;
    const target = targetTypes.get(joint.name);
    if (target === 'none') return { stiffness: 0, damping: 0 };
    if (target !== 'velocity') return { stiffness: stiffness ?? joint.drive?.stiffness ?? 0, damping };
    if (stiffness && dampings.get(joint.name)) {
      const message = 'a velocity drive has one gain: the stiffness was used as its strength, and not the damping';
      diagnostics.warn('option-unused', message, undefined, 'Give only one of the two.');
    }
    return { stiffness: 0, damping: stiffness || damping };
  };

  const joints = asset.joints.map((joint) => {
    const { name } = joint;
    if (!isAxisJoint(joint) || ![targetTypes, driveTypes, stiffnesses, dampings].some((map) => map.has(name))) {
      return joint;
    }
    if (joint.mimic) {
      const message = `joint "${name}" follows "${joint.mimic.leader}", so it got no drive that would fight it`;
      diagnostics.info('option-unused', message, joint.source);
      return joint;
    }
    const gains = gainsOf(joint);
    if (gains.stiffness === 0 && gains.damping === 0 && (targetTypes.get(name) ?? 'none') !== 'none') {
      const hint = 'Give --joint-stiffness or --joint-damping: simkiln invents no gains.';
      diagnostics.warn('option-unused', 'a joint target type without gains drives nothing', undefined, hint);
    }
    return {
      ...joint,
      drive: { ...joint.drive, ...gains, type: driveTypes.get(name) ?? joint.drive?.type ?? 'force' },
    };
  });
  return { ...asset, joints };
}
