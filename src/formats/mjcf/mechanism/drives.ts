import type { Asset } from '../../../model/asset.js';
import { isAxisJoint, type AxisJoint, type Dof, type Joint } from '../../../model/joint.js';
import { groupBy } from '../../../support/collections.js';
import type { Diagnostics } from '../../../support/diagnostics.js';
import type { ResolvedActuator } from './actuators.js';
import { inputsOf } from './force-law.js';
import { isTurnedOff } from './scene.js';

export type ActuatorLaw = Pick<ResolvedActuator, 'actuator' | 'law' | 'gear' | 'limits'>;

/** An actuator before its gear: force = idle − stiffness × length − damping × velocity when no control is given. */
interface Response {
  gear: number[];
  stiffness: number;
  damping: number;
  /** The idle force, split by the target that it comes from. */
  idle: { position: number; velocity: number };
  /** The least and the most force. */
  reach: number[];
}

const UNBOUNDED = [-Infinity, Infinity];
const clamp = (value: number, [lower, upper] = UNBOUNDED): number => Math.min(Math.max(value, lower), upper);
const times = (value: number, factor: number): number => (factor === 0 ? 0 : value * factor);
const sum = <T>(items: readonly T[], term: (item: T) => number): number =>
  items.reduce((all, item) => all + term(item), 0);

function responseOf({ actuator, law, gear, limits }: ActuatorLaw, clampsControl: boolean): Response {
  const { dyntype, gaintype, biastype, gainprm, biasprm } = law;
  const none = { gear, stiffness: 0, damping: 0, idle: { position: 0, velocity: 0 }, reach: limits.force ?? UNBOUNDED };
  const isLinear =
    ['fixed', 'pid', 'so3'].includes(gaintype) &&
    ['none', 'affine', 'so3'].includes(biastype) &&
    !['muscle', 'dcmotor', 'user'].includes(dyntype);
  const [constant, stiffness, damping] = biastype === 'none' ? [0, 0, 0] : [biasprm[0], -biasprm[1], -biasprm[2]];
  if (!isLinear || stiffness < 0 || damping < 0) return none;

  const controls = (clampsControl && limits.ctrl) || UNBOUNDED;
  // A filter's state settles on the control, while an integrator's starts at zero and can go anywhere.
  const inputs = (dyntype === 'integrator' ? UNBOUNDED : controls).map((bound) => clamp(bound, limits.act));
  if (gaintype === 'pid') {
    const speeds = (actuator.mujoco?.velrange ?? [0, 0]) as number[];
    const speed = clampsControl && inputsOf(law).includes('vel') && speeds[0] < speeds[1] ? clamp(0, speeds) : 0;
    const position = inputsOf(law).includes('pos') ? clamp(0, controls) : 0;
    return { ...none, stiffness, damping, idle: { position: stiffness * position, velocity: damping * speed } };
  }
  if (stiffness === 0 && damping === 0) {
    return { ...none, reach: inputs.map((input) => clamp(times(input, gainprm[0]) + constant, limits.force)) };
  }
  const idle = gainprm[0] * clamp(0, inputs) + constant;
  return {
    ...none,
    stiffness,
    damping,
    idle: stiffness > 0 ? { position: idle, velocity: 0 } : { position: 0, velocity: idle },
  };
}

/** The largest effort that actuators can give together about one of a joint's axes. */
function reachAbout(responses: readonly Response[], axis: number): number {
  const efforts = responses.map(({ reach, gear }) => reach.map((force) => times(force, gear[axis])));
  return Math.max(
    -sum(efforts, (ends) => Math.min(...ends)),
    sum(efforts, (ends) => Math.max(...ends)),
  );
}

function tighten(joint: Joint & Dof, reach: number): void {
  const own = joint.effortLimit;
  if (reach <= 0 || reach >= (own ?? Infinity)) return;
  joint.effortLimit = reach;
  // In MuJoCo the joint's own limit also bounds what tendons and sites put on it.
  if (own !== undefined) joint.mujoco = { actuatorfrcrange: [-own, own], ...joint.mujoco };
}

