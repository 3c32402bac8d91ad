import { regionPoints, type Region } from './region.js';
import { roughHull, type RoughHull } from './rough-hull.js';
import { solidShare } from './solid.js';

/** A region that is to become one hull. */
export interface Part {
  region: Region;
  hull: RoughHull;
  /** The volume of the hull that is not solid. */
  excess: number;
}

export const PART_TOLERANCE = 3e-6;

export function partOf(region: Region): Part {
  const hull = roughHull(regionPoints(region), PART_TOLERANCE);
  return { region, hull, excess: hull.volume * (1 - solidShare(hull, region.solid)) };
}

export const totalExcess = (parts: readonly Part[]): number => parts.reduce((sum, { excess }) => sum + excess, 0);

/** The excess volume that may still be added before it is `share` of the solid's. Negative if there is too much. */
export function slack(parts: readonly Part[], share: number): number {
  return parts.reduce((sum, { hull, excess }) => sum + share * (hull.volume - excess) - excess, 0);
}
