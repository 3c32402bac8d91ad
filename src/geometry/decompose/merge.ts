// Greedy merging, cheapest pair first, as in V-HACD.
import { boundsOf, type Bounds } from '../bounds.js';
import { PART_TOLERANCE, slack, type Part } from './part.js';
import { joined } from './plane.js';
import { joinRegions } from './region.js';
import { hullVolume, roughHull } from './rough-hull.js';

const PAIR_TOLERANCE = 5e-5;
/** A part is tried with this many of those nearest to it. */
const NEIGHBOURS = 10;

interface Entry {
  part: Part;
  bounds: Bounds;
  volume: number;
  /** The volume that merging with another would add. */
  costs: Map<Entry, number>;
}

function entryOf(part: Part): Entry {
  const { points } = part.hull;
  return { part, bounds: boundsOf(points), volume: hullVolume(points, PAIR_TOLERANCE), costs: new Map() };
}

/** How far apart two boxes are; negative if they overlap. */
function gap(a: Bounds, b: Bounds): number {
  return Math.max(...[0, 1, 2].map((k) => Math.max(a.min[k] - b.max[k], b.min[k] - a.max[k])));
}

function price(entry: Entry, entries: ReadonlySet<Entry>): void {
  const others = [...entries]
    .filter((other) => other !== entry)
    .map((other) => ({ other, apart: gap(entry.bounds, other.bounds) }));
  for (const { other } of others.sort((a, b) => a.apart - b.apart).slice(0, NEIGHBOURS)) {
    if (entry.costs.has(other)) continue;
    const volume = hullVolume(joined(entry.part.hull.points, other.part.hull.points), PAIR_TOLERANCE);
    const cost = volume - entry.volume - other.volume;
    entry.costs.set(other, cost);
    other.costs.set(entry, cost);
  }
}

function mergePair(a: Part, b: Part): Part {
  const hull = roughHull(joined(a.hull.points, b.hull.points), PART_TOLERANCE);
  const solid = a.hull.volume - a.excess + b.hull.volume - b.excess;
  return { region: joinRegions(a.region, b.region), hull, excess: Math.max(0, hull.volume - solid) };
}

/** Merges down to `budget` parts, and on while the excess volume stays within `share` of the solid's. */
export function mergeParts(parts: readonly Part[], budget: number, share: number): Part[] {
  const entries = new Set(parts.map(entryOf));
  const current = (): Part[] => [...entries].map(({ part }) => part);
  for (const entry of entries) price(entry, entries);
  while (entries.size > 1) {
    let least = Infinity;
    let pair: Entry[] = [];
    for (const entry of entries) {
      for (const [other, cost] of entry.costs) if (cost < least) [least, pair] = [cost, [entry, other]];
    }
    if (entries.size <= budget && least > Math.max(0, slack(current(), share))) break;
    for (const entry of pair) {
      entries.delete(entry);
      for (const other of entry.costs.keys()) other.costs.delete(entry);
    }
    const merged = entryOf(mergePair(pair[0].part, pair[1].part));
    entries.add(merged);
    price(merged, entries);
  }
  return current();
}
