import type { Asset } from '../../../model/asset.js';
import { jointSpace } from '../../../model/joint-space-inertia.js';
import type { Settings } from '../../../model/element.js';
import { isAxisJoint, type Dof, type Drive, type Joint } from '../../../model/joint.js';
import type { Actuator } from '../../../model/mechanism.js';
import { groupBy, UniqueNames } from '../../../support/collections.js';
import { Diagnostics } from '../../../support/diagnostics.js';
import type { XmlNode } from '../../../support/xml-writer.js';
import { setDrives, type ActuatorLaw } from '../mechanism/drives.js';
import { articulatedMobility } from '../mechanism/mobility.js';
import { numbersOf } from './attributes.js';
import { splitLaw } from './force-law.js';
import type { Model } from './model.js';

type Driven = Joint & Dof;

/** A drive may have been through single precision. */
const isClose = (a = 0, b = 0): boolean => Math.abs(a - b) <= 1e-5 * Math.max(Math.abs(a), Math.abs(b)) + 1e-9;
const hasGains = (drive: Drive | undefined): drive is Drive => Boolean(drive?.stiffness || drive?.damping);
const referenceOf = (joint: Joint): number => (isAxisJoint(joint) ? (joint.reference ?? 0) : 0);

function lawOf(actuator: Actuator): ActuatorLaw {
  const { law, others } = splitLaw(actuator.mujoco ?? {});
  const limits: ActuatorLaw['limits'] = {};
  for (const prefix of ['ctrl', 'force', 'act'] as const) {
    const range = numbersOf(others[`${prefix}range`]);
    if (String(others[`${prefix}limited`]) !== 'false' && range[0] < range[1]) limits[prefix] = range;
  }
  const gear = [1, 0, 0, 0, 0, 0].map((usual, index) => numbersOf(others.gear).at(index) ?? usual);
  return { actuator, law, gear, limits };
}

/** The drive and the effort limit that a joint has from its actuators and its MuJoCo settings alone. */
function impliedBy(actuators: readonly Actuator[], joint: Driven, { asset }: Model): Dof {
  const own = numbersOf(joint.mujoco?.actuatorfrcrange).map(Math.abs);
  const bare = { ...joint, drive: undefined, effortLimit: own.length > 0 ? Math.max(...own) : undefined };
  setDrives(actuators.map(lawOf), asset, new Map([[joint.name, bare]]), new Diagnostics());
  return bare;
}

/** The inertia that each joint moves in the modelled pose, while the others give way. */
function inertiaMeter(asset: Asset): (joint: Joint) => number {
  const space = jointSpace(asset);
  const mobility = articulatedMobility(space);
  const freedoms = groupBy(space.motions.keys(), (index) => space.motions[index].joint);
  return (joint) => {
    const own = freedoms.get(joint) ?? [];
    return own.length / own.reduce((sum, index) => sum + mobility(new Map([[index, 1]])), 0);
  };
}

/** The force drive that is as strong as an acceleration drive on `inertia`. */
function asForceDrive(joint: Driven, drive: Drive, inertia: number, diagnostics: Diagnostics): Drive {
  const factor = inertia > 0 && inertia < Infinity ? inertia : 1;
  const message = `MuJoCo has no acceleration drive, so the gains of joint "${joint.name}" were multiplied by ${Number(factor.toPrecision(4))}, the inertia that it moves as modelled`;
  diagnostics.warn('not-representable', message, joint.source, 'Give it a force drive.');
  return { ...drive, type: 'force', stiffness: drive.stiffness * factor, damping: drive.damping * factor };
}

/** The effort of a drive on a joint that is at rest where MuJoCo counts zero. */
function idleEffort({ stiffness, damping, targetPosition = 0, targetVelocity = 0 }: Drive, joint: Joint): number {
  return stiffness * (targetPosition + referenceOf(joint)) + damping * targetVelocity;
}

/** A servo that does what the drive does while its control is zero. */
function servoLaw(drive: Drive, joint: Joint, gear = 1): Settings {
  const [stiffness, damping] = [drive.stiffness / gear ** 2, drive.damping / gear ** 2];
  const biasprm = [idleEffort(drive, joint) / gear, -stiffness, -damping];
  return { biastype: 'affine', gainprm: [stiffness || damping], biasprm };
}

