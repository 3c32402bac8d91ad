// Planes that are worth trying as cuts.
import type { Tensor } from '../inertia.js';
import { rotate } from '../pose.js';
import { principalAxes } from '../principal-axes.js';
import { dot, scale, vectorAt, type Vec3 } from '../vector.js';
import { areaNormal, ON_PLANE, span, type Plane, type Surface } from './plane.js';

export const AXES: readonly Vec3[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

/** The principal axes of a surface, each triangle's area being shared among its corners. */
export function principalDirections(surface: Surface): Vec3[] {
  const { points, triangles } = surface;
  const weights = new Float64Array(points.length / 3);
  const normal: Vec3 = [0, 0, 0];
  for (let at = 0; at < triangles.length; at += 3) {
    areaNormal(surface, at, normal);
    const area = Math.sqrt(dot(normal, normal));
    for (let k = 0; k < 3; k++) weights[triangles[at + k]] += area;
  }
  const first: Vec3 = [0, 0, 0];
  const second = new Float64Array(9);
  let total = 1e-300;
  weights.forEach((weight, point) => {
    total += weight;
    for (let i = 0; i < 3; i++) {
      first[i] += weight * points[point * 3 + i];
      for (let j = i; j < 3; j++) second[i * 3 + j] += weight * points[point * 3 + i] * points[point * 3 + j];
    }
  });
  const spread = (i: number, j: number): number => second[i * 3 + j] - (first[i] * first[j]) / total;
  const tensor: Tensor = [spread(0, 0), spread(1, 1), spread(2, 2), spread(0, 1), spread(0, 2), spread(1, 2)];
  const { rotation } = principalAxes(tensor);
  return AXES.map((axis) => rotate(rotation, axis));
}

/** The planes across a direction at some shares of a surface's length. */
export function planesAcross({ points }: Surface, normal: Vec3, shares: readonly number[]): Plane[] {
  const [low, high] = span(points, normal);
  return shares.map((share) => ({ normal, offset: low + share * (high - low) }));
}

export function crosses({ points }: Surface, { normal, offset }: Plane): boolean {
  const [low, high] = span(points, normal);
  return low < offset - 10 * ON_PLANE && high > offset + 10 * ON_PLANE;
}

/** The planes of the largest flat faces that are not on the hull. Machined parts come apart along them. */
export function facePlanes(surface: Surface, hull: Surface, count: number): Plane[] {
  const faces = new Map<number, { area: number; largest: number; at: number }>();
  const normal: Vec3 = [0, 0, 0];
  const planeAt = (at: number): Plane => {
    areaNormal(surface, at, normal);
    const unit = scale(normal, 1 / Math.sqrt(dot(normal, normal)));
    return { normal: unit, offset: dot(unit, vectorAt(surface.points, surface.triangles[at])) };
  };
  for (let at = 0; at < surface.triangles.length; at += 3) {
    const plane = planeAt(at);
    const area = Math.sqrt(dot(normal, normal));
    if (!(area > 0)) continue;
    const key = plane.normal.reduce((sum, value) => sum * 128 + Math.round(value * 50), Math.round(plane.offset * 499));
    const face = faces.get(key);
    if (!face) faces.set(key, { area, largest: area, at });
    else {
      face.area += area;
      if (area > face.largest) Object.assign(face, { largest: area, at });
    }
  }
  const planes: Plane[] = [];
  for (const { at } of [...faces.values()].sort((a, b) => b.area - a.area).slice(0, 16 * count)) {
    const plane = planeAt(at);
    const [low, high] = span(hull.points, plane.normal);
    if (high - plane.offset > 0.02 * (high - low) && crosses(hull, plane) && planes.push(plane) === count) break;
  }
  return planes;
}
