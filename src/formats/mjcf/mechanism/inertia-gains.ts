import { norm } from '../../../geometry/vector.js';
import type { Tendon } from '../../../model/mechanism.js';
import type { Asset } from '../../../model/asset.js';
import { chainOf, jointSpace, massMatrix, mobilityOf, type JointSpace } from '../../../model/joint-space-inertia.js';
import { isAxisJoint, type Joint } from '../../../model/joint.js';
import { groupBy } from '../../../support/collections.js';
import type { Diagnostics } from '../../../support/diagnostics.js';
import { checkLimit } from '../limits.js';
import type { ResolvedActuator } from './actuators.js';
import { isPositionServo } from './force-law.js';
import { articulatedMobility, type Mobility } from './mobility.js';
import { actuatorMoments, tendonMoments } from './moments.js';
import type { References } from './references.js';

// MuJoCo's mjMINVAL.
const TINY = 1e-15;
const ROTATIONS = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

/** Turns each servo's damping ratio into the damping that gives it, for the inertia that the servo moves. */
export function resolveDampingRatios(
  actuators: readonly ResolvedActuator[],
  asset: Asset,
  references: References,
): void {
  const servos = actuators.filter(({ law }) => law.biasprm[2] > 0 && isPositionServo(law));
  if (servos.length === 0) return;
  const space = jointSpace(asset);
  const mobility = mobilityIn(space, asset, references);
  for (const { actuator, law, gear } of servos) {
    // An orientation servo takes the mean of its three axes.
    const gears =
      law.gaintype === 'so3'
        ? ROTATIONS.map((axis) => (actuator.target.type === 'site' ? [0, 0, 0, ...axis] : [...axis, 0, 0, 0]))
        : [gear];
    const total = gears.reduce((sum, one) => sum + mobility(actuatorMoments(actuator, one, space, references)), 0);
    const inertia = total > TINY ? gears.length / total : 0;
    law.biasprm = law.biasprm.with(2, 0 - 2 * law.biasprm[2] * Math.sqrt(Math.max(-law.biasprm[1] * inertia, 0)));
    actuator.mujoco = { ...actuator.mujoco, biasprm: law.biasprm };
  }
}

/** The armature of a tendon couples joints, which only a whole mass matrix can say. */
function mobilityIn(space: JointSpace, asset: Asset, references: References): Mobility {
  const heavy = asset.tendons.filter(({ mujoco }) => Number(mujoco?.armature ?? 0) !== 0);
  if (heavy.length === 0) return articulatedMobility(space);
  const depths: number[] = [];
  for (const { parent } of space.motions) depths.push(parent < 0 ? 1 : depths[parent] + 1);
  checkLimit(
    'couplings',
    depths.reduce((sum, depth) => sum + depth ** 2, 0),
    heavy[0].source,
  );
  return mobilityOf(space, fullMassMatrix(space, heavy, references));
}

/** With the armature of tendons, which MuJoCo adds only between a degree of freedom and those that carry it. */
function fullMassMatrix(space: JointSpace, tendons: readonly Tendon[], references: References): number[][] {
  const matrix = massMatrix(space);
  for (const tendon of tendons) {
    const armature = Number(tendon.mujoco?.armature);
    const moments = tendonMoments(tendon, space, references);
    for (const [row, moment] of moments) {
      chainOf(space, row).forEach(
        (column, step) => (matrix[row][step] += armature * moment * (moments.get(column) ?? 0)),
      );
    }
  }
  return matrix;
}

/** The mass of a childless body that only slides along its own axes. MuJoCo takes that without the armature. */
function massOfSimpleSlider(joint: Joint, { joints }: Asset, { bodies }: References): number | undefined {
  const isPlain = (one: Joint): boolean =>
    one.type === 'prismatic' && norm(one.childFrame.position) === 0 && one.axis.filter(Boolean).length === 1;
  if (!isPlain(joint)) return undefined;
  const isBetween = (body: string | null): boolean => body !== null && bodies.get(body)?.intermediate === true;
  const into = (body: string | null): Joint | undefined => joints.find(({ child }) => child === body);
  const outOf = (body: string): Joint | undefined => joints.find(({ parent }) => parent === body);
  let [first, last]: (Joint | undefined)[] = [joint, joint];
  while (first && isPlain(first) && isBetween(first.parent)) first = into(first.parent);
  while (last && isPlain(last) && isBetween(last.child)) last = outOf(last.child);
  if (!first || !last || !isPlain(first) || !isPlain(last) || outOf(last.child)) return undefined;
  const mount = into(first.parent);
  const inertial = bodies.get(last.child)?.inertial;
  const isOnWorld = first.parent === null || (mount?.type === 'fixed' && mount.parent === null);
  if (!inertial || !isOnWorld) return undefined;
  return norm(inertial.centerOfMass) === 0 && !inertial.inertia.slice(3).some(Boolean) ? inertial.mass : undefined;
}

function setSpringDamper(joint: Joint, stiffness: number, damping: number): void {
  const settings = joint.mujoco ?? {};
  for (const [key, linear] of Object.entries({ stiffness, damping })) {
    const terms = settings[key];
    if (Array.isArray(terms)) settings[key] = terms.with(0, linear);
    else if (joint.type === 'free') settings[key] = linear;
  }
  if (!isAxisJoint(joint) && joint.type !== 'ball') return;
  const restPosition = joint.spring?.restPosition ?? 0 - (isAxisJoint(joint) ? (joint.reference ?? 0) : 0);
  joint.spring = { stiffness, restPosition };
  joint.damping = damping;
}

/** Turns each joint's `springdamper`, a time constant and a damping ratio, into a spring and a damping. */
export function resolveSpringDampers(asset: Asset, references: References, diagnostics: Diagnostics): void {
  const joints = asset.joints.filter(({ mujoco }) => mujoco?.springdamper);
  if (joints.length === 0) return;
  const space = jointSpace(asset);
  const mobility = mobilityIn(space, asset, references);
  const indices = groupBy(space.motions.keys(), (index) => space.motions[index].joint);
  for (const joint of joints) {
    const { springdamper, ...others } = joint.mujoco ?? {};
    const [time, ratio] = springdamper as number[];
    joint.mujoco = others;
    const own = indices.get(joint) ?? [];
    const inertia =
      massOfSimpleSlider(joint, asset, references) ??
      own.length / own.reduce((sum, index) => sum + mobility(new Map([[index, 1]])), 0);
    if (time > 0 && ratio > 0) {
      if (inertia > 0) setSpringDamper(joint, inertia / (time * ratio) ** 2, (2 * inertia) / time);
      else
        diagnostics.error(
          'invalid-value',
          `joint "${joint.name}" has a springdamper but moves no mass`,
          joint.source,
          'Give its body a mass.',
        );
    }
    if (Object.keys(others).length === 0) delete joint.mujoco;
  }
}
