// MuJoCo's four ways to weigh a mesh. All sum over triangles, or over the pyramids from a point to them.
import type { MassProperties } from '../../../geometry/inertia.js';
import { add, scale, type Vec3 } from '../../../geometry/vector.js';

export const INERTIA_MODES = ['legacy', 'convex', 'exact', 'shell'] as const;
export type InertiaMode = (typeof INERTIA_MODES)[number];

/** Areas and volumes below this count as none. */
export const NEGLIGIBLE = 1e-15;

interface Sums {
  weight: number;
  /** The weighted mean of the triangles' centres, seen from the apex. */
  middle: Vec3;
  /** Weighted xx, yy, zz, xy, xz and yz, each summed over the three corners and over their sum. */
  products: number[];
}

/** `sign` is −1 for triangles that are wound inward. */
function sumAbout(p: Float64Array, indices: Uint32Array, apex: Vec3, mode: InertiaMode, sign: number): Sums {
  const [ox, oy, oz] = apex;
  const total = new Float64Array(10);
  for (let at = 0; at < indices.length; at += 3) {
    // prettier-ignore
    const a = indices[at] * 3, b = indices[at + 1] * 3, c = indices[at + 2] * 3,
      ax = p[a] - ox, ay = p[a + 1] - oy, az = p[a + 2] - oz,
      bx = p[b] - ox, by = p[b + 1] - oy, bz = p[b + 2] - oz,
      cx = p[c] - ox, cy = p[c + 1] - oy, cz = p[c + 2] - oz,
      x = ax + bx + cx, y = ay + by + cy, z = az + bz + cz;
    const nx = (by - ay) * (cz - az) - (bz - az) * (cy - ay);
    const ny = (bz - az) * (cx - ax) - (bx - ax) * (cz - az);
    const nz = (bx - ax) * (cy - ay) - (by - ay) * (cx - ax);
    const volume = (ax * nx + ay * ny + az * nz) / 6;
    const weight =
      mode === 'shell'
        ? Math.sqrt(nx * nx + ny * ny + nz * nz) / 2
        : mode === 'legacy'
          ? Math.abs(volume)
          : sign * volume;
    total[0] += weight;
    total[1] += weight * x;
    total[2] += weight * y;
    total[3] += weight * z;
    total[4] += weight * (ax * ax + bx * bx + cx * cx + x * x);
    total[5] += weight * (ay * ay + by * by + cy * cy + y * y);
    total[6] += weight * (az * az + bz * bz + cz * cz + z * z);
    total[7] += weight * (ax * ay + bx * by + cx * cy + x * y);
    total[8] += weight * (ax * az + bx * bz + cx * cz + x * z);
    total[9] += weight * (ay * az + by * bz + cy * cz + y * z);
  }
  const [weight, x, y, z, ...products] = total;
  return { weight, middle: scale([x, y, z], 1 / (3 * weight)), products };
}

/** At density 1. `mirrored` says that the triangles are wound inward. For `convex`, they are those of the hull. */
export function weighMesh(
  points: Float64Array,
  indices: Uint32Array,
  mode: InertiaMode,
  mirrored: boolean,
): MassProperties {
  const sign = mirrored ? -1 : 1;
  const surfaceCenter = sumAbout(points, indices, [0, 0, 0], 'shell', sign).middle;
  const centerOfMass = add(surfaceCenter, scale(sumAbout(points, indices, surfaceCenter, mode, sign).middle, 3 / 4));
  // Unless the mesh is closed and its pyramids keep their signs, the apex changes the result.
  const { weight, products } = sumAbout(points, indices, centerOfMass, mode, sign);
  const [xx, yy, zz, xy, xz, yz] = products.map((product) => product / (mode === 'shell' ? 12 : 20));
  return { mass: weight, centerOfMass, inertia: [yy + zz, xx + zz, xx + yy, -xy, -xz, -yz] };
}
