import { isAxisJoint, type AxisJoint } from '../../../model/joint.js';
import type { Equality } from '../../../model/mechanism.js';
import { byName, lookUp } from '../../../support/collections.js';
import { unitOf } from '../dof.js';
import { setMarks, setNotes, type Stage } from '../stage.js';
import { keepAsData, prefixed, setSchemaSettings, SOLVER_SETTINGS } from './settings.js';

function setOnFollower(stage: Stage, equality: Equality, follower: AxisJoint, leader: AxisJoint): void {
  const { name, coefficients, disabled, mujoco, source } = equality;
  const prim = lookUp(stage.joints, follower.name)
    .apply('NewtonMimicAPI', 'MjcEqualityJointAPI')
    .relate('newton:mimicJoint', [lookUp(stage.joints, leader.name).path])
    .set('bool', 'newton:mimicEnabled', disabled ? false : undefined)
    .set('float', 'newton:mimicCoef0', coefficients[0] * unitOf(follower))
    .set('float', 'newton:mimicCoef1', coefficients[1]);
  setMarks(prim, { 'mimic:name': name });
  for (const power of [2, 3, 4]) prim.setUniform('double', `mjc:coef${power}`, coefficients[power] || undefined);
  keepAsData(stage, prim, `equality "${name}"`, setSchemaSettings(prim, SOLVER_SETTINGS, mujoco), source);
  if (disabled) return;
  const message = `equality "${name}" is no plain mimic, so it holds in MuJoCo's solvers, and not in PhysX`;
  stage.diagnostics.warn('engine-specific', message, source, 'PhysX couples joints only in proportion.');
}

function setAsData(
  stage: Stage,
  { name, type, first, second, coefficients, disabled, mujoco, source }: Equality,
): void {
  const pathOf = (member: string): string => stage.pathOf({ type, name: member }) ?? member;
  const members = { [`${type}1`]: pathOf(first), ...(second !== undefined && { [`${type}2`]: pathOf(second) }) };
  const prim = stage.addItem(stage.scope('equalities'), 'Scope', name, 'equality');
  setNotes(prim, { notes: prefixed('mjc:', { ...mujoco, ...members, polycoef: coefficients, active: !disabled }) });
  const message = `no USD schema holds ${type} equality "${name}", so no engine enforces it; see its customData`;
  stage.diagnostics.warn('not-representable', message, source, 'Add the constraint in the simulator.');
}

/** A joint has room for one coupling, to another joint of its kind. */
export function writeEqualities(stage: Stage): void {
  const joints = byName(stage.asset.joints.filter(isAxisJoint));
  const coupled = new Set([...joints.values()].filter(({ mimic }) => mimic));
  for (const equality of stage.asset.equalities) {
    const { type, first, second } = equality;
    const [follower, leader] = type === 'joint' && second !== undefined ? [joints.get(first), joints.get(second)] : [];
    if (follower && leader?.type === follower.type && !coupled.has(follower)) {
      coupled.add(follower);
      setOnFollower(stage, equality, follower, leader);
    } else {
      setAsData(stage, equality);
    }
  }
}
