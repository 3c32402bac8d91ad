// Choosing one cut. The best few are played forward with quick cuts, since the first cut of a ring or a bowl gains
// nothing by itself.
import { add, cross, dot, normalize, perpendicular, scale, type Vec3 } from '../vector.js';
import { AXES, crosses, facePlanes, planesAcross, principalDirections } from './candidates.js';
import { coarsen } from './coarsen.js';
import { span, type Plane, type Surface } from './plane.js';
import { splitRegion, volumeAfterCut, type Region } from './region.js';

interface Cut {
  plane: Plane;
  /** Of the hulls that it leaves. */
  volume: number;
}

const FACE_PLANES = 10;
const SHORTLIST = 4;
const POLISH_ROUNDS = 4;

const byVolume = (a: Cut, b: Cut): number => a.volume - b.volume;
const isParallel = (a: Vec3, b: Vec3): boolean => Math.abs(dot(a, b)) > 0.995;

/** The cuts by those planes that meet the region, best first. */
function tryPlanes(region: Region, planes: readonly Plane[]): Cut[] {
  const meeting = planes.filter((plane) => crosses(region.surface, plane));
  return meeting.map((plane) => ({ plane, volume: volumeAfterCut(region, plane) })).sort(byVolume);
}

/** The volume that is left when both sides of a cut are cut `depth` times more, by their middles or by `known`. */
function playForward(region: Region, cut: Cut, known: readonly Plane[], depth: number): number {
  if (depth === 0) return cut.volume;
  return splitRegion(region, cut.plane).reduce((sum, side) => {
    const middles = principalDirections(side.surface).flatMap((axis) => planesAcross(side.surface, axis, [0.5]));
    const next = tryPlanes(side, [...middles, ...known]).at(0);
    return next ? sum + playForward(side, next, known, depth - 1) : sum;
  }, 0);
}

/** Shifts and tilts a cut while that helps, in ever smaller steps (Hooke and Jeeves, 1961). */
function polish(region: Region, hull: Surface, start: Cut): Cut {
  const middle = AXES.map((axis) => planesAcross(hull, axis, [0.5])[0].offset) as Vec3;
  const u = perpendicular(start.plane.normal);
  const v = cross(start.plane.normal, u);
  const width = (direction: Vec3): number => span(hull.points, direction).reduce((low, high) => high - low);
  const moved = ({ normal, offset }: Plane, towards: Vec3 | undefined, step: number): Plane => {
    if (!towards) return { normal, offset: offset + step * width(normal) };
    const pivot = add(middle, scale(normal, offset - dot(normal, middle)));
    const tilted = normalize(add(normal, scale(towards, 2.5 * step)));
    return { normal: tilted, offset: dot(tilted, pivot) };
  };
  let best = start;
  for (let round = 0, step = 1 / 8; round < POLISH_ROUNDS; round++, step /= 2) {
    for (const towards of [undefined, u, v]) {
      for (const sign of [1, -1]) {
        const cut = tryPlanes(region, [moved(best.plane, towards, sign * step)]).at(0);
        if (!cut || cut.volume >= best.volume) continue;
        best = cut;
        break;
      }
    }
  }
  return best;
}

/** The best plane found for a region that is to end up in about `pieces` hulls. Undefined if it is too small to cut. */
export function bestCut(exact: Region, hull: Surface, pieces: number, voxels: number): Plane | undefined {
  const region = { ...exact, surface: coarsen(exact.surface, voxels) };
  const { surface } = region;
  const principal = principalDirections(surface);
  const directions = [...AXES, ...principal.filter((axis) => !AXES.some((other) => isParallel(axis, other)))];
  const middles = tryPlanes(
    region,
    directions.flatMap((axis) => planesAcross(hull, axis, [0.5])),
  );
  const others = directions.flatMap((axis) => planesAcross(hull, axis, [0.25, 0.75]));
  const cuts = [...middles, ...tryPlanes(region, [...others, ...facePlanes(surface, hull, FACE_PLANES)])].sort(
    byVolume,
  );
  if (cuts.length === 0) return undefined;

  const polished = polish(region, hull, cuts[0]);
  if (pieces < 3) return polished.plane;
  const depth = pieces < 8 ? 1 : 2;
  const known = cuts.slice(0, 2).map(({ plane }) => plane);
  const shortlist = new Set([polished, ...cuts.slice(0, SHORTLIST - 2), ...middles.slice(0, SHORTLIST)]);
  // What a cut gains at once counts too, because the quick cuts miss much that a full search will find.
  const outlooks = [...shortlist].map((cut) => ({
    plane: cut.plane,
    volume: playForward(region, cut, known, depth) + 0.25 * cut.volume,
  }));
  return outlooks.sort(byVolume)[0].plane;
}
