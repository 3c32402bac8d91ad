// A stage may show a robot in any pose, while an asset has its bodies where every joint is at zero.
import { compose, identityPose, invert, relativeTo, type Pose } from '../../../geometry/pose.js';
import { dot, norm, type Vec3 } from '../../../geometry/vector.js';
import { isAxisJoint, type AxisJoint, type Joint } from '../../../model/joint.js';
import { childInParent } from '../../../model/kinematics.js';
import { walkTree } from '../../../model/tree.js';
import { lookUp, UniqueNames } from '../../../support/collections.js';
import { instanceOf } from '../dof.js';
import { axisUnits } from './dof.js';
import { emptyKeyframe } from './mujoco/keyframes.js';
import type { Prim } from './prim.js';
import type { Reading } from './reading.js';

// In metres and radians. Below the first, a gap is the rounding of floats; above the second, it is worth a warning.
const ROUNDING = 2e-6;
const NOTICEABLE = 1e-4;
const TURN = 2 * Math.PI;

const vectorPart = ({ rotation }: Pose): Vec3 => rotation.slice(0, 3) as Vec3;
const angleOf = (pose: Pose): number => 2 * Math.asin(Math.min(norm(vectorPart(pose)), 1));
const sizeOf = (pose: Pose): number => Math.max(norm(pose.position), angleOf(pose));

function positionIn({ type, axis, lower = -Infinity, upper = Infinity }: AxisJoint, gap: Pose): number {
  if (type === 'prismatic') return dot(gap.position, axis);
  const angle = 2 * Math.atan(dot(vectorPart(gap), axis) / gap.rotation[3]) || 0;
  return (
    [angle, angle + TURN, angle - TURN].find((each) => each >= lower - NOTICEABLE && each <= upper + NOTICEABLE) ??
    angle
  );
}

/** The joint position that comes nearest to a pose of the child in the parent, and what it leaves unexplained. */
function measure(joint: Joint, shown: Pose): { position?: number[]; rest: Pose } {
  const gap = relativeTo(joint.parentFrame, compose(shown, joint.childFrame));
  if (joint.type === 'ball') {
    return {
      position: angleOf(gap) > NOTICEABLE ? gap.rotation : undefined,
      rest: { ...identityPose(), position: gap.position },
    };
  }
  if (!isAxisJoint(joint)) return { rest: gap };
  const position = positionIn(joint, gap);
  const reached = compose(childInParent(joint, position), joint.childFrame);
  return {
    position: Math.abs(position) > NOTICEABLE ? [position] : undefined,
    rest: relativeTo(reached, compose(shown, joint.childFrame)),
  };
}

/** What PhysX starts the joint with. Our writer starts a follower at its offset, which says nothing new. */
function readState({ units }: Reading, prim: Prim, joint: AxisJoint): (number | undefined)[] {
  const unit = axisUnits(joint.type === 'revolute', units).position;
  const [position, velocity] = ['position', 'velocity'].map((name) =>
    prim.number(`state:${instanceOf(joint)}:physics:${name}`, unit),
  );
  return [prim.has('NewtonMimicAPI') ? undefined : position, velocity];
}

/** Moves the bodies to where their joints hold them at zero, and keeps the pose of the stage as a keyframe. */
export function settlePoses(reading: Reading): void {
  const { asset, diagnostics } = reading;
  const primOf = new Map([...reading.joints].map(([prim, joint]) => [joint, prim]));
  const shown = new Map(asset.bodies.map((body) => [body, body.pose]));
  const start = emptyKeyframe({ name: new UniqueNames(asset.keyframes.map(({ name }) => name)).claim('start') });

  for (const { body, joint, parent } of walkTree(asset)) {
    const prim = joint && primOf.get(joint);
    if (!joint || !prim) continue;
    const onStage = parent ? relativeTo(lookUp(shown, parent.body), body.pose) : body.pose;
    if (joint.type === 'fixed' && !parent) {
      // Engines fix a base where it stands, whatever the frames say.
      Object.assign(joint, { parentFrame: body.pose, childFrame: identityPose() });
      continue;
    }
    const { position, rest } = measure(joint, onStage);
    const [stated, velocity] = isAxisJoint(joint) ? readState(reading, prim, joint) : [];
    if (stated || position) start.positions.set(joint.name, stated ? [stated] : (position ?? []));
    if (velocity) start.velocities.set(joint.name, [velocity]);
    if (sizeOf(rest) > NOTICEABLE) {
      const [distance, angle] = [norm(rest.position), angleOf(rest)].map((size) => Number(size.toFixed(6)));
      const message = `the two frames of joint <${prim.path}> are ${distance} m and ${angle} rad apart, so "${body.name}" was moved onto it`;
      diagnostics.warn(
        'nonstandard',
        message,
        prim.source,
        'Check its localPos and localRot, and the poses of its bodies.',
      );
    }
    const held = compose(parent?.body.pose ?? identityPose(), childInParent(joint));
    if (sizeOf(compose(invert(held), body.pose)) > ROUNDING) body.pose = held;
  }
  if (start.positions.size + start.velocities.size === 0) return;
  asset.keyframes.push(start);
  const message = `the stage starts with joints away from zero, so that state is the keyframe "${start.name}"`;
  diagnostics.info('kept-as-data', message, reading.prims[0].source);
}
