import type { Asset } from '../../model/asset.js';
import { isAxisJoint, mimicCycles, type Joint } from '../../model/joint.js';
import { byName } from '../../support/collections.js';
import { Diagnostics, fail, jointFault } from '../../support/diagnostics.js';
import { suggester } from '../../support/suggest.js';
import { repairMimics } from '../../transforms/repair/mimics.js';

const MAX_MIMIC_CHAIN = 500;

function leaderOf(joint: Joint, named: ReadonlyMap<string, Joint>): Joint | undefined {
  return isAxisJoint(joint) && joint.mimic ? named.get(joint.mimic.leader) : undefined;
}

/** Each follower is later traced to its first leader, so the work grows faster than the chain. */
export function limitMimicChains({ joints }: Asset): void {
  const named = byName(joints);
  const depths = new Map<Joint, number>();
  for (const start of joints) {
    const trail: Joint[] = [];
    let joint: Joint | undefined = start;
    for (; joint && !depths.has(joint); joint = leaderOf(joint, named)) {
      depths.set(joint, 0);
      trail.push(joint);
    }
    let depth = (joint && depths.get(joint)) ?? 0;
    for (const follower of trail.reverse()) depths.set(follower, ++depth);
    if (depth <= MAX_MIMIC_CHAIN) continue;
    const message = `joint "${start.name}" ends a chain of more than ${MAX_MIMIC_CHAIN} mimics`;
    fail('limit-exceeded', message, start.source, 'Let each joint mimic the first leader directly.');
  }
}

/** A mimic of a joint that is missing, cannot lead or follows it in turn is dropped, with a warning. */
export function dropBrokenMimics(asset: Asset, diagnostics: Diagnostics): void {
  const { joints } = asset;
  const mended = repairMimics(asset, new Diagnostics()).joints;
  const mendable = new Set(joints.filter((joint, index) => joint !== mended[index]));
  const named = byName(joints);
  const cycles = mimicCycles(byName(joints.filter(isAxisJoint)));
  const suggest = suggester();

  for (const joint of joints.filter(isAxisJoint)) {
    if (!joint.mimic) continue;
    const leader = leaderOf(joint, named);
    if (leader && isAxisJoint(leader) && !cycles.get(joint)?.every(({ mimic }) => mimic)) continue;
    const fault = !leader ? 'does not exist' : isAxisJoint(leader) ? 'follows it in turn' : `is ${leader.type}`;
    diagnostics.warn(
      'mimic-dropped',
      `joint "${joint.name}" mimics "${joint.mimic.leader}", which ${fault}; it now moves on its own`,
      joint.source,
      `${leader ? '' : suggest(joint.mimic.leader, named.keys())}Name another revolute or prismatic joint${mendable.has(joint) ? ', or convert with --repair' : ''}.`,
      jointFault('broken-mimic', joint.name),
    );
    delete joint.mimic;
  }
}
