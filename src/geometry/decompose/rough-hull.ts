// Quickhull (Barber, Dobkin and Huhdanpaa, 1996) for an inner loop. Points are rounded to 16 bits, which makes every
// orientation test exact in doubles, and a point that would add little volume is passed over. The buffers are shared
// between calls, so that measuring a volume allocates nothing.
import { boundsOf } from '../bounds.js';
import type { Surface } from './plane.js';

const STEPS = 65535;
const MAX_FACES = 1 << 15;
const NONE = -1;

let grid = new Float64Array(0);
/** Links the points that one face has claimed. */
let nextOutside = new Int32Array(0);
/** For a vertex on the horizon, the new face whose first edge starts there. */
let coneFrom = new Int32Array(0);
const planes = new Float64Array(MAX_FACES * 4);
const corners = new Int32Array(MAX_FACES * 3);
const neighbours = new Int32Array(MAX_FACES * 3);
const firstOutside = new Int32Array(MAX_FACES);
const farthest = new Int32Array(MAX_FACES);
const reach = new Float64Array(MAX_FACES);
const removed = new Uint8Array(MAX_FACES);
const seen = new Int32Array(MAX_FACES);
let faceCount = 0;

/** Six times the volume of the tetrahedron on a face and a point; negative below the face. */
function height(face: number, point: number): number {
  const f = face * 4;
  const p = point * 3;
  return planes[f] * grid[p] + planes[f + 1] * grid[p + 1] + planes[f + 2] * grid[p + 2] - planes[f + 3];
}

function addFace(a: number, b: number, c: number): number {
  const g = grid;
  const face = faceCount++;
  const ux = g[b * 3] - g[a * 3];
  const uy = g[b * 3 + 1] - g[a * 3 + 1];
  const uz = g[b * 3 + 2] - g[a * 3 + 2];
  const vx = g[c * 3] - g[a * 3];
  const vy = g[c * 3 + 1] - g[a * 3 + 1];
  const vz = g[c * 3 + 2] - g[a * 3 + 2];
  const x = (planes[face * 4] = uy * vz - uz * vy);
  const y = (planes[face * 4 + 1] = uz * vx - ux * vz);
  const z = (planes[face * 4 + 2] = ux * vy - uy * vx);
  planes[face * 4 + 3] = x * g[a * 3] + y * g[a * 3 + 1] + z * g[a * 3 + 2];
  corners[face * 3] = a;
  corners[face * 3 + 1] = b;
  corners[face * 3 + 2] = c;
  firstOutside[face] = NONE;
  reach[face] = removed[face] = 0;
  return face;
}

/** Gives a point to the first face from `firstFace` on that it is more than `least` above. */
function claim(point: number, firstFace: number, least: number): void {
  for (let face = firstFace; face < faceCount; face++) {
    const above = height(face, point);
    if (above <= least) continue;
    nextOutside[point] = firstOutside[face];
    firstOutside[face] = point;
    if (above > reach[face]) {
      reach[face] = above;
      farthest[face] = point;
    }
    return;
  }
}

/** Fills `grid`, and returns the volume of one of its cells. */
function round(points: Float64Array): number {
  if (grid.length < points.length) {
    grid = new Float64Array(points.length * 2);
    nextOutside = new Int32Array(points.length);
    coneFrom = new Int32Array(points.length);
  }
  const { min, max } = boundsOf(points);
  let cell = 1;
  for (let axis = 0; axis < 3; axis++) {
    const low = min[axis];
    const factor = STEPS / Math.max(max[axis] - low, 1e-12);
    for (let at = axis; at < points.length; at += 3) grid[at] = ((points[at] - low) * factor + 0.5) | 0;
    cell /= factor;
  }
  return cell;
}

/** The point farthest from the line through `a` and `b`, or from `a` if they are the same. */
function farthestFrom(a: number, b: number, count: number): number {
  const g = grid;
  const ux = g[b * 3] - g[a * 3];
  const uy = g[b * 3 + 1] - g[a * 3 + 1];
  const uz = g[b * 3 + 2] - g[a * 3 + 2];
  const squared = ux * ux + uy * uy + uz * uz || 1;
  let best = 0;
  for (let point = 0, most = 0; point < count; point++) {
    const x = g[point * 3] - g[a * 3];
    const y = g[point * 3 + 1] - g[a * 3 + 1];
    const z = g[point * 3 + 2] - g[a * 3 + 2];
    const along = x * ux + y * uy + z * uz;
    const distance = (x * x + y * y + z * z) * squared - along * along;
    if (distance <= most) continue;
    most = distance;
    best = point;
  }
  return best;
}

