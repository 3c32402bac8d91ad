import type { Dof, Drive } from '../../../model/joint.js';
import { withoutUndefined } from '../../../support/collections.js';
import { DEGREES_PER_RADIAN } from '../dof.js';
import type { Prim } from './prim.js';
import type { Units } from './reading.js';

// PhysX's default, which stands for none.
const NO_SPEED_LIMIT = 1e6;

/** What one of the stage's units of each quantity is in SI, along or about an axis. */
export interface AxisUnits {
  position: number;
  effort: number;
  inertia: number;
}

export function axisUnits(isAngular: boolean, { mass, length }: Units): AxisUnits {
  return isAngular
    ? { position: 1 / DEGREES_PER_RADIAN, effort: mass * length ** 2, inertia: mass * length ** 2 }
    : { position: length, effort: mass * length, inertia: mass };
}

/** A drive that gives no gains holds only the effort limit. */
export function readDrive(prim: Prim, instance: string, units: AxisUnits): Dof {
  if (!prim.has(`PhysicsDriveAPI:${instance}`)) return {};
  const key = (name: string): string => `drive:${instance}:physics:${name}`;
  const type = prim.choice(key('type'), ['force', 'acceleration']) ?? 'force';
  const gainUnit = units.effort / units.position / (type === 'acceleration' ? units.inertia : 1);
  const [stiffness, damping] = ['stiffness', 'damping'].map((name) => prim.number(key(name), gainUnit));
  const [targetPosition, targetVelocity] = ['targetPosition', 'targetVelocity'].map(
    (name) => prim.number(key(name), units.position) || undefined,
  );
  const drive: Drive = withoutUndefined({
    type,
    stiffness: stiffness ?? 0,
    damping: damping ?? 0,
    targetPosition,
    targetVelocity,
  });
  return withoutUndefined({
    effortLimit: prim.number(key('maxForce'), units.effort),
    drive: (stiffness ?? damping) === undefined ? undefined : drive,
  });
}

/** The passive values of one axis. PhysX's for that axis come first, then MuJoCo's, Newton's and PhysX's for the whole joint. */
export function readDynamics(prim: Prim, instance: string, { position, effort, inertia }: AxisUnits): Dof {
  const ofAxis = (name: string): string => `physxJointAxis:${instance}:${name}`;
  const first = (factor: number, ...names: string[]): number | undefined =>
    names.map((name) => prim.number(name, factor)).find((value) => value !== undefined);
  const speed = first(position, ofAxis('maxJointVelocity'), 'newton:velocityLimit', 'physxJoint:maxJointVelocity');
  const dampings = [
    first(effort / position, ofAxis('viscousFrictionCoefficient')),
    // MuJoCo's is per radian.
    first(inertia, 'mjc:damping'),
    first(effort / position, 'newton:damping'),
  ];
  return withoutUndefined({
    velocityLimit: speed !== undefined && speed / position < NO_SPEED_LIMIT ? speed : undefined,
    armature: first(inertia, ofAxis('armature'), 'mjc:armature', 'newton:armature', 'physxJoint:armature'),
    damping: dampings.find((value) => value !== undefined),
    friction: first(
      effort,
      ofAxis('dynamicFrictionEffort'),
      ofAxis('staticFrictionEffort'),
      'mjc:frictionloss',
      'newton:friction',
    ),
  });
}
