import { clipEars, type WorkMeter } from './ear-clipping.js';
import type { Growable } from './growable.js';

let projected = new Float64Array(64);

/** Projects the polygon along its main normal axis (Newell's method), so that it winds counter-clockwise. */
function project(positions: Float32Array, corners: ArrayLike<number>, first: number, count: number): void {
  let nx = 0;
  let ny = 0;
  let nz = 0;
  for (let corner = 0, a = corners[first + count - 1] * 3; corner < count; corner++) {
    const b = corners[first + corner] * 3;
    nx += (positions[a + 1] - positions[b + 1]) * (positions[a + 2] + positions[b + 2]);
    ny += (positions[a + 2] - positions[b + 2]) * (positions[a] + positions[b]);
    nz += (positions[a] - positions[b]) * (positions[a + 1] + positions[b + 1]);
    a = b;
  }
  const largest = Math.max(Math.abs(nx), Math.abs(ny), Math.abs(nz));
  const axis = largest === Math.abs(nx) ? 0 : largest === Math.abs(ny) ? 1 : 2;
  const sign = (axis === 0 ? nx : axis === 1 ? ny : nz) < 0 ? -1 : 1;
  if (projected.length < count * 2) projected = new Float64Array(count * 4);
  for (let corner = 0; corner < count; corner++) {
    const at = corners[first + corner] * 3;
    projected[corner * 2] = positions[at + ((axis + 1) % 3)];
    projected[corner * 2 + 1] = positions[at + ((axis + 2) % 3)] * sign;
  }
}

function turn(a: number, b: number, c: number): number {
  return (
    (projected[b * 2] - projected[a * 2]) * (projected[c * 2 + 1] - projected[a * 2 + 1]) -
    (projected[b * 2 + 1] - projected[a * 2 + 1]) * (projected[c * 2] - projected[a * 2])
  );
}

function fanFits(count: number): boolean {
  for (let corner = 2; corner < count; corner++) if (turn(0, corner - 1, corner) < 0) return false;
  return true;
}

/** Earcut leaves out corners where the outline is straight or crosses itself, which would open a closed solid. */
function closeGaps(ears: number[], count: number): number[] {
  if (ears.length === (count - 2) * 3) return ears;
  const edges = ears.map((from, at) => [from, ears[at % 3 === 2 ? at - 2 : at + 1]]);
  const present = new Set(edges.map(([from, to]) => from * count + to));
  const closed = [...ears];
  for (const [from, to] of edges) {
    if (present.has(to * count + from)) continue;
    for (let corner = (from + 1) % count; corner !== to; corner = (corner + 1) % count) {
      closed.push(from, corner, (corner + 1) % count);
    }
    if (closed.length > (count - 2) * 3) return ears;
  }
  return closed;
}

/** Triangles for the projected polygon, or none if a fan is as good as any. */
function cutEars(count: number, meter?: WorkMeter): number[] {
  if (fanFits(count)) return [];
  if (count === 4) return turn(1, 2, 3) >= 0 && turn(1, 3, 0) >= 0 ? [1, 2, 3, 1, 3, 0] : [];
  return closeGaps(clipEars(Array.from(projected.subarray(0, count * 2)), [], meter), count);
}

/**
 * Splits one polygon, convex or not, into triangles of the same winding. Its vertices are `corners[first]` and the
 * `count - 1` after it. Appends to `triangles` offsets into `corners`, which serve for normal and UV indices too.
 */
export function triangulatePolygon(
  positions: Float32Array,
  corners: ArrayLike<number>,
  first: number,
  count: number,
  triangles: Growable<Uint32Array>,
  meter?: WorkMeter,
): void {
  if (count > 3) {
    project(positions, corners, first, count);
    const ears = cutEars(count, meter);
    for (const corner of ears) triangles.push(first + corner);
    if (ears.length > 0) return;
  }
  for (let corner = 2; corner < count; corner++) {
    triangles.push(first);
    triangles.push(first + corner - 1);
    triangles.push(first + corner);
  }
}
