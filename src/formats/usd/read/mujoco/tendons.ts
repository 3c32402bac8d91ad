import type { Tendon, TendonStep } from '../../../../model/mechanism.js';
import { lookUp, withoutUndefined } from '../../../../support/collections.js';
import { shortened, TENDON } from '../../mujoco/tendons.js';
import { uniqueNames } from '../names.js';
import type { Prim } from '../prim.js';
import { elementOf, ifAny, type Reading } from '../reading.js';
import { requireTarget, writtenShifts } from './references.js';
import { readSettings, settleLimits } from './settings.js';

/** A relationship lists each prim once, and its indices say which one each step has. */
function readIndexed(prim: Prim, name: string): (string | undefined)[] {
  const paths = prim.targets(name);
  const indices = prim.numbers(`${name}:indices`);
  return indices?.length ? indices.map((index) => paths[index]) : paths;
}

function readPath(reading: Reading, prim: Prim, type: Tendon['type']): TendonStep[] | undefined {
  const sides = readIndexed(prim, 'mjc:sideSites');
  const [coefficients, segments, divisors] = ['coef', 'segments', 'divisors'].map(
    (name) => prim.numbers(`mjc:path:${name}`) ?? [],
  );
  const steps: TendonStep[] = [];
  for (const [index, path] of readIndexed(prim, 'mjc:path').entries()) {
    const target = requireTarget(reading, prim, path, type === 'fixed' ? ['joint'] : ['shape', 'site']);
    if (!target) return undefined;
    const segment = segments.at(index) ?? 0;
    const divisor = divisors.at(segment) ?? 1;
    if (index === 0 ? divisor !== 1 : segment !== (segments.at(index - 1) ?? 0))
      steps.push({ type: 'pulley', divisor });
    if (target.type === 'joint')
      steps.push({ type: 'joint', joint: target.name, coefficient: coefficients.at(index) ?? 1 });
    else if (target.type === 'site') steps.push({ type: 'site', site: target.name });
    else
      steps.push(
        withoutUndefined({ type: 'wrap', shape: target.name, sideSite: reading.targetAt(sides[index])?.name }),
      );
  }
  return steps.length > 0 ? steps : prim.refuse('mjc:path', 'is empty', 'Name the joints or sites of the tendon.');
}

export function readTendons(reading: Reading): Map<Prim, Tendon> {
  const prims = reading.prims.filter(({ type }) => type === 'MjcTendon');
  const names = uniqueNames(prims, 'tendons', reading.diagnostics);
  const tendons = new Map<Prim, Tendon>();
  reading.each(prims, (prim) => {
    const type = prim.choice('mjc:type', ['fixed', 'spatial']) ?? 'spatial';
    const settings = readSettings(prim, TENDON);
    settleLimits(settings, ['', 'actuatorfrc']);
    const path = readPath(reading, prim, type);
    if (!path) return undefined;
    const name = lookUp(names, prim);
    reading.others.set(prim, { type: 'tendon', name });
    return tendons.set(prim, withoutUndefined({ ...elementOf(prim, name), type, path, mujoco: ifAny(settings) }));
  });
  reading.asset.tendons = [...tendons.values()];
  const shiftOf = writtenShifts(reading);
  for (const tendon of tendons.values()) {
    if (tendon.mujoco) tendon.mujoco = shortened(tendon.mujoco, -shiftOf({ type: 'tendon', name: tendon.name }));
  }
  return tendons;
}
