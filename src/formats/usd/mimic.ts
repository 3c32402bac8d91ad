import { isAxisJoint, type AxisJoint, type Mimic } from '../../model/joint.js';
import { byName, lookUp } from '../../support/collections.js';
import type { PrimBuilder } from '../../usd/build.js';
import { DEGREES_PER_RADIAN } from './dof.js';
import type { Stage } from './stage.js';

export const unitOf = (joint: AxisJoint): number => (joint.type === 'revolute' ? DEGREES_PER_RADIAN : 1);

/**
 * PhysX couples a revolute follower only if it has limits. Where the leader's limits bound the follower anyway, wider
 * ones change nothing. Returns whether it has limits now.
 */
function ensureLimits(stage: Stage, prim: PrimBuilder, joint: AxisJoint, mimic: Mimic, leader: AxisJoint): boolean {
  if (joint.type !== 'revolute' || (joint.lower !== undefined && joint.upper !== undefined)) return true;
  if (leader.lower === undefined || leader.upper === undefined) {
    stage.diagnostics.warn(
      'not-representable',
      `joint "${joint.name}" mimics "${leader.name}" without limits, which PhysX cannot do; only Newton couples them`,
      joint.source,
      'Give one of the two joints position limits.',
    );
    return false;
  }
  const reach = [leader.lower, leader.upper].map((position) => mimic.multiplier * position + mimic.offset);
  prim
    .set('float', 'physics:lowerLimit', (joint.lower ?? Math.min(...reach, 0) - Math.PI) * DEGREES_PER_RADIAN)
    .set('float', 'physics:upperLimit', (joint.upper ?? Math.max(...reach, 0) + Math.PI) * DEGREES_PER_RADIAN);
  const message = `joint "${joint.name}" got limits beyond the reach of "${leader.name}": PhysX needs them to mimic`;
  stage.diagnostics.info('limit-added', message, joint.source);
  return true;
}

export function writeMimics(stage: Stage): void {
  const joints = byName(stage.asset.joints.filter(isAxisJoint));
  for (const joint of joints.values()) {
    const { mimic } = joint;
    if (!mimic) continue;
    const leader = lookUp(joints, mimic.leader);
    const leaderPath = [lookUp(stage.joints, leader.name).path];
    const prim = lookUp(stage.joints, joint.name);
    const offset = mimic.offset * unitOf(joint);
    // Newton takes the multiplier between radians and metres, and PhysX between degrees and metres.
    prim
      .apply('NewtonMimicAPI')
      .relate('newton:mimicJoint', leaderPath)
      .set('float', 'newton:mimicCoef0', offset)
      .set('float', 'newton:mimicCoef1', mimic.multiplier);
    if (!ensureLimits(stage, prim, joint, mimic, leader)) continue;
    // PhysX's equation is follower + gearing × leader + offset = 0. The axis name is ignored for one DOF.
    prim
      .apply('PhysxMimicJointAPI:rotX')
      .relate('physxMimicJoint:rotX:referenceJoint', leaderPath)
      .set('float', 'physxMimicJoint:rotX:gearing', (-mimic.multiplier * unitOf(joint)) / unitOf(leader))
      .set('float', 'physxMimicJoint:rotX:offset', 0 - offset);
  }
}
