import type { Settings } from '../../../../model/element.js';
import { isAxisJoint } from '../../../../model/joint.js';
import type { Actuator, Target } from '../../../../model/mechanism.js';
import { lookUp, withoutUndefined } from '../../../../support/collections.js';
import { ACTUATOR, gearOf, shortened } from '../../mujoco/actuators.js';
import { uniqueNames } from '../names.js';
import type { Prim } from '../prim.js';
import { elementOf, ifAny, type Reading } from '../reading.js';
import { isRecord, requireTarget, writtenShifts } from './references.js';
import { readSettings, settleLimits } from './settings.js';

/** The range that a servo takes from what it acts on. */
function inheritedRange({ asset }: Reading, { type, name }: Target, factor: number): number[] | undefined {
  const joint = type === 'joint' ? asset.joints.filter(isAxisJoint).find((each) => each.name === name) : undefined;
  const range = joint
    ? [joint.lower, joint.upper].map((end) => (end ?? NaN) + (joint.reference ?? 0))
    : asset.tendons.find((each) => each.name === name)?.mujoco?.range;
  if (!Array.isArray(range) || range.some(Number.isNaN)) return undefined;
  const [middle, radius] = [(range[1] + range[0]) / 2, ((range[1] - range[0]) / 2) * factor];
  return [middle - radius, middle + radius];
}

/** A free joint has no prim, so our writer names it. */
function readTarget(reading: Reading, prim: Prim, path: string | undefined, freeJoint: unknown): Target | undefined {
  const joint = freeJoint === undefined ? undefined : reading.asset.joints.find(({ name }) => name === freeJoint);
  return joint
    ? { type: 'joint', name: joint.name }
    : requireTarget(reading, prim, path, ['joint', 'tendon', 'site', 'body']);
}

function readActuator(
  reading: Reading,
  prim: Prim,
  name: string,
  shiftOf: (target: Target) => number,
): Actuator | undefined {
  const { target: targetData, joint, refSite, sliderSite, ...settings } = readSettings(prim, ACTUATOR);
  const pathOf = (role: string, data: unknown): string | undefined =>
    prim.targets(`mjc:${role}`).at(0) ?? (typeof data === 'string' ? data : undefined);
  const [slider, reference] = [pathOf('sliderSite', sliderSite), pathOf('refSite', refSite)];
  const factor = prim.number('mjc:inheritRange');
  const target = readTarget(reading, prim, pathOf('target', targetData), joint);
  const hasSecond = (slider ?? reference) !== undefined;
  const second = hasSecond ? requireTarget(reading, prim, slider ?? reference, ['site']) : undefined;
  if (!target || (hasSecond && !second)) return undefined;
  if (factor)
    settings[settings.dyntype === 'integrator' ? 'actrange' : 'ctrlrange'] = inheritedRange(reading, target, factor);
  settleLimits(settings, ['ctrl', 'force', 'act']);
  const own: Settings = ifAny(settings) ?? {};
  reading.others.set(prim, { type: 'actuator', name });
  return withoutUndefined<Actuator>({
    ...elementOf(prim, name),
    target,
    secondSite: second && { role: slider === undefined ? 'reference' : 'slider', name: second.name },
    mujoco: ifAny(prim.type === 'MjcActuator' ? shortened(own, -gearOf(own) * shiftOf(target)) : own),
  });
}

export function readActuators(reading: Reading): Map<Prim, Actuator> {
  const prims = reading.prims.filter((prim) => prim.type === 'MjcActuator' || isRecord(prim, 'actuators'));
  const names = uniqueNames(prims, 'actuators', reading.diagnostics);
  const shiftOf = writtenShifts(reading);
  const actuators = new Map<Prim, Actuator>();
  reading.each(prims, (prim) => {
    const actuator = readActuator(reading, prim, lookUp(names, prim), shiftOf);
    return actuator && actuators.set(prim, actuator);
  });
  reading.asset.actuators = [...actuators.values()];
  return actuators;
}
