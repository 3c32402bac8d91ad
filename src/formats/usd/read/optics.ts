import type { Attached } from '../../../model/element.js';
import type { Camera, Light } from '../../../model/optics.js';
import { lookUp, withoutUndefined } from '../../../support/collections.js';
import { DEGREES_PER_RADIAN } from '../dof.js';
import { uniqueNames } from './names.js';
import type { Prim } from './prim.js';
import { elementOf, ifAny, type Reading } from './reading.js';

export const LIGHTS = new Set(['DistantLight', 'SphereLight', 'DiskLight', 'RectLight', 'CylinderLight']);

// Apertures and focal lengths are in tenths of the stage's unit.
const TENTHS = 10;

function readCommon(reading: Reading, prim: Prim, name: string): Attached & { target?: string } {
  const { target, ...settings } = prim.data('mjc');
  const aimedAt = typeof target === 'string' ? reading.targetAt(target)?.name : undefined;
  const mujoco = ifAny({ ...settings, target: aimedAt === undefined ? target : undefined });
  return withoutUndefined({
    ...elementOf(prim, name),
    ...reading.seatOf(prim),
    pose: reading.onBodyOf(prim),
    target: aimedAt,
    mujoco,
  });
}

function readCamera(reading: Reading, prim: Prim, name: string): Camera {
  const projection = prim.choice('projection', ['perspective', 'orthographic']) ?? 'perspective';
  const height = prim.number('verticalAperture') ?? 15.2908;
  const angle = 2 * Math.atan2(height / 2, prim.number('focalLength') ?? 50);
  const resolution = prim.mark('resolution', 'object');
  reading.others.set(prim, { type: 'camera', name });
  return withoutUndefined({
    ...readCommon(reading, prim, name),
    projection,
    verticalField: projection === 'perspective' ? angle : (height / TENTHS) * reading.units.length,
    resolution: resolution?.length === 2 ? (resolution as [number, number]) : undefined,
  });
}

function readLight(reading: Reading, prim: Prim, name: string): Light {
  const cone = prim.has('ShapingAPI') ? (prim.number('inputs:shaping:cone:angle') ?? 90) : 180;
  const isFlat = prim.type === 'DiskLight' || prim.type === 'RectLight';
  const coneAngle =
    prim.type !== 'DistantLight' && (cone < 180 || isFlat)
      ? Math.min(cone, isFlat ? 90 : 180) / DEGREES_PER_RADIAN
      : undefined;
  if (isFlat || prim.type === 'CylinderLight')
    reading.remark('warn', 'unsupported-feature', prim, 'area light % now shines from a point');
  reading.remark('info', 'ignored-element', prim, 'the intensity of light % was left out');
  return withoutUndefined({
    ...readCommon(reading, prim, name),
    type: prim.type === 'DistantLight' ? 'directional' : coneAngle === undefined ? 'point' : 'spot',
    color: prim.vector('inputs:color') ?? prim.vector('color') ?? [1, 1, 1],
    castsShadow: prim.flag('inputs:shadow:enable') ?? true,
    disabled: prim.isHidden || undefined,
    coneAngle,
  });
}

export function readOptics(reading: Reading): void {
  const readAll = <T>(
    kind: string,
    isOne: (type: string) => boolean,
    read: (reading: Reading, prim: Prim, name: string) => T,
  ): T[] => {
    const prims = reading.prims.filter(({ type }) => isOne(type));
    const names = uniqueNames(prims, kind, reading.diagnostics);
    return reading.each(prims, (prim) => read(reading, prim, lookUp(names, prim)));
  };
  reading.asset.cameras = readAll('cameras', (type) => type === 'Camera', readCamera);
  reading.asset.lights = readAll('lights', (type) => LIGHTS.has(type), readLight);
}
