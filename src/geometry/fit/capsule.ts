import type { Pose } from '../pose.js';
import { fromBasis } from '../rotation.js';
import { add, scale, type Vec3 } from '../vector.js';
import { basisAround, bestAxis, likelyAxes, outlineOf, smallest, UNIT_AXES } from './axis-search.js';
import { enclosingSphere } from './sphere.js';

/** Runs along Z. `length` is that of the straight part, and is 0 where a sphere fits best. */
export interface Capsule {
  pose: Pose;
  radius: number;
  length: number;
  volume: number;
}

// Radii to try, as multiples of the least: a wider capsule has shorter ends.
const WIDENINGS = [1, 1.001, 1.003, 1.01, 1.02, 1.04, 1.07, 1.1, 1.15, 1.2, 1.3];

const volumeOf = (radius: number, length: number): number => Math.PI * radius ** 2 * (length + (4 / 3) * radius);

/** Centred on the smallest circle around the points as seen down `axis`. */
function capsuleAlong(points: ArrayLike<number>, axis: Vec3, leastRadius: number): Capsule {
  const basis = basisAround(axis);
  const [x, y] = basis;
  const along = (at: number, to: Vec3): number => points[at] * to[0] + points[at + 1] * to[1] + points[at + 2] * to[2];
  const local = new Float64Array(points.length);
  for (let at = 0; at < points.length; at += 3) {
    local[at] = along(at, x);
    local[at + 1] = along(at, y);
  }
  const circle = enclosingSphere(local);
  const [u, v] = circle.centre;

  const fits = WIDENINGS.map((widening) => {
    const radius = Math.max(circle.radius * widening, leastRadius);
    let top = -Infinity;
    let bottom = Infinity;
    for (let at = 0; at < points.length; at += 3) {
      const cap = Math.sqrt(Math.max(radius * radius - (local[at] - u) ** 2 - (local[at + 1] - v) ** 2, 0));
      const height = along(at, axis);
      top = Math.max(top, height - cap);
      bottom = Math.min(bottom, height + cap);
    }
    const length = Math.max(top - bottom, 0);
    return { radius, length, middle: (top + bottom) / 2, volume: volumeOf(radius, length) };
  });
  const { middle, ...size } = smallest(fits);
  const position = add(add(scale(x, u), scale(y, v)), scale(axis, middle));
  return { ...size, pose: { position, rotation: fromBasis(...basis) } };
}

/** A capsule around one or more points, of nearly the least volume, and at least `minThickness` wide. */
export function enclosingCapsule(points: Float64Array, minThickness: number): Capsule {
  const outline = outlineOf(points);
  const found = bestAxis(likelyAxes(outline), (axis) => capsuleAlong(outline.positions, axis, 0).volume);
  const sphere = enclosingSphere(points);
  const radius = Math.max(sphere.radius, minThickness / 2);
  return smallest<Capsule>([
    { pose: { position: sphere.centre, rotation: [0, 0, 0, 1] }, radius, length: 0, volume: volumeOf(radius, 0) },
    ...[...UNIT_AXES, found].map((axis) => capsuleAlong(points, axis, minThickness / 2)),
  ]);
}
