import type { Asset } from '../../model/asset.js';
import { isAxisJoint, type Dof, type Joint } from '../../model/joint.js';
import { withoutUndefined } from '../../support/collections.js';
import type { Diagnostics } from '../../support/diagnostics.js';
import { brief, reportRepair, type Subject } from './report.js';

/** Exporters write 0 where nothing was filled in, and SDFormat's "no limit" is −1. */
export const isPlaceholder = (limit: number | undefined): limit is 0 | -1 => limit === 0 || limit === -1;

/** `name` is that of the pair, as in "limits". */
export function reportSwap(subject: Subject, name: string, lower: number, upper: number): void {
  const [from, to] = [lower, upper].map(brief);
  const change = `had the reversed ${name} ${from} to ${to}; now ${to} to ${from}`;
  reportRepair(subject, change, 'To mend it for good, put the lower bound first.');
}

export function reportLifted(subject: Subject, name: string, placeholder: number): void {
  const change = `had the placeholder ${placeholder} as its ${name} limit; now it is unlimited`;
  reportRepair(subject, change, 'Set the real limit if you know it.');
}

function swapBounds<T extends Pick<Dof, 'lower' | 'upper'>>(dof: T, subject: Subject): T {
  const { lower, upper } = dof;
  if (lower === undefined || upper === undefined || lower <= upper) return dof;
  reportSwap(subject, 'limits', lower, upper);
  return { ...dof, lower: upper, upper: lower };
}

function liftPlaceholders<T extends Dof>(given: T, subject: Subject): T {
  let dof = given;
  const { effortLimit, velocityLimit, drive } = given;
  // Beside gains, a zero effort may be what turns the drive off.
  if (isPlaceholder(effortLimit) && !drive?.stiffness && !drive?.damping) {
    reportLifted(subject, 'effort', effortLimit);
    dof = withoutUndefined({ ...dof, effortLimit: undefined });
  }
  if (!isPlaceholder(velocityLimit)) return dof;
  reportLifted(subject, 'velocity', velocityLimit);
  return withoutUndefined({ ...dof, velocityLimit: undefined });
}

function repairJoint(joint: Joint, diagnostics: Diagnostics): Joint {
  const subject = { label: `joint "${joint.name}"`, source: joint.source, diagnostics };
  if (isAxisJoint(joint)) return liftPlaceholders(swapBounds(joint, subject), subject);
  if (joint.type === 'ball') return liftPlaceholders(joint, subject);
  if (joint.type === 'distance') return swapBounds(joint, subject);
  if (joint.type !== 'd6') return joint;
  // Reversed limits are how USD locks one of these axes.
  const axes = Object.entries(joint.axes).map(
    ([axis, dof]) => [axis, liftPlaceholders(dof, { ...subject, label: `${axis} of ${subject.label}` })] as const,
  );
  return { ...joint, axes: Object.fromEntries(axes) };
}

/** Swaps reversed limits, and lifts effort and velocity limits that are placeholders. */
export function repairLimits(asset: Asset, diagnostics: Diagnostics): Asset {
  return { ...asset, joints: asset.joints.map((joint) => repairJoint(joint, diagnostics)) };
}
