import type { Vec3 } from '../vector.js';

/** The points p with normal·p = offset. The normal is a unit vector, and points to the side called above. */
export interface Plane {
  normal: Vec3;
  offset: number;
}

/** Triangles in the frame of the search, where the whole mesh is centred and one unit long. */
export interface Surface {
  points: Float64Array;
  triangles: Uint32Array;
}

/** A point this near a plane is on it: a flat face is no flatter once it is stored in single precision. */
export const ON_PLANE = 4e-6;

/** The least and the greatest of normal·p. */
export function span(points: ArrayLike<number>, [x, y, z]: Vec3): [number, number] {
  let low = Infinity;
  let high = -Infinity;
  for (let at = 0; at < points.length; at += 3) {
    const along = x * points[at] + y * points[at + 1] + z * points[at + 2];
    if (along < low) low = along;
    if (along > high) high = along;
  }
  return [low, high];
}

/** Writes the normal of the triangle that starts at `triangles[at]`, as long as twice its area. */
export function areaNormal({ points: p, triangles }: Surface, at: number, normal: Vec3): void {
  const a = triangles[at] * 3;
  const b = triangles[at + 1] * 3;
  const c = triangles[at + 2] * 3;
  normal[0] = (p[b + 1] - p[a + 1]) * (p[c + 2] - p[a + 2]) - (p[b + 2] - p[a + 2]) * (p[c + 1] - p[a + 1]);
  normal[1] = (p[b + 2] - p[a + 2]) * (p[c] - p[a]) - (p[b] - p[a]) * (p[c + 2] - p[a + 2]);
  normal[2] = (p[b] - p[a]) * (p[c + 1] - p[a + 1]) - (p[b + 1] - p[a + 1]) * (p[c] - p[a]);
}

export function joined<T extends Float32Array | Float64Array | Uint32Array>(a: T, b: T): T {
  const both = new (a.constructor as new (length: number) => T)(a.length + b.length);
  both.set(a);
  both.set(b, a.length);
  return both;
}
