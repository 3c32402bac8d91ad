import { compose, identityPose, invert, type Pose, type Quat } from '../../geometry/pose.js';
import { between } from '../../geometry/rotation.js';
import type { Vec3 } from '../../geometry/vector.js';
import type { AxisJoint, D6Axis, Dof, Joint } from '../../model/joint.js';
import { childInParent } from '../../model/kinematics.js';
import { lookUp } from '../../support/collections.js';
import type { PrimBuilder } from '../../usd/build.js';
import { DEGREES_PER_RADIAN, instanceOf, setDrive, setNewtonDynamics, setPhysxDynamics, times, unitOf } from './dof.js';
import { extendJoint } from './mujoco/extensions.js';
import { prefixed } from './mujoco/settings.js';
import { identifiersFor, setMarks, setNotes, type Stage } from './stage.js';
import { tidy, tidyQuat } from './transform.js';

type HoldingJoint = Exclude<Joint, { type: 'free' }>;

const PRIM_TYPES: Record<HoldingJoint['type'], string> = {
  fixed: 'PhysicsFixedJoint',
  revolute: 'PhysicsRevoluteJoint',
  prismatic: 'PhysicsPrismaticJoint',
  ball: 'PhysicsSphericalJoint',
  distance: 'PhysicsDistanceJoint',
  planar: 'PhysicsJoint',
  d6: 'PhysicsJoint',
};
export const D6_AXES: D6Axis[] = ['transX', 'transY', 'transZ', 'rotX', 'rotY', 'rotZ'];
const NO_TURN: Quat = [0, 0, 0, 1];

function setFrames(stage: Stage, prim: PrimBuilder, joint: Joint, turn = NO_TURN): void {
  let frames: Pose[] = [joint.parentFrame, joint.childFrame];
  if (joint.parent !== null) {
    prim.relate('physics:body0', [lookUp(stage.links, joint.parent).path]);
  } else if (joint.type === 'fixed' && !joint.closesLoop) {
    // Isaac Lab knows a fixed base by its empty side. Engines anchor such a joint wherever the asset is placed,
    // provided that this side has no offset.
    frames = [identityPose(), invert(childInParent(joint))];
  } else {
    prim.relate('physics:body0', [stage.root.path]);
  }
  prim.relate('physics:body1', [lookUp(stage.links, joint.child).path]);
  frames.forEach((frame, side) => {
    const { position, rotation } = compose(frame, { position: [0, 0, 0], rotation: turn });
    prim
      .set('point3f', `physics:localPos${side}`, tidy(position))
      .set('quatf', `physics:localRot${side}`, tidyQuat(rotation));
  });
}

/** USD has only the three positive axes, so for any other, both joint frames turn. */
function axisToken(axis: Vec3): { token: string; turn: Quat } {
  const along = axis.filter((value) => value !== 0).length === 1 ? axis.findIndex((value) => value !== 0) : 0;
  const positive: Vec3 = [0, 0, 0];
  positive[along] = 1;
  return { token: 'XYZ'[along], turn: between(positive, axis) };
}

function setAxisJoint(stage: Stage, prim: PrimBuilder, joint: AxisJoint): void {
  const { token, turn } = axisToken(joint.axis);
  const unit = unitOf(joint);
  const instance = instanceOf(joint);
  setFrames(stage, prim, joint, turn);
  prim
    .setUniform('token', 'physics:axis', token)
    .set('float', 'physics:lowerLimit', times(joint.lower, unit))
    .set('float', 'physics:upperLimit', times(joint.upper, unit));
  setDrive(prim, instance, joint, unit);
  setPhysxDynamics(prim, instance, joint, unit);
  setNewtonDynamics(prim, joint, unit);
  if (turn.join() !== NO_TURN.join()) setMarks(prim, { axis: joint.axis });
  if (!joint.reference) return;
  setMarks(prim, { reference: joint.reference * unit });
  const message = `USD counts joint "${joint.name}" from its modelled pose, so its positions are those of the source less ${Number(joint.reference.toPrecision(6))}`;
  stage.diagnostics.info('not-representable', message, joint.source);
}