function servosFor(joint: Driven, drive: Drive, names: UniqueNames): Actuator[] {
  const { name, source, effortLimit } = joint;
  const common = { source, target: { type: 'joint', name } } as const;
  if (isAxisJoint(joint)) return [{ ...common, name: names.claim(name), mujoco: servoLaw(drive, joint) }];
  // MuJoCo bounds the effort on a ball joint only in its actuators.
  const limit = effortLimit ? { forcerange: [-effortLimit, effortLimit] } : undefined;
  return ['x', 'y', 'z'].map((letter, axis) => ({
    ...common,
    name: names.claim(`${name}_${letter}`),
    mujoco: { ...servoLaw(drive, joint), gear: [0, 1, 2].map((other) => Number(other === axis)), ...limit },
  }));
}

/** The joint's one plain servo with the gains of the drive, and with its controls still meaning what they did. */
function retuned(actuators: readonly Actuator[], joint: Driven, drive: Drive, implied: Drive): Actuator | undefined {
  const servos = actuators.map(lawOf).filter(({ law }) => law.biastype === 'affine');
  if (servos.length !== 1 || !isAxisJoint(joint) || servos[0].law.gaintype !== 'fixed') return undefined;
  const [{ actuator, law, gear }] = servos;
  const key = drive.stiffness > 0 ? 'stiffness' : 'damping';
  const fresh = servoLaw(drive, joint, gear[0]);
  if (implied.stiffness > 0 !== drive.stiffness > 0) {
    const { ctrlrange, ctrllimited, ...others } = actuator.mujoco ?? {};
    return { ...actuator, mujoco: { ...others, ...fresh } };
  }
  const ratio = drive[key] / implied[key];
  const moved = idleEffort(drive, joint) - ratio * idleEffort(implied, joint);
  const biasprm = numbersOf(fresh.biasprm).with(0, ratio * law.biasprm[0] + (isClose(moved) ? 0 : moved / gear[0]));
  return { ...actuator, mujoco: { ...actuator.mujoco, gainprm: [ratio * law.gainprm[0]], biasprm } };
}

function limitEffort(model: Model, joint: Driven, node: XmlNode, implied: Dof): void {
  const { effortLimit } = joint;
  if (!effortLimit || isClose(effortLimit, implied.effortLimit)) return;
  if (isAxisJoint(joint)) node.attributes.actuatorfrcrange = [-effortLimit, effortLimit];
  else if (!hasGains(joint.drive)) model.leaveOut(`the effort limit of ball joint "${joint.name}"`, joint);
}

/** The Asset's actuators, made to do what the drives say. Also limits the efforts that they leave unlimited. */
export function withDrives(model: Model): Actuator[] {
  const { asset, links, diagnostics } = model;
  const onJoint = groupBy(asset.actuators, ({ target }) => (target.type === 'joint' ? target.name : undefined));
  const names = new UniqueNames(asset.actuators.map(({ name }) => name));
  const [changed, added] = [new Map<string, Actuator>(), new Array<Actuator>()];
  let inertiaOf: ReturnType<typeof inertiaMeter> | undefined;

  for (const { joint, node } of links.flatMap(({ joints }) => joints)) {
    if (!joint || !node || (!isAxisJoint(joint) && joint.type !== 'ball')) continue;
    const actuators = onJoint.get(joint.name) ?? [];
    const implied = impliedBy(actuators, joint, model);
    limitEffort(model, joint, node, implied);
    if (!hasGains(joint.drive)) continue;
    const drive =
      joint.drive.type === 'force'
        ? joint.drive
        : asForceDrive(joint, joint.drive, (inertiaOf ??= inertiaMeter(asset))(joint), diagnostics);
    if (!implied.drive) {
      added.push(...servosFor(joint, drive, names));
      continue;
    }
    const keys = ['stiffness', 'damping'] as const;
    const isOnTarget = Math.abs((drive.targetPosition ?? 0) - (implied.drive.targetPosition ?? 0)) < 1e-5;
    const isSame = keys.every((key) => isClose(drive[key], implied.drive?.[key]));
    if (isSame && isOnTarget && isClose(drive.targetVelocity, implied.drive.targetVelocity)) continue;
    const servo = retuned(actuators, joint, drive, implied.drive);
    if (servo) changed.set(servo.name, servo);
    else {
      const message = `joint "${joint.name}" has a drive that differs from its actuators, and only they were written`;
      diagnostics.warn('not-representable', message, joint.source, "Change the actuators' gains in the source.");
    }
  }
  return [...asset.actuators.map((actuator) => changed.get(actuator.name) ?? actuator), ...added];
}
