import { JOINT_DRIVE, type JointDriveCfg } from '../../../schemas/cfg/joints.js';
import { TOKEN_STIFFNESS } from '../../../transforms/cfg/joints.js';
import type { ComposedPrim } from '../../../usd/compose/composed.js';
import { setProps } from '../props.js';
import { axisUnits, type AxisUnits } from '../read/dof.js';
import { describePrims, type Editing } from './editing.js';
import { has, instancesOf, numberOf, valueOf } from './kinds.js';

const isFollower = (joint: ComposedPrim): boolean =>
  instancesOf(joint, 'PhysxMimicJointAPI').length > 0 ||
  (has(joint, 'NewtonMimicAPI') && valueOf(joint, 'newton:mimicEnabled') !== false);

type Gains = Pick<JointDriveCfg, 'driveType' | 'stiffness' | 'damping'>;

/** In SI units. */
function gainsFor(editing: Editing, joint: ComposedPrim, instance: string, cfg: JointDriveCfg): Gains {
  const { driveType, stiffness, damping, ensureDrivesExist } = cfg;
  if ((driveType ?? stiffness ?? damping) === undefined && !ensureDrivesExist) return {};
  if (isFollower(joint)) {
    const message = `joint <${joint.path}> follows another, so it got no drive that would fight it`;
    editing.diagnostics.info('option-unused', message, joint.source);
    return {};
  }
  const hasGain = (['stiffness', 'damping'] as const).some(
    (key) => cfg[key] ?? numberOf(joint, `drive:${instance}:physics:${key}`),
  );
  return { driveType, stiffness: ensureDrivesExist && !hasGain ? TOKEN_STIFFNESS : stiffness, damping };
}

export function setDrive(editing: Editing, joint: ComposedPrim, cfg: JointDriveCfg): void {
  const isAngular = joint.typeName === 'PhysicsRevoluteJoint';
  const instance = isAngular ? 'angular' : 'linear';
  const gains = gainsFor(editing, joint, instance, cfg);
  const isAcceleration = (gains.driveType ?? valueOf(joint, `drive:${instance}:physics:type`)) === 'acceleration';
  const inStage = (value: number | undefined, unitOf: (units: AxisUnits) => number): number | undefined =>
    value && value / unitOf(axisUnits(isAngular, editing));
  const gainUnit = ({ effort, position, inertia }: AxisUnits): number =>
    effort / position / (isAcceleration ? inertia : 1);
  const values = {
    driveType: gains.driveType,
    stiffness: inStage(gains.stiffness, gainUnit),
    damping: inStage(gains.damping, gainUnit),
    maxForce: inStage(cfg.maxForce, ({ effort }) => effort),
    maxJointVelocity: inStage(cfg.maxJointVelocity, ({ position }) => position),
    actuatorgravcomp: cfg.actuatorgravcomp,
  };
  const prim = editing.editor.edit(joint);
  if (values.maxJointVelocity !== undefined && has(joint, 'PhysxJointAPI')) {
    // The older schema has to agree, and the newer one, once applied, hides its armature.
    prim.set('float', 'physxJoint:maxJointVelocity', values.maxJointVelocity);
    if (!has(joint, `PhysxJointAxisAPI:${instance}`)) {
      prim.set('float', `physxJointAxis:${instance}:armature`, numberOf(joint, 'physxJoint:armature'));
    }
  }
  setProps(prim, JOINT_DRIVE, values, { instance });
}

export function reportServos(editing: Editing, cfgs: Iterable<[ComposedPrim, JointDriveCfg]>): void {
  const driven = [...cfgs].flatMap(([joint, cfg]) => ((cfg.stiffness ?? cfg.damping) === undefined ? [] : joint));
  if (driven.length === 0) return;
  const servos = editing
    .prims()
    .filter((prim) => prim.typeName === 'MjcActuator' && valueOf(prim, 'mjc:biasType') === 'affine');
  const targets = new Set(servos.flatMap(({ relationships }) => relationships.get('mjc:target')?.targets ?? []));
  const joints = driven.filter(({ path }) => targets.has(path));
  if (joints.length === 0) return;
  const message = `Newton takes the gains of ${describePrims(joints)} from a MuJoCo servo, and not from the drive`;
  editing.diagnostics.warn('engine-specific', message, joints[0].source, 'Change the servo too.');
}
