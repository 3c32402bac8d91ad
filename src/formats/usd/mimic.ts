import { fromFirstLeader, isAxisJoint, type AxisJoint, type Mimic } from '../../model/joint.js';
import { byName, lookUp } from '../../support/collections.js';
import type { PrimBuilder } from '../../usd/build.js';
import { DEGREES_PER_RADIAN, instanceOf, unitOf } from './dof.js';
import { keepAsData, prefixed, setSchemaSettings, SOLVER_SETTINGS } from './mujoco/settings.js';
import { setMarks, type Stage } from './stage.js';

function setNewtonMimic(stage: Stage, prim: PrimBuilder, joint: AxisJoint, mimic: Mimic, leader: AxisJoint): void {
  prim.apply('NewtonMimicAPI');
  if (joint.type !== leader.type) {
    // Without this, Newton would take PhysX's gearing, which is per degree, to be per radian.
    prim.set('bool', 'newton:mimicEnabled', false);
    const message = `${joint.type} joint "${joint.name}" mimics the ${leader.type} "${leader.name}", which only PhysX can do`;
    stage.diagnostics.warn('engine-specific', message, joint.source, 'In Newton, drive the two joints together.');
    return;
  }
  prim
    .relate('newton:mimicJoint', [lookUp(stage.joints, leader.name).path])
    .set('float', 'newton:mimicCoef0', mimic.offset * unitOf(joint))
    .set('float', 'newton:mimicCoef1', mimic.multiplier);
  if (!mimic.mujoco) return;
  const others = setSchemaSettings(prim.apply('MjcEqualityJointAPI'), SOLVER_SETTINGS, mimic.mujoco);
  keepAsData(stage, prim, `the mimic of "${joint.name}"`, others, joint.source);
}

/**
 * PhysX couples a revolute follower only if it has limits. Where the leader's limits bound the follower anyway, wider
 * ones change nothing. Returns whether it has limits now.
 */
function ensureLimits(stage: Stage, prim: PrimBuilder, joint: AxisJoint, mimic: Mimic, leader: AxisJoint): boolean {
  if (joint.type !== 'revolute' || (joint.lower !== undefined && joint.upper !== undefined)) return true;
  if (leader.lower === undefined || leader.upper === undefined) {
    stage.diagnostics.warn(
      'not-representable',
      `joint "${joint.name}" mimics "${leader.name}" without limits, which PhysX cannot do`,
      joint.source,
      'Give one of the two joints position limits.',
    );
    return false;
  }
  const reach = [leader.lower, leader.upper].map((position) => mimic.multiplier * position + mimic.offset);
  prim
    .set('float', 'physics:lowerLimit', (joint.lower ?? Math.min(...reach, 0) - Math.PI) * DEGREES_PER_RADIAN)
    .set('float', 'physics:upperLimit', (joint.upper ?? Math.max(...reach, 0) + Math.PI) * DEGREES_PER_RADIAN);
  setMarks(prim, {
    'added:lower': joint.lower === undefined || undefined,
    'added:upper': joint.upper === undefined || undefined,
  });
  const message = `joint "${joint.name}" got limits beyond the reach of "${leader.name}": PhysX needs them to mimic`;
  stage.diagnostics.info('limit-added', message, joint.source);
  return true;
}

/** Notes its name, and whatever Newton's attributes do not say as the source does. */
function markMimic(
  prim: PrimBuilder,
  { name, leader, offset, multiplier, mujoco }: Mimic,
  isAsInSource: boolean,
): void {
  setMarks(prim, { 'mimic:name': name });
  if (isAsInSource) return;
  setMarks(prim, { 'mimic:leader': leader, 'mimic:coefficients': [offset, multiplier] });
  setMarks(prim, prefixed('mimic:', mujoco));
}

export function writeMimics(stage: Stage): void {
  const joints = byName(stage.asset.joints.filter(isAxisJoint));
  for (const joint of joints.values()) {
    if (!joint.mimic) continue;
    // Newton refuses a leader that follows another.
    const mimic = fromFirstLeader(joint.mimic, joints);
    const leader = lookUp(joints, mimic.leader);
    const leaderPath = [lookUp(stage.joints, leader.name).path];
    const prim = lookUp(stage.joints, joint.name);
    const offset = mimic.offset * unitOf(joint);
    setNewtonMimic(stage, prim, joint, mimic, leader);
    markMimic(prim, joint.mimic, mimic.leader === joint.mimic.leader && joint.type === leader.type);
    if (!ensureLimits(stage, prim, joint, mimic, leader)) continue;
    // PhysX's equation is follower + gearing × leader + offset = 0. The axis name is ignored for one DOF.
    prim
      .apply('PhysxMimicJointAPI:rotX')
      .relate('physxMimicJoint:rotX:referenceJoint', leaderPath)
      .set('float', 'physxMimicJoint:rotX:gearing', (-mimic.multiplier * unitOf(joint)) / unitOf(leader))
      .set('float', 'physxMimicJoint:rotX:offset', 0 - offset);
    if (offset === 0) continue;
    // PhysX's default solver diverges if a follower starts off its leader and has a velocity limit.
    const instance = instanceOf(joint);
    prim.apply(`PhysicsJointStateAPI:${instance}`).set('float', `state:${instance}:physics:position`, offset);
  }
}
