import type { AxisJoint, Dof } from '../../model/joint.js';
import { JOINT_DRIVE } from '../../schemas/cfg/joints.js';
import type { PrimBuilder } from '../../usd/build.js';
import { setProps } from './props.js';

/** USD counts angles in degrees, so angular values grow by this, and gains per angle shrink by it. */
export const DEGREES_PER_RADIAN = 180 / Math.PI;

export const unitOf = (joint: AxisJoint): number => (joint.type === 'revolute' ? DEGREES_PER_RADIAN : 1);

export const instanceOf = (joint: AxisJoint): string => (joint.type === 'revolute' ? 'angular' : 'linear');

export const times = (value: number | undefined, factor: number): number | undefined =>
  value === undefined ? undefined : value * factor;

/** An effort limit has no other home than a drive, and a drive without gains pushes nothing. */
export function setDrive(prim: PrimBuilder, instance: string, { drive, effortLimit }: Dof, unit: number): void {
  if (!drive && effortLimit === undefined) return;
  const { type, stiffness, damping, targetPosition, targetVelocity } = drive ?? {};
  const driveType = type === 'acceleration' ? type : undefined;
  setProps(prim, JOINT_DRIVE, { driveType, stiffness, damping, maxForce: effortLimit }, { instance, unit });
  prim
    .set('float', `drive:${instance}:physics:targetPosition`, times(targetPosition, unit))
    .set('float', `drive:${instance}:physics:targetVelocity`, times(targetVelocity, unit));
}

const hasDynamics = ({ velocityLimit, armature, damping, friction }: Dof): boolean =>
  [velocityLimit, armature, damping, friction].some((value) => value !== undefined);

export function setPhysxDynamics(prim: PrimBuilder, instance: string, dof: Dof, unit: number): void {
  if (!hasDynamics(dof)) return;
  const key = (name: string): string => `physxJointAxis:${instance}:${name}`;
  prim
    .apply(`PhysxJointAxisAPI:${instance}`)
    .set('float', key('maxJointVelocity'), times(dof.velocityLimit, unit))
    .set('float', key('armature'), dof.armature)
    .set('float', key('viscousFrictionCoefficient'), times(dof.damping, 1 / unit))
    .set('float', key('staticFrictionEffort'), dof.friction)
    .set('float', key('dynamicFrictionEffort'), dof.friction);
}

/** Newton has one set of values for all the axes of a joint. */
export function setNewtonDynamics(prim: PrimBuilder, dof: Dof, unit: number): void {
  if (!hasDynamics(dof)) return;
  prim
    .apply('NewtonJointAPI')
    .set('float', 'newton:velocityLimit', times(dof.velocityLimit, unit))
    .set('float', 'newton:armature', dof.armature)
    .set('float', 'newton:damping', times(dof.damping, 1 / unit))
    .set('float', 'newton:friction', dof.friction);
}
