// Cutting triangles with a plane (Sutherland and Hodgman, 1974).
import { dot, type Vec3 } from '../vector.js';
import { areaNormal, ON_PLANE, type Plane, type Surface } from './plane.js';

let heights = new Float64Array(0);
const normal: Vec3 = [0, 0, 0];

function measureHeights(points: Float64Array, { normal: [x, y, z], offset }: Plane): void {
  if (heights.length < points.length / 3) heights = new Float64Array(points.length);
  for (let at = 0, point = 0; at < points.length; at += 3, point++) {
    const height = x * points[at] + y * points[at + 1] + z * points[at + 2] - offset;
    heights[point] = Math.abs(height) < ON_PLANE ? 0 : height;
  }
}

/** -1 for below, 1 for above, 0 for across. A triangle in the plane goes with the solid that is behind it. */
function sideOf(surface: Surface, at: number, plane: Plane): number {
  const a = heights[surface.triangles[at]];
  const b = heights[surface.triangles[at + 1]];
  const c = heights[surface.triangles[at + 2]];
  if (a < 0 || b < 0 || c < 0) return a > 0 || b > 0 || c > 0 ? 0 : -1;
  if (a > 0 || b > 0 || c > 0) return 1;
  areaNormal(surface, at, normal);
  return dot(normal, plane.normal) > 0 ? -1 : 1;
}

/** A list of points that is filled again and again. */
export class PointList {
  private data = new Float64Array(3072);
  private length = 0;

  clear(): void {
    this.length = 0;
  }

  add(x: number, y: number, z: number): number {
    if (this.length === this.data.length) {
      const larger = new Float64Array(this.length * 2);
      larger.set(this.data);
      this.data = larger;
    }
    this.data[this.length++] = x;
    this.data[this.length++] = y;
    this.data[this.length++] = z;
    return this.length / 3 - 1;
  }

  /** Adds the point a share `t` of the way from point `a` to point `b`, and returns its index. */
  between(p: Float64Array, a: number, b: number, t: number): number {
    const i = a * 3;
    const j = b * 3;
    return this.add(
      p[i] + t * (p[j] - p[i]),
      p[i + 1] + t * (p[j + 1] - p[i + 1]),
      p[i + 2] + t * (p[j + 2] - p[i + 2]),
    );
  }

  view(): Float64Array {
    return this.data.subarray(0, this.length);
  }
}

/** Fills the lists with the vertices that `splitSurface` would give, at a fraction of its cost. */
export function splitPoints(surface: Surface, plane: Plane, below: PointList, above: PointList): void {
  const { points, triangles } = surface;
  measureHeights(points, plane);
  const h = heights;
  below.clear();
  above.clear();
  for (let at = 0, point = 0; at < points.length; at += 3, point++) {
    if (h[point] !== 0) (h[point] < 0 ? below : above).add(points[at], points[at + 1], points[at + 2]);
  }
  for (let at = 0; at < triangles.length; at += 3) {
    const first = h[triangles[at]];
    if (first * h[triangles[at + 1]] > 0 && first * h[triangles[at + 2]] > 0) continue;
    const side = sideOf(surface, at, plane);
    for (let k = 0; k < 3; k++) {
      const a = triangles[at + k];
      const b = triangles[at + ((k + 1) % 3)];
      if (h[a] !== 0 && h[a] * h[b] >= 0) continue;
      const t = h[a] === 0 ? 0 : h[a] / (h[a] - h[b]);
      if (side <= 0) below.between(points, a, b, t);
      if (side >= 0) above.between(points, a, b, t);
    }
  }
}

const kept = new PointList();

function clip(surface: Surface, plane: Plane, wanted: number): Surface {
  const { points, triangles } = surface;
  const count = points.length / 3;
  const renumbered = new Int32Array(count).fill(-1);
  const crossings = new Map<number, number>();
  const result: number[] = [];
  const polygon = [0, 0, 0, 0];
  kept.clear();
  for (let at = 0; at < triangles.length; at += 3) {
    if (sideOf(surface, at, plane) === -wanted) continue;
    let size = 0;
    for (let k = 0; k < 3; k++) {
      const a = triangles[at + k];
      const b = triangles[at + ((k + 1) % 3)];
      if (heights[a] * wanted >= 0) {
        if (renumbered[a] < 0) renumbered[a] = kept.between(points, a, a, 0);
        polygon[size++] = renumbered[a];
      }
      if (heights[a] * heights[b] >= 0) continue;
      const edge = Math.min(a, b) * count + Math.max(a, b);
      const crossing = crossings.get(edge) ?? kept.between(points, a, b, heights[a] / (heights[a] - heights[b]));
      crossings.set(edge, crossing);
      polygon[size++] = crossing;
    }
    for (let k = 2; k < size; k++) result.push(polygon[0], polygon[k - 1], polygon[k]);
  }
  return { points: kept.view().slice(), triangles: new Uint32Array(result) };
}

/** The triangles below and above a plane. The cut is left open. */
export function splitSurface(surface: Surface, plane: Plane): [Surface, Surface] {
  measureHeights(surface.points, plane);
  return [clip(surface, plane, -1), clip(surface, plane, 1)];
}
