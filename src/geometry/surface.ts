import type { TriangleMesh } from './triangle-mesh.js';
import type { Vec3 } from './vector.js';

/** The area of a scaled mesh, and the centre of that area. */
export function surfaceOf({ positions: p, indices }: TriangleMesh, [sx, sy, sz]: Vec3): { area: number; centre: Vec3 } {
  let [area, x, y, z] = [0, 0, 0, 0];
  for (let at = 0; at < indices.length; at += 3) {
    const a = indices[at] * 3;
    const b = indices[at + 1] * 3;
    const c = indices[at + 2] * 3;
    const ux = (p[b] - p[a]) * sx;
    const uy = (p[b + 1] - p[a + 1]) * sy;
    const uz = (p[b + 2] - p[a + 2]) * sz;
    const vx = (p[c] - p[a]) * sx;
    const vy = (p[c + 1] - p[a + 1]) * sy;
    const vz = (p[c + 2] - p[a + 2]) * sz;
    const own = Math.sqrt((uy * vz - uz * vy) ** 2 + (uz * vx - ux * vz) ** 2 + (ux * vy - uy * vx) ** 2) / 2;
    area += own;
    x += own * (p[a] + p[b] + p[c]);
    y += own * (p[a + 1] + p[b + 1] + p[c + 1]);
    z += own * (p[a + 2] + p[b + 2] + p[c + 2]);
  }
  const share = area > 0 ? 1 / (3 * area) : 0;
  return { area, centre: [x * sx * share, y * sy * share, z * sz * share] };
}
