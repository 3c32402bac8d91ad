import { isAxisJoint, type Dof, type Joint } from '../../model/joint.js';
import { withoutUndefined } from '../../support/collections.js';
import { scaleFields, scaleSettings } from './settings.js';

/** What the position of the named joint is multiplied by: the scale for a slide, and otherwise 1. */
export type JointFactor = (name: string) => number;

function scaleTravel<T extends Dof>(dof: T, factor: number): T {
  return withoutUndefined({
    ...scaleFields(dof, ['lower', 'upper', 'velocityLimit'], factor),
    spring: dof.spring && scaleFields(dof.spring, ['restPosition'], factor),
    drive: dof.drive && scaleFields(dof.drive, ['targetPosition', 'targetVelocity'], factor),
  });
}

/** Scales the positions and speeds along a joint. */
export function scaleJointTravel(joint: Joint, factor: number, factorOf: JointFactor): Joint {
  if (joint.type === 'distance') return scaleFields(joint, ['lower', 'upper'], factor);
  if (joint.type === 'd6') {
    const axes = Object.entries(joint.axes).map(
      ([axis, dof]) => [axis, axis.startsWith('trans') ? scaleTravel(dof, factor) : dof] as const,
    );
    return { ...joint, axes: Object.fromEntries(axes) };
  }
  if (!isAxisJoint(joint)) return scaleSettings(joint, { torquescale: factor });
  const own = factorOf(joint.name);
  const { mimic } = joint;
  return withoutUndefined({
    ...scaleSettings(scaleFields(scaleTravel(joint, own), ['reference'], own), { margin: own, springref: own }),
    mimic: mimic && {
      ...mimic,
      multiplier: (mimic.multiplier * own) / factorOf(mimic.leader),
      offset: mimic.offset * own,
    },
  });
}