function driveAxis(joint: AxisJoint, responses: readonly Response[]): void {
  tighten(joint, reachAbout(responses, 0));
  const stiffness = sum(responses, (one) => one.stiffness * one.gear[0] ** 2);
  const damping = sum(responses, (one) => one.damping * one.gear[0] ** 2);
  if (stiffness === 0 && damping === 0) return;
  const position =
    stiffness && sum(responses, ({ idle, gear }) => idle.position * gear[0]) / stiffness - (joint.reference ?? 0);
  const velocity = damping && sum(responses, ({ idle, gear }) => idle.velocity * gear[0]) / damping;
  joint.drive = { type: 'force', stiffness, damping };
  if (position !== 0) joint.drive.targetPosition = position;
  if (velocity !== 0) joint.drive.targetVelocity = velocity;
}

/** The gain that servos give a ball joint, if it is the same about every axis. */
function evenGain(responses: readonly Response[], gain: 'stiffness' | 'damping'): number | undefined {
  const entry = (row: number, column: number): number =>
    sum(responses, (one) => one[gain] * one.gear[row] * one.gear[column]);
  const first = entry(0, 0);
  const strays = [entry(1, 1) - first, entry(2, 2) - first, entry(0, 1), entry(0, 2), entry(1, 2)];
  return strays.every((stray) => Math.abs(stray) <= 1e-9 * first) ? first : undefined;
}

function driveBall(joint: Joint & Dof, responses: readonly Response[], diagnostics: Diagnostics): void {
  tighten(joint, Math.max(...[0, 1, 2].map((axis) => reachAbout(responses, axis))));
  const [stiffness, damping] = [evenGain(responses, 'stiffness'), evenGain(responses, 'damping')];
  if (
    stiffness === undefined ||
    damping === undefined ||
    responses.some(({ idle }) => idle.position || idle.velocity)
  ) {
    const message = `the servos of ball joint "${joint.name}" are left to MuJoCo: it has no drive for other engines`;
    const hint = 'A drive needs the same gains about all three axes, and the modelled pose as its target.';
    diagnostics.warn('not-representable', message, joint.source, hint);
  } else if (stiffness > 0 || damping > 0) {
    joint.drive = { type: 'force', stiffness, damping };
  }
}

/** An orientation servo is three servos, one about each axis. */
function aboutEachAxis(response: Response): Response[] {
  const reach = [-response.reach[1], response.reach[1]];
  return [0, 1, 2].map((axis) => ({ ...response, reach, gear: [0, 1, 2].map((other) => Number(other === axis)) }));
}

/** Gives joints the drives and effort limits that do, in any engine, what their actuators do in MuJoCo. */
export function setDrives(
  actuators: readonly ActuatorLaw[],
  { scene }: Asset,
  joints: ReadonlyMap<string, Joint>,
  diagnostics: Diagnostics,
): void {
  if (isTurnedOff(scene, 'actuation')) return;
  const disabled = (scene?.mujoco?.actuatorgroupdisable ?? []) as number[];
  const active = actuators.filter(({ actuator }) => !disabled.includes(Number(actuator.mujoco?.group ?? 0)));
  const jointOf = ({ actuator }: ActuatorLaw): Joint | undefined =>
    actuator.target.type === 'joint' ? joints.get(actuator.target.name) : undefined;
  for (const [joint, group] of groupBy(active, jointOf)) {
    if (!joint) continue;
    const responses = group.flatMap((one) => {
      const response = responseOf(one, !isTurnedOff(scene, 'clampctrl'));
      return one.law.gaintype === 'so3' ? aboutEachAxis(response) : response;
    });
    if (isAxisJoint(joint)) driveAxis(joint, responses);
    else if (joint.type === 'ball') driveBall(joint, responses, diagnostics);
  }
}
