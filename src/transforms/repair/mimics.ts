import type { Asset } from '../../model/asset.js';
import { isAxisJoint, mimicCycles, type AxisJoint, type Mimic } from '../../model/joint.js';
import { byName, groupBy, withoutUndefined } from '../../support/collections.js';
import type { Diagnostics } from '../../support/diagnostics.js';
import { brief, reportRepair, type Subject } from './report.js';

// Files round a multiplier's reciprocal.
const ROUNDING = 1e-5;

type Coupling = Pick<Mimic, 'multiplier' | 'offset'>;

export const isIdentity = ({ multiplier, offset }: Coupling): boolean =>
  Math.abs(multiplier - 1) <= ROUNDING && Math.abs(offset) <= ROUNDING;

export function reportRedundant(subject: Subject, { leader, multiplier, offset }: Mimic): void {
  const change = `mimicked "${leader}" (× ${brief(multiplier)} + ${brief(offset)}), which only led back to itself; now it mimics nothing`;
  reportRepair(subject, change, 'To mend it for good, remove that mimic.');
}

/** Whether following the leaders from `joint` comes back to it, and says no more than that it is where it is. */
function closesIdleCycle(joint: AxisJoint, joints: ReadonlyMap<string, AxisJoint>): boolean {
  let whole: Coupling = { multiplier: 1, offset: 0 };
  let { mimic } = joint;
  for (let steps = 0; mimic && steps < joints.size; steps++) {
    whole = { multiplier: whole.multiplier * mimic.multiplier, offset: whole.offset + whole.multiplier * mimic.offset };
    if (mimic.leader === joint.name) return isIdentity(whole);
    mimic = joints.get(mimic.leader)?.mimic;
  }
  return false;
}

/**
 * Corrects a leader's name that is wrong only in case or surrounding space, and opens a cycle of mimics that agree.
 * The first joint of a cycle leads it.
 */
export function repairMimics(asset: Asset, diagnostics: Diagnostics): Asset {
  const subjectOf = ({ name, source }: AxisJoint): Subject => ({ label: `joint "${name}"`, source, diagnostics });
  const plain = (name: string): string => name.trim().toLowerCase();
  const alike = groupBy(asset.joints, ({ name }) => plain(name));

  const respelled = asset.joints.map((joint) => {
    if (!isAxisJoint(joint) || !joint.mimic) return joint;
    const { leader } = joint.mimic;
    const [meant, ...rivals] = alike.get(plain(leader)) ?? [joint];
    if (rivals.length > 0 || meant === joint || meant.name === leader || !isAxisJoint(meant)) return joint;
    const change = `mimicked "${leader}", which does not exist; now it mimics "${meant.name}"`;
    reportRepair(subjectOf(joint), change, 'To mend it for good, correct the name.');
    return { ...joint, mimic: { ...joint.mimic, leader: meant.name } };
  });

  const named = byName(respelled.filter(isAxisJoint));
  const cycles = mimicCycles(named);
  const joints = respelled.map((joint) => {
    if (!isAxisJoint(joint) || !joint.mimic || !cycles.has(joint) || !closesIdleCycle(joint, named)) return joint;
    reportRedundant(subjectOf(joint), joint.mimic);
    const leading = withoutUndefined({ ...joint, mimic: undefined });
    named.set(joint.name, leading);
    return leading;
  });
  return { ...asset, joints };
}
