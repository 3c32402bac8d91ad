import type { Asset } from '../model/asset.js';
import { drivenInertias } from '../model/driven-inertia.js';
import { isAxisJoint, type AxisJoint, type Drive } from '../model/joint.js';
import type { PerName } from '../schemas/field.js';
import type { JointDriveOptions } from '../schemas/options.js';
import { valuesByName } from '../schemas/patterns.js';
import type { Diagnostics } from '../support/diagnostics.js';

// Isaac Lab's.
const DEFAULT_DAMPING_RATIO = 0.005;
const NO_GAINS_HINT = 'Give --joint-stiffness or --joint-damping: simkiln invents no gains.';

type Gains = Pick<Drive, 'stiffness' | 'damping'>;

/** What the options say of one joint. */
interface Request extends Partial<Gains> {
  target?: 'position' | 'velocity' | 'none';
  type?: Drive['type'];
  frequency?: number;
  ratio?: number;
}

function statedGains(joint: AxisJoint, request: Request, diagnostics: Diagnostics): Gains {
  const { target, stiffness, damping = joint.drive?.damping ?? 0 } = request;
  if (target !== 'velocity') {
    const gains = { stiffness: stiffness ?? joint.drive?.stiffness ?? 0, damping };
    // No warning: it is Isaac Lab's default, whose actuators set the gains as it runs.
    if (target && !gains.stiffness && !damping) {
      diagnostics.info('option-unused', 'a position target without gains drives nothing', undefined, NO_GAINS_HINT);
    }
    return gains;
  }
  if (stiffness && request.damping) {
    const message = 'a velocity drive has one gain: the stiffness was used as its strength, and not the damping';
    diagnostics.warn('option-unused', message, undefined, 'Give only one of the two.');
  }
  if (damping === 0 && (stiffness ?? request.damping) === undefined) {
    diagnostics.warn('option-unused', 'a velocity target without gains drives nothing', undefined, NO_GAINS_HINT);
  }
  return { stiffness: 0, damping: stiffness || damping };
}

/** A velocity drive is of the first order: its error dies away at the rate `frequency`. */
function naturalGains(inertia: number, frequency: number, { target, ratio = DEFAULT_DAMPING_RATIO }: Request): Gains {
  if (target === 'velocity') return { stiffness: 0, damping: inertia * frequency };
  return { stiffness: inertia * frequency ** 2, damping: 2 * ratio * frequency * inertia };
}

function driveOf(joint: AxisJoint, request: Request, inertia: number | undefined, diagnostics: Diagnostics): Drive {
  const { target, frequency, type = joint.drive?.type ?? 'force' } = request;
  const drive = { ...joint.drive, type };
  if (target === 'none') return { ...drive, stiffness: 0, damping: 0 };
  if (frequency === undefined) return { ...drive, ...statedGains(joint, request, diagnostics) };
  const moved = type === 'acceleration' ? 1 : (inertia ?? 0);
  if (moved === 0) {
    const message = `joint "${joint.name}" moves no mass of its own, so its natural frequency gives no gains`;
    diagnostics.warn('option-unused', message, joint.source, 'Give it an armature, or a stiffness and a damping.');
  }
  return { ...drive, ...naturalGains(moved, frequency, request) };
}

function requestsOf(asset: Asset, options: JointDriveOptions, diagnostics: Diagnostics): Map<string, Request> {
  const names = asset.joints.filter(isAxisJoint).map(({ name }) => name);
  const requests = new Map<string, Request>();
  const resolve = (field: keyof Request, key: string, values: PerName<number | string> | undefined): void => {
    const scope = { option: `jointDrive.${key}`, kind: 'revolute or prismatic joint', names };
    for (const [name, value] of valuesByName(values, scope)) {
      requests.set(name, { ...requests.get(name), [field]: value });
    }
  };
  const { stiffness, damping, naturalFrequency, dampingRatio } = options.gains ?? {};
  resolve('target', 'targetType', options.targetType);
  resolve('type', 'driveType', options.driveType);
  resolve('stiffness', 'gains.stiffness', stiffness);
  resolve('damping', 'gains.damping', damping);
  resolve('frequency', 'gains.naturalFrequency', naturalFrequency);
  if (naturalFrequency !== undefined) {
    resolve('ratio', 'gains.dampingRatio', dampingRatio);
  } else if (dampingRatio !== undefined) {
    const message = 'option jointDrive.gains.dampingRatio changes nothing without a natural frequency';
    diagnostics.warn('option-unused', message, undefined, 'Give jointDrive.gains.naturalFrequency too.');
  }

  for (const [name, request] of requests) {
    if (request.frequency === undefined || (request.stiffness ?? request.damping) === undefined) continue;
    const message = `joint "${name}" is given both a natural frequency and a stiffness or damping`;
    diagnostics.error(
      'invalid-option',
      message,
      undefined,
      'Give each joint one kind of gain: patterns can part them.',
    );
  }
  return requests;
}

/** Sets the drives of revolute and prismatic joints. What the options leave out stays as the source has it. */
export function setJointDrives(asset: Asset, options: JointDriveOptions, diagnostics: Diagnostics): Asset {
  const requests = requestsOf(asset, options, diagnostics);
  const inertias = options.gains?.naturalFrequency === undefined ? undefined : drivenInertias(asset);
  const joints = asset.joints.map((joint) => {
    const request = requests.get(joint.name);
    if (!request || !isAxisJoint(joint)) return joint;
    if (!joint.mimic) return { ...joint, drive: driveOf(joint, request, inertias?.get(joint.name), diagnostics) };
    const message = `joint "${joint.name}" follows "${joint.mimic.leader}", so it got no drive that would fight it`;
    diagnostics.info('option-unused', message, joint.source);
    return joint;
  });
  return { ...asset, joints };
}
