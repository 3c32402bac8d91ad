import type { Asset } from '../../model/asset.js';
import { isAxisJoint, type Dof, type Joint } from '../../model/joint.js';
import { byName } from '../../support/collections.js';
import { about, brief, type Finding } from './finding.js';
import type { Subject } from './subject.js';

// Limits and multipliers are rounded, so a follower may cost its leader this share of its travel.
const MIMIC_SLACK = 0.1;

function dofsOf(joint: Joint): Dof[] {
  if (joint.type === 'd6') return Object.values(joint.axes);
  return isAxisJoint(joint) || joint.type === 'ball' || joint.type === 'distance' ? [joint] : [];
}

/** One finding for each joint of which `describe` has something to say. */
function onJoints({ joints }: Asset, describe: (dof: Dof, joint: Joint) => string | false): Finding[] {
  return joints.flatMap((joint) => {
    const predicate =
      !joint.disabled &&
      dofsOf(joint)
        .map((dof) => describe(dof, joint))
        .find(Boolean);
    return predicate ? about('joint', joint, predicate) : [];
  });
}

export function findReversedLimits({ converted }: Subject): Finding[] {
  return onJoints(
    converted.asset,
    ({ lower = -Infinity, upper = Infinity }) =>
      lower > upper && `has lower ${brief(lower)} above upper ${brief(upper)}`,
  );
}

/** Equal limits are how a distance joint makes a rod, and how a D6 holds one axis. */
export function findZeroRanges({ converted }: Subject): Finding[] {
  return onJoints(converted.asset, ({ lower, upper }, joint) => {
    if (joint.type === 'ball') return upper === 0 && 'cannot move: its limit is 0';
    return (
      isAxisJoint(joint) && upper !== undefined && lower === upper && `cannot move: both its limits are ${brief(upper)}`
    );
  });
}

export function findZeroEfforts({ converted: { asset } }: Subject): Finding[] {
  const ungeared = asset.actuators.filter(({ mujoco }) => [mujoco?.gear ?? 1].flat().every((gear) => gear === 0));
  return [
    ...onJoints(asset, ({ effortLimit = Infinity }, joint) => {
      const isLed = isAxisJoint(joint) && joint.mimic !== undefined;
      return effortLimit <= 0 && !isLed && `has effort limit ${effortLimit}, so no drive can move it`;
    }),
    ...ungeared.map((actuator) => about('actuator', actuator, 'has gear 0, so it moves nothing')),
  ];
}

export function findZeroVelocities({ converted }: Subject): Finding[] {
  return onJoints(
    converted.asset,
    ({ velocityLimit = Infinity }) => velocityLimit <= 0 && `has velocity limit ${velocityLimit}, so it cannot move`,
  );
}

/** Readers find the mimics that have no leader. */
export function findBrokenMimics({ converted }: Subject): Finding[] {
  return converted.asset.joints.filter(isAxisJoint).flatMap((joint) => {
    if (joint.mimic?.multiplier !== 0) return [];
    const predicate = `mimics "${joint.mimic.leader}" with multiplier 0, so it never moves`;
    return {
      ...about('joint', joint, predicate),
      hint: 'Give the multiplier, or make the joint fixed.',
      milder: 'warning',
    };
  });
}

export function findMimicsOutOfRange({ converted }: Subject): Finding[] {
  const joints = converted.asset.joints.filter(isAxisJoint);
  const named = byName(joints);
  return joints.flatMap((joint) => {
    const { mimic, lower = -Infinity, upper = Infinity } = joint;
    const leader = mimic && named.get(mimic.leader);
    if (!mimic?.multiplier || leader?.lower === undefined || leader.upper === undefined || lower >= upper) return [];
    const [from, to] = [leader.lower, leader.upper]
      .map((end) => mimic.multiplier * end + mimic.offset)
      .sort((a, b) => a - b);
    if (from === to || Math.min(to, upper) - Math.max(from, lower) >= (1 - MIMIC_SLACK) * (to - from)) return [];
    const predicate = `follows "${leader.name}" from ${brief(from)} to ${brief(to)}, but its own limits are ${brief(lower)} and ${brief(upper)}`;
    return { ...about('joint', joint, predicate), otherPart: { kind: 'joint', name: leader.name } };
  });
}
