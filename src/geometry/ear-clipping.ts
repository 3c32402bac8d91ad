import { Earcut } from 'three/src/extras/Earcut.js';

/** Is told of work, in comparisons of a corner or an edge with another, before it is done. Throws to prevent it. */
export type WorkMeter = (work: number) => void;

/** No polygon of this many corners takes long. */
const FEW_CORNERS = 32;

function side(xy: readonly number[], a: number, b: number, c: number): number {
  return (xy[b] - xy[a]) * (xy[c + 1] - xy[a + 1]) - (xy[b + 1] - xy[a + 1]) * (xy[c] - xy[a]);
}

function areApart(xy: readonly number[], a: number, b: number, c: number, d: number): boolean {
  return Math.max(xy[a], xy[b]) < Math.min(xy[c], xy[d]) || Math.max(xy[c], xy[d]) < Math.min(xy[a], xy[b]);
}

/** How many later edges cross or touch the one from `corner`, other than its neighbours. */
function countContacts(xy: readonly number[], next: Uint32Array, corner: number): number {
  const a = corner * 2;
  const b = next[corner] * 2;
  let contacts = 0;
  for (let other = corner + 1; other < next.length; other++) {
    const c = other * 2;
    const d = next[other] * 2;
    if (b === c || d === a || areApart(xy, a, b, c, d) || areApart(xy, a + 1, b + 1, c + 1, d + 1)) continue;
    if (side(xy, a, b, c) * side(xy, a, b, d) <= 0 && side(xy, c, d, a) * side(xy, c, d, b) <= 0) contacts++;
  }
  return contacts;
}

/** Ear clipping is quadratic at worst, and cubic for an outline that keeps crossing itself. */
function estimateWork(xy: readonly number[], holeStarts: readonly number[], meter: WorkMeter): void {
  const count = xy.length / 2;
  meter(count * count);
  const next = new Uint32Array(count).map((_, corner) => corner + 1);
  [0, ...holeStarts].forEach((start, ring) => (next[(holeStarts.at(ring) ?? count) - 1] = start));
  for (let corner = 0; corner < count; corner++) meter(count * countContacts(xy, next, corner));
}

/** Counter-clockwise triangles for x, y pairs: an outline, then holes that begin at the corners `holeStarts`. */
export function clipEars(xy: number[], holeStarts: number[], meter?: WorkMeter): number[] {
  if (meter && xy.length > FEW_CORNERS * 2) estimateWork(xy, holeStarts, meter);
  return Earcut.triangulate(xy, holeStarts);
}
