import { boundsOf, widthAlong } from './bounds.js';
import { heightAbove, maximise } from './convex-hull.js';
import { cornerBias, greedyHull } from './greedy-hull.js';
import type { TriangleMesh } from './triangle-mesh.js';
import { add, cross, dot, norm, normalize, perpendicular, scale, subtract, vectorAt, type Vec3 } from './vector.js';

/** Four points far apart, and unit axes: along the first two, and across the plane of the first three. */
interface Span {
  corners: number[];
  along: Vec3;
  across: Vec3;
  bias: Float32Array;
  /** The least thickness that single precision can hold here. */
  resolution: number;
}

function spanOf(p: Float32Array): Span {
  const { min, max } = boundsOf(p);
  const size = norm(subtract(max, min));
  const resolution = Math.max(1e-5 * size, 1e-6 * Math.max(norm(min), norm(max))) || 1e-6;
  const bias = cornerBias(p, scale(add(min, max), 0.5), size);
  const a = maximise(bias.length, (point) => bias[point]);
  const origin = vectorAt(p, a);
  const [x, y, z] = origin;
  const offset = (point: number, axis: Vec3): number =>
    (p[point * 3] - x) * axis[0] + (p[point * 3 + 1] - y) * axis[1] + (p[point * 3 + 2] - z) * axis[2];
  const farthest = (squared: (point: number) => number): number =>
    maximise(bias.length, (point) => squared(point) * bias[point]);

  const b = farthest((at) => (p[at * 3] - x) ** 2 + (p[at * 3 + 1] - y) ** 2 + (p[at * 3 + 2] - z) ** 2);
  const along: Vec3 = size > 0 ? normalize(subtract(vectorAt(p, b), origin)) : [1, 0, 0];
  const side = perpendicular(along);
  const up = cross(along, side);
  const c = farthest((point) => offset(point, side) ** 2 + offset(point, up) ** 2);
  const normal = cross(along, subtract(vectorAt(p, c), origin));
  const across = norm(normal) > resolution ? normalize(normal) : up;
  const d = farthest((point) => offset(point, across) ** 2);
  return { corners: heightAbove(p, a, b, c, d) < 0 ? [a, b, c, d] : [a, c, b, d], along, across, bias, resolution };
}

/** The normal of the face over which the hull is lowest. */
function thinnestAxis({ positions, indices }: TriangleMesh): Vec3 {
  let best: Vec3 = [0, 0, 1];
  let least = Infinity;
  for (let at = 0; at < indices.length; at += 3) {
    const origin = vectorAt(positions, indices[at]);
    const edge = (corner: number): Vec3 => subtract(vectorAt(positions, indices[at + corner]), origin);
    const normal = normalize(cross(edge(1), edge(2)));
    const width = widthAlong(positions, normal);
    if (width >= 0 && width < least) [best, least] = [normal, width];
  }
  return best;
}

/** The points twice, moved apart until they are `thickness` wide along `axis`. */
function widen(points: Float32Array, axis: Vec3, thickness: number): Float32Array {
  const pad = (thickness - widthAlong(points, axis)) / 2;
  if (pad <= 0) return points;
  const widened = new Float32Array(points.length * 2);
  for (let at = 0; at < points.length; at++) {
    widened[at] = points[at] + pad * axis[at % 3];
    widened[points.length + at] = points[at] - pad * axis[at % 3];
  }
  return widened;
}

/**
 * The convex hull of one or more points or, if that has more than `vertexLimit` vertices (at least 4), a hull on those
 * that keep most of it. Where it is thinner than `minThickness`, it grows to that, equally on both sides.
 */
export function limitedHull(points: Float32Array, vertexLimit: number, minThickness: number): TriangleMesh {
  const { corners, along, across, bias, resolution } = spanOf(points);
  const thickness = Math.max(minThickness, 4 * resolution);
  const isSolid =
    widthAlong(
      corners.flatMap((corner) => vectorAt(points, corner)),
      across,
    ) >
    2 * resolution;
  const hull = isSolid ? greedyHull(points, corners, bias, vertexLimit) : undefined;
  const thin = hull ? thinnestAxis(hull) : across;
  if (hull && widthAlong(hull.positions, thin) >= thickness) return hull;

  const middle = Math.abs(dot(thin, along)) < 0.99 ? normalize(cross(thin, along)) : perpendicular(thin);
  const thick = [thin, middle, cross(thin, middle)].reduce((cloud, axis) => widen(cloud, axis, thickness), points);
  const span = spanOf(thick);
  return greedyHull(thick, span.corners, span.bias, vertexLimit);
}