const TETRAHEDRON_NEIGHBOURS = Int32Array.of(1, 2, 3, 0, 3, 2, 0, 1, 3, 0, 2, 1);

/** Makes the first four faces, and returns six times their volume. */
function startTetrahedron(count: number): number {
  let a = farthestFrom(0, 0, count);
  let b = farthestFrom(a, a, count);
  const c = farthestFrom(a, b, count);
  addFace(a, b, c);
  let d = 0;
  let most = 0;
  for (let point = 0; point < count; point++) {
    const distance = Math.abs(height(0, point));
    if (distance <= most) continue;
    most = distance;
    d = point;
  }
  if (height(0, d) > 0) [a, b] = [b, a];
  faceCount = 0;
  if (most === 0) return 0;
  addFace(a, b, c);
  addFace(b, a, d);
  addFace(c, b, d);
  addFace(a, c, d);
  neighbours.set(TETRAHEDRON_NEIGHBOURS);
  return most;
}

/** Replaces the faces that `start`'s farthest point sees with a cone, and returns six times the volume added. */
function expand(start: number, least: number): number {
  const apex = farthest[start];
  const firstNew = faceCount;
  let added = 0;
  let seenCount = 1;
  seen[0] = start;
  removed[start] = 1;
  for (let at = 0; at < seenCount; at++) {
    const face = seen[at];
    added += height(face, apex);
    for (let edge = 0; edge < 3; edge++) {
      const other = neighbours[face * 3 + edge];
      if (removed[other]) continue;
      if (height(other, apex) > 0) {
        removed[other] = 1;
        seen[seenCount++] = other;
        continue;
      }
      const from = corners[face * 3 + edge];
      const to = corners[face * 3 + ((edge + 1) % 3)];
      const cone = (coneFrom[from] = addFace(from, to, apex));
      neighbours[cone * 3] = other;
      neighbours[other * 3 + (corners[other * 3] === to ? 0 : corners[other * 3 + 1] === to ? 1 : 2)] = cone;
    }
  }
  for (let face = firstNew; face < faceCount; face++) {
    const next = coneFrom[corners[face * 3 + 1]];
    neighbours[face * 3 + 1] = next;
    neighbours[next * 3 + 2] = face;
  }
  for (let at = 0; at < seenCount; at++) {
    for (let point = firstOutside[seen[at]]; point !== NONE;) {
      const next = nextOutside[point];
      claim(point, firstNew, least);
      point = next;
    }
  }
  return added;
}

/** The volume of the points' hull, less that of points which would each add under `tolerance` of it. */
export function hullVolume(points: Float64Array, tolerance: number): number {
  const count = points.length / 3;
  faceCount = 0;
  if (count < 4) return 0;
  const cell = round(points);
  let volume = startTetrahedron(count);
  for (let point = 0; point < count; point++) claim(point, 0, tolerance * volume);
  // A cone has fewer faces than half of all that were ever made, so this leaves room for one more.
  for (let face = 0; face < faceCount && faceCount < MAX_FACES / 2; face++) {
    if (!removed[face] && firstOutside[face] !== NONE) volume += expand(face, tolerance * volume);
  }
  return (volume * cell) / 6;
}

export interface RoughHull extends Surface {
  volume: number;
}

/** The hull that `hullVolume` measures. Flat points have no triangles, and are all kept. */
export function roughHull(points: Float64Array, tolerance: number): RoughHull {
  const volume = hullVolume(points, tolerance);
  if (volume === 0) return { points: points.slice(), triangles: new Uint32Array(0), volume };
  const renumbered = new Map<number, number>();
  const kept: number[] = [];
  const triangles: number[] = [];
  for (let at = 0; at < faceCount * 3; at++) {
    if (removed[Math.floor(at / 3)]) continue;
    const point = corners[at];
    if (!renumbered.has(point)) {
      renumbered.set(point, renumbered.size);
      kept.push(points[point * 3], points[point * 3 + 1], points[point * 3 + 2]);
    }
    triangles.push(renumbered.get(point) as number);
  }
  return { points: Float64Array.from(kept), triangles: Uint32Array.from(triangles), volume };
}
