import { vectorAt } from '../../geometry/vector.js';
import type { Asset } from '../../model/asset.js';
import { massOfParticles, startOf, type ParticleMaterial, type ParticleSet } from '../../model/particles.js';
import { byName } from '../../support/collections.js';
import { both, type Pair, type Report, type Subject } from './report.js';

/** The row in which two arrays of one length differ most. */
function worstRow([a, b]: Pair<Float32Array>, width: number): number {
  let [worst, most] = [0, 0];
  for (let at = 0; at < a.length; at++) {
    if (Math.abs(a[at] - b[at]) > most) [worst, most] = [at, Math.abs(a[at] - b[at])];
  }
  return Math.floor(worst / width);
}

function compareSets(sets: Pair<ParticleSet>, assets: Pair<Asset>, report: Report): void {
  const about = (quantity: string): Subject => ['particles', `particle set "${sets[0].name}"`, quantity];
  for (const key of Object.keys(sets[0].material) as (keyof ParticleMaterial)[]) {
    report.amount(
      about(key),
      both(sets, ({ material }) => material[key]),
    );
  }
  for (const key of Object.keys({ ...sets[0].solver, ...sets[1].solver })) {
    const [a, b] = both(sets, ({ solver }) => solver[key]);
    if (typeof a === 'number' || typeof b === 'number') report.amount(about(key), [a, b] as Pair<number | undefined>);
    else
      report.same(
        about(key),
        both([a, b], (value) => (Array.isArray(value) ? value.join() : value)),
      );
  }
  const isSameMass = report.amount(about('mass'), both(sets, massOfParticles));
  const counts = both(sets, ({ radii }) => radii.length);
  if (counts[0] !== counts[1]) return report.add(about('count'), counts);

  const starts = [startOf(sets[0], assets[0].bodies), startOf(sets[1], assets[1].bodies)] as const;
  for (const [key, quantity] of [
    ['positions', 'position'],
    ['velocities', 'velocity'],
  ] as const) {
    const row = worstRow(
      both(starts, (start) => start[key]),
      3,
    );
    report.point(
      about(`${quantity} of particle ${row}`),
      both(starts, (start) => vectorAt(start[key], row)),
    );
  }
  for (const [key, quantity] of [
    ['radii', 'radius'],
    ['masses', 'mass'],
  ] as const) {
    if (key === 'masses' && !isSameMass) continue;
    const row = worstRow(
      both(sets, (set) => set[key]),
      1,
    );
    report.amount(
      about(`${quantity} of particle ${row}`),
      both(sets, (set) => set[key][row]),
    );
  }
}

/** Sets are matched by name, or as the only ones, and particles by their order. */
export function compareParticles(assets: Pair<Asset>, report: Report): void {
  if (!report.covers('particles')) return;
  const lists = both(assets, ({ particles }) => particles);
  if (lists.every(({ length }) => length === 1))
    return compareSets(
      both(lists, ([set]) => set),
      assets,
      report,
    );
  const named = both(lists, byName);
  for (const name of new Set(lists.flat().map((set) => set.name))) {
    const [a, b] = both(named, (sets) => sets.get(name));
    if (a && b) compareSets([a, b], assets, report);
    else report.add(['particles', `particle set "${name}"`, 'count'], [a?.radii.length, b?.radii.length]);
  }
}
