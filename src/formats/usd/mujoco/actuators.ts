import type { Settings } from '../../../model/element.js';
import { isAxisJoint, type Drive } from '../../../model/joint.js';
import type { Actuator } from '../../../model/mechanism.js';
import { byName } from '../../../support/collections.js';
import { setNotes, type Stage } from '../stage.js';
import { referenceLengths } from './references.js';
import { keepAsData, prefixed, setSchemaSettings, type MujocoSchema } from './settings.js';

export const ACTUATOR: MujocoSchema = {
  group: 'int',
  gear: 'double[]',
  crankLength: 'double',
  jointInParent: 'bool',
  dynType: ['none', 'integrator', 'filter', 'filterexact', 'muscle', 'user'],
  gainType: ['fixed', 'affine', 'muscle', 'user'],
  biasType: ['none', 'affine', 'muscle', 'user'],
  dynPrm: 'double[]',
  gainPrm: 'double[]',
  biasPrm: 'double[]',
  ctrlLimited: 'limited',
  forceLimited: 'limited',
  actLimited: 'limited',
  ctrlRange: 'range',
  forceRange: 'range',
  actRange: 'range',
  lengthRange: 'range',
  actDim: 'int',
  actEarly: 'bool',
};

/** The name of a force law that the schema has no token for. */
function foreignLaw(settings: Settings): string | undefined {
  for (const key of ['gainType', 'biasType', 'dynType']) {
    const value = settings[key.toLowerCase()];
    if (typeof value === 'string' && !ACTUATOR[key].includes(value)) return value;
  }
  return undefined;
}

function numbersOf(settings: Settings, key: string): number[] {
  return key in settings ? [settings[key]].flat().map(Number) : [];
}

export const gearOf = (settings: Settings): number => numbersOf(settings, 'gear').at(0) ?? 1;

/** The same force for the same control, when the actuator's length is counted shorter by `by`. */
export function shortened(settings: Settings, by: number): Settings {
  if (by === 0) return settings;
  const shifted = { ...settings };
  for (const term of ['gain', 'bias']) {
    const [constant, slope = 0, ...rest] = numbersOf(settings, `${term}prm`);
    if (settings[`${term}type`] === 'affine' && slope !== 0)
      shifted[`${term}prm`] = [constant + slope * by, slope, ...rest];
  }
  if ('lengthrange' in settings) shifted.lengthrange = numbersOf(settings, 'lengthrange').map((length) => length - by);
  return shifted;
}

/** Newton takes a plain servo and its joint's drive for one thing. Any other servo acts beside the drive. */
function doublesDriveInNewton(settings: Settings): boolean {
  const [gain = 1] = numbersOf(settings, 'gainprm');
  const [constant = 0, position = 0, velocity = 0] = numbersOf(settings, 'biasprm');
  if (settings.biastype !== 'affine' || (position === 0 && velocity === 0)) return false;
  const tracks = position === -gain || (position === 0 && velocity === -gain);
  return !tracks || constant !== 0 || gearOf(settings) !== 1 || 'dyntype' in settings || 'gaintype' in settings;
}

/** The gain of a plain servo, where the drive has another. Newton then takes the servo's. */
function overruledGain(settings: Settings, drive: Drive): string | undefined {
  const [gain = 1] = numbersOf(settings, 'gainprm');
  const [, position = 0, velocity = 0] = numbersOf(settings, 'biasprm');
  if (settings.biastype !== 'affine' || (position === 0 && velocity === 0) || velocity > 0) return undefined;
  const key = position === 0 ? 'damping' : 'stiffness';
  return Math.abs(drive[key] - gain) > 1e-6 * gain ? `${key} of ${gain}` : undefined;
}

function reportReach(stage: Stage, { name, target, source }: Actuator, settings: Settings, drive?: Drive): void {
  const hasDrive = Boolean(drive?.stiffness) || Boolean(drive?.damping);
  const gain = drive && hasDrive ? overruledGain(settings, drive) : undefined;
  if (hasDrive && doublesDriveInNewton(settings)) {
    const message = `Newton would apply both actuator "${name}" and the drive that stands for it on "${target.name}"`;
    const hint = 'For Newton or MuJoCo alone, leave the drives out with --joint-target-type none.';
    stage.diagnostics.warn('engine-specific', message, source, hint);
  } else if (gain) {
    const message = `Newton takes the ${gain} from actuator "${name}", and not that of the drive on "${target.name}"`;
    stage.diagnostics.warn('engine-specific', message, source, "Change the actuator's gain in the source to match.");
  } else if (!hasDrive && (target.type !== 'joint' || 'biastype' in settings || 'dyntype' in settings)) {
    const message = `actuator "${name}" on ${target.type} "${target.name}" acts in MuJoCo's solvers, and not in PhysX`;
    stage.diagnostics.info('engine-specific', message, source);
  }
}

function setAsData(stage: Stage, { name, mujoco }: Actuator, targets: Settings): void {
  const prim = stage.addTarget('actuator', stage.scope('actuators'), 'Scope', name);
  setNotes(prim, { notes: prefixed('mjc:', { ...mujoco, ...targets }) });
}

export function writeActuators(stage: Stage): void {
  const referenceOf = referenceLengths(stage.asset);
  const joints = byName(stage.asset.joints.filter(isAxisJoint));
  for (const actuator of stage.asset.actuators) {
    const { name, target, secondSite, mujoco = {}, source } = actuator;
    const targetPath = stage.pathOf(target);
    if (targetPath === undefined) {
      setAsData(stage, actuator, { [target.type]: target.name });
      const message = `no engine gets actuator "${name}": the stage has no prim for ${target.type} "${target.name}"`;
      stage.diagnostics.warn('not-representable', message, source, 'To push a free body, use a site on it.');
      continue;
    }
    const secondPath = secondSite && stage.pathOf({ type: 'site', name: secondSite.name });
    const secondRole = secondSite?.role === 'slider' ? 'sliderSite' : 'refSite';
    const foreign = foreignLaw(mujoco);
    if (foreign !== undefined) {
      // As an MjcActuator, its numbers would be read as those of another force law.
      setAsData(stage, actuator, { target: targetPath, ...(secondPath && { [secondRole]: secondPath }) });
      const message = `no USD schema holds the ${foreign} force law of actuator "${name}"; see its customData`;
      stage.diagnostics.warn('not-representable', message, source, "Only its joint's drive, if there is one, acts.");
      continue;
    }
    const prim = stage.addTarget('actuator', stage.scope('actuators'), 'MjcActuator', name);
    prim.relate('mjc:target', [targetPath]);
    if (secondPath) prim.relate(`mjc:${secondRole}`, [secondPath]);

    const settings = shortened(mujoco, gearOf(mujoco) * referenceOf(target));
    keepAsData(stage, prim, `actuator "${name}"`, setSchemaSettings(prim, ACTUATOR, settings), source);
    const drive = target.type === 'joint' ? joints.get(target.name)?.drive : undefined;
    reportReach(stage, actuator, settings, drive);
  }
}
