// How fine the lattice must be to see a solid's walls and gaps, and how fine it may be.
import { roundingWithin } from '../solid/close.js';
import type { Bounds } from '../bounds.js';
import type { Interior } from '../solid/inside.js';
import { Lattice } from './lattice.js';
import { sampleSurface } from './samples.js';

const MOST_LATTICE_POINTS = 3e7;
// Single precision must place a node within a small share of a cell.
const CELLS_PER_ROUNDING = 25;
const SAMPLES = 3000;
const DEPTH_GROWTH = 1.12;
// The share of the surface that may be thinner than a cell. Some always is, beside a sharp edge.
const THIN_SHARE = 0.005;

export interface Solid {
  interior: Interior;
  volume: number;
  area: number;
  /** In the source's coordinates, in which the nodes are rounded. */
  sourceBounds: Bounds;
}

/** The smallest cell at which stuffing makes no more than about this many tetrahedra. */
export function finestCell({ interior, volume, area, sourceBounds }: Solid, tets: number): number {
  let cell = Math.max(Math.cbrt((12 * volume) / tets), CELLS_PER_ROUNDING * roundingWithin(sourceBounds));
  const isTooFine = (): boolean =>
    (12 * volume) / cell ** 3 + (3 * area) / cell ** 2 > tets ||
    new Lattice(interior.bounds, cell).size > MOST_LATTICE_POINTS;
  while (isTooFine()) cell *= 1.02;
  return cell;
}

/** The largest cell in a range that fits into nearly all walls and gaps. Those that no such cell would see are ignored. */
export function resolvingCell({ interior, area }: Solid, finest: number, coarsest: number): number {
  const { values: s } = sampleSurface(interior, area / SAMPLES);
  const least = finest / 2;
  const depths: number[] = [];
  for (let at = 0; at < s.length; at += 6) {
    const solidAt = (offset: number): boolean =>
      interior.contains(s[at] + offset * s[at + 3], s[at + 1] + offset * s[at + 4], s[at + 2] + offset * s[at + 5]);
    let depth = least;
    while (depth < 2 * coarsest && solidAt(-depth) && !solidAt(depth)) depth *= DEPTH_GROWTH;
    if (depth > least) depths.push(depth / DEPTH_GROWTH);
  }
  const thin = depths.sort((a, b) => a - b).at(Math.floor(THIN_SHARE * depths.length)) ?? finest;
  return Math.min(coarsest, Math.max(finest, 0.9 * thin));
}
