import type { Joint } from '../../../../model/joint.js';
import { withoutUndefined } from '../../../../support/collections.js';
import { DEGREES_PER_RADIAN } from '../../dof.js';
import { JOINT, WELD } from '../../mujoco/extensions.js';
import type { Prim } from '../prim.js';
import { ifAny, type Reading } from '../reading.js';
import { readSchemaSettings, readSettings } from './settings.js';

/** What the scene counts `mjc:ref` and `mjc:springref` in. */
function angleUnitOf({ scenes }: Reading): number {
  return scenes.at(0)?.text('mjc:compiler:angle') === 'radian' ? 1 : 1 / DEGREES_PER_RADIAN;
}

const denoised = (value: number): number => Math.round(value * 1e13) / 1e13 + 0;

/**
 * Adds a joint's spring, reference and solver settings. With `mjc:ref`, the stage counts positions as MJCF does; with
 * our writer's mark, it counts them from the modelled pose already.
 */
export function withMujoco(reading: Reading, prim: Prim, joint: Joint): Joint {
  if (joint.closesLoop && (joint.type === 'fixed' || joint.type === 'ball')) {
    return withoutUndefined({ ...joint, mujoco: ifAny(readSettings(prim, WELD)) });
  }
  if (joint.type !== 'revolute' && joint.type !== 'prismatic' && joint.type !== 'ball') {
    return withoutUndefined({ ...joint, mujoco: ifAny(prim.data('mjc')) });
  }
  const {
    stiffness = 0,
    springref = 0,
    actuatorfrclimited,
    ...own
  } = readSchemaSettings(prim, { ...JOINT, springdamper: 'double[]' });
  const settings = { ...own, ...prim.data('mjc') };
  if (actuatorfrclimited === false) delete settings.actuatorfrcrange;
  const efforts = Array.isArray(settings.actuatorfrcrange) ? settings.actuatorfrcrange.map(Math.abs) : [];
  const effortLimit = joint.effortLimit ?? (Math.max(0, ...efforts) || undefined);
  const isSprung = stiffness !== 0 || 'stiffness' in settings || 'springdamper' in settings;
  if (joint.type === 'ball') {
    const spring = isSprung ? { stiffness: Number(stiffness), restPosition: 0 } : undefined;
    return withoutUndefined({ ...joint, effortLimit, spring, mujoco: ifAny(settings) });
  }

  const [unit, markUnit] =
    joint.type === 'revolute' ? [angleUnitOf(reading), 1 / DEGREES_PER_RADIAN] : [reading.units.length, 1];
  const shift = prim.number('mjc:ref', unit) ?? 0;
  const reference = denoised(shift + (prim.mark('reference', 'number') ?? 0) * markUnit);
  const restPosition = denoised(Number(springref) * unit - shift);
  return withoutUndefined({
    ...joint,
    lower: joint.lower === undefined ? undefined : joint.lower - shift,
    upper: joint.upper === undefined ? undefined : joint.upper - shift,
    effortLimit,
    reference: reference || undefined,
    spring: isSprung ? { stiffness: Number(stiffness), restPosition } : undefined,
    mujoco: ifAny({ ...settings, springref: isSprung ? undefined : denoised(restPosition + reference) || undefined }),
  });
}