function setD6Axes(prim: PrimBuilder, axes: Partial<Record<D6Axis, Dof>>): void {
  for (const axis of D6_AXES) {
    const dof = axes[axis];
    const unit = axis.startsWith('rot') ? DEGREES_PER_RADIAN : 1;
    // A low limit above the high one locks an axis.
    const [low, high] = dof ? [times(dof.lower, unit), times(dof.upper, unit)] : [1, -1];
    if (low !== undefined || high !== undefined) prim.apply(`PhysicsLimitAPI:${axis}`);
    prim.set('float', `limit:${axis}:physics:low`, low).set('float', `limit:${axis}:physics:high`, high);
    if (!dof) continue;
    setDrive(prim, axis, dof, unit);
    if (unit !== 1) setPhysxDynamics(prim, axis, dof, unit);
  }
}

function noteBallDrive(
  { diagnostics }: Stage,
  prim: PrimBuilder,
  { name, drive, effortLimit, source }: Joint & Dof,
): void {
  if (!drive && effortLimit === undefined) return;
  setMarks(prim, { effortLimit, 'drive:stiffness': drive?.stiffness, 'drive:damping': drive?.damping });
  const message = `a spherical joint has no drive in USD, so the gains and effort limit of "${name}" are in its customData`;
  diagnostics.info('kept-as-data', message, source);
}

function setMotion(stage: Stage, prim: PrimBuilder, joint: HoldingJoint): void {
  if (joint.type === 'revolute' || joint.type === 'prismatic') return setAxisJoint(stage, prim, joint);
  setFrames(stage, prim, joint, joint.type === 'planar' ? between([1, 0, 0], joint.axis) : NO_TURN);
  switch (joint.type) {
    case 'planar':
      setMarks(prim, { axis: joint.axis });
      return setD6Axes(prim, { transY: {}, transZ: {}, rotX: {} });
    case 'd6':
      setMarks(prim, { type: 'd6' });
      return setD6Axes(prim, joint.axes);
    case 'distance':
      prim.set('float', 'physics:minDistance', joint.lower).set('float', 'physics:maxDistance', joint.upper);
      return;
    case 'ball':
      for (const cone of [0, 1]) {
        prim.set('float', `physics:coneAngle${cone}Limit`, times(joint.upper, DEGREES_PER_RADIAN));
      }
      for (const axis of D6_AXES.slice(3)) setPhysxDynamics(prim, axis, joint, DEGREES_PER_RADIAN);
      noteBallDrive(stage, prim, joint);
      return setNewtonDynamics(prim, joint, DEGREES_PER_RADIAN);
  }
}

function reportFreeJoint({ links, diagnostics }: Stage, { name, parent, child, mujoco = {}, source }: Joint): void {
  if (parent !== null) {
    const message = `USD has no floating joint, so "${name}" leaves "${child}" a free body, no longer measured from "${parent}"`;
    diagnostics.info('not-representable', message, source);
  }
  setMarks(lookUp(links, child), { 'freeJoint:name': name, 'freeJoint:parent': parent ?? undefined });
  setNotes(lookUp(links, child), { notes: prefixed('mjc:joint:', mujoco) });
  const lost = ['armature', 'damping', 'frictionloss', 'stiffness'].filter((key) => key in mujoco);
  if (lost.length === 0) return;
  const message = `USD has no floating joint, so no engine applies the ${lost.join(', ')} of "${name}"`;
  diagnostics.warn('not-representable', message, source, 'Use <freejoint>, which takes no defaults, if none is meant.');
}

export function writeJoints(stage: Stage): void {
  const { asset, diagnostics } = stage;
  const holding = asset.joints.filter((joint) => joint.type !== 'free');
  const identifiers = identifiersFor(holding, 'joint', diagnostics);
  for (const joint of holding) {
    const prim = stage.scope('joints').addReserved(PRIM_TYPES[joint.type], lookUp(identifiers, joint.name), joint.name);
    stage.joints.set(joint.name, prim);
    setMotion(stage, prim, joint);
    if (joint.closesLoop) prim.setUniform('bool', 'physics:excludeFromArticulation', true);
    if (joint.disabled) prim.set('bool', 'physics:jointEnabled', false);
    extendJoint(stage, prim, joint);
    setNotes(prim, joint);
    if (joint.notes) {
      const message = `joint "${joint.name}" has settings that no engine enforces; they are kept in its customData`;
      diagnostics.info('kept-as-data', message, joint.source);
    }
  }
  for (const joint of asset.joints) if (joint.type === 'free') reportFreeJoint(stage, joint);
}
