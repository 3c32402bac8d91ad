// What no schema holds, and our writer describes in the `customData` of a prim of its own.
import type { Element } from '../../../../model/element.js';
import type { Equality, Sensor, Target } from '../../../../model/mechanism.js';
import type { ContactPair } from '../../../../model/shape.js';
import { lookUp, withoutUndefined } from '../../../../support/collections.js';
import { uniqueNames } from '../names.js';
import type { Prim } from '../prim.js';
import { elementOf, ifAny, type Reading } from '../reading.js';
import { isRecord, requireTarget } from './references.js';

function readContactPair(reading: Reading, prim: Prim, element: Element): ContactPair | undefined {
  const { geom1, geom2, ...settings } = prim.data('mjc');
  const [first, second] = [geom1, geom2].map((path) => requireTarget(reading, prim, String(path), ['shape']));
  return (
    first &&
    second &&
    withoutUndefined<ContactPair>({ ...element, shapes: [first.name, second.name], mujoco: ifAny(settings) })
  );
}

function readEquality(reading: Reading, prim: Prim, element: Element): Equality | undefined {
  const { joint1, joint2, tendon1, tendon2, polycoef, active, ...settings } = prim.data('mjc');
  const type = joint1 === undefined ? 'tendon' : 'joint';
  const paths = [joint1 ?? tendon1 ?? '', joint2 ?? tendon2].filter((path) => path !== undefined);
  const members = paths.flatMap((path) => requireTarget(reading, prim, String(path), [type]) ?? []);
  if (members.length < paths.length) return undefined;
  return withoutUndefined<Equality>({
    ...element,
    type,
    first: members[0].name,
    second: members.at(1)?.name,
    coefficients: Array.isArray(polycoef) ? polycoef : [0, 1, 0, 0, 0],
    disabled: active === false || undefined,
    mujoco: ifAny(settings),
  });
}

function readSensor(reading: Reading, prim: Prim, element: Element): Sensor | undefined {
  const { type, ...data } = prim.data('mjc');
  const targets: Record<string, Target> = {};
  for (const [role, value] of Object.entries(data)) {
    if (typeof value !== 'string') continue;
    // A free joint has no prim, and so goes by its name.
    const isNamed = role === 'joint' && reading.asset.joints.some(({ name }) => name === value);
    if (!isNamed && !value.startsWith('/')) continue;
    const target = isNamed
      ? ({ type: 'joint', name: value } as const)
      : requireTarget(reading, prim, value, ['body', 'joint', 'shape', 'site', 'camera', 'tendon', 'actuator']);
    if (!target) return undefined;
    [targets[role], data[role]] = [target, undefined];
  }
  return withoutUndefined({ ...element, type: String(type), targets, mujoco: ifAny(data) });
}

export function readRecords(reading: Reading): void {
  const readAll = <T>(scope: string, read: (reading: Reading, prim: Prim, element: Element) => T | undefined): T[] => {
    const prims = reading.prims.filter((prim) => isRecord(prim, scope));
    const names = uniqueNames(prims, scope, reading.diagnostics);
    return reading.each(prims, (prim) => read(reading, prim, elementOf(prim, lookUp(names, prim))));
  };
  const { asset } = reading;
  asset.contactPairs = readAll('contact_pairs', readContactPair);
  asset.equalities.push(...readAll('equalities', readEquality));
  asset.sensors = readAll('sensors', readSensor);
}
