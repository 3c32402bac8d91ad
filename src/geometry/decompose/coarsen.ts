// Vertex clustering (Rossignac and Borrel, 1993).
import { boundsOf } from '../bounds.js';
import { subtract } from '../vector.js';
import { PointList } from './clip.js';
import type { Surface } from './plane.js';

/** A stand-in for a surface, with about one vertex in each voxel that it meets, of `voxels` in its box. */
export function coarsen(surface: Surface, voxels: number): Surface {
  const { points: p, triangles } = surface;
  const side = Math.ceil(Math.cbrt(voxels));
  if (triangles.length / 3 < 2 * side * side) return surface;
  const { min, max } = boundsOf(p);
  const [sx, sy, sz] = subtract(max, min).map((length) => (side - 1e-6) / (length || 1));
  const firstIn = new Map<number, number>();
  const leaders = new Uint32Array(p.length / 3).map((_, point) => {
    const x = Math.floor((p[point * 3] - min[0]) * sx);
    const y = Math.floor((p[point * 3 + 1] - min[1]) * sy);
    const voxel = (x * side + y) * side + Math.floor((p[point * 3 + 2] - min[2]) * sz);
    const leader = firstIn.get(voxel);
    if (leader === undefined) firstIn.set(voxel, point);
    return leader ?? point;
  });

  const renumbered = new Int32Array(leaders.length).fill(-1);
  const points = new PointList();
  const keep = (point: number): number =>
    renumbered[point] < 0 ? (renumbered[point] = points.between(p, point, point, 0)) : renumbered[point];
  const kept: number[] = [];
  const known = new Set<number>();
  for (let at = 0; at < triangles.length; at += 3) {
    const a = leaders[triangles[at]];
    const b = leaders[triangles[at + 1]];
    const c = leaders[triangles[at + 2]];
    if (a === b && b === c) continue;
    // Triangles that shrink to a line stay, once each: they may be all that is left of a wire.
    const [i, j, k] = [keep(a), keep(b), keep(c)];
    const [low, high] = [Math.min(i, j, k), Math.max(i, j, k)];
    const middle = i + j + k - low - high;
    const key = (low * firstIn.size + high) * firstIn.size + (middle === high ? low : middle);
    if (known.has(key)) continue;
    known.add(key);
    kept.push(i, j, k);
  }
  return kept.length === 0 ? surface : { points: points.view().slice(), triangles: new Uint32Array(kept) };
}
