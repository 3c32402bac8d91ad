// The lattice is laid along a mesh's largest flat faces, so that a turned box is filled as well as an upright one.
import type { TriangleMesh } from '../triangle-mesh.js';
import { cross, dot, norm, normalize, perpendicular, scale, subtract, vectorAt, type Vec3 } from '../vector.js';
import { faceNormal } from './quality.js';

const LEAST_FLAT_SHARE = 0.1;
const SKEW = 1e-3;

export interface Frame {
  mesh: TriangleMesh;
  /** From the frame back to the source's coordinates. */
  restore: (point: Vec3) => Vec3;
}

/** The area that faces each direction or its opposite, greatest first. */
function flatsOf({ positions, indices }: TriangleMesh): { normal: Vec3; area: number }[] {
  const flats = new Map<number, { normal: Vec3; area: number }>();
  const raw = new Float64Array(3);
  for (let at = 0; at < indices.length; at += 3) {
    faceNormal(positions, indices[at], indices[at + 1], indices[at + 2], raw);
    const area = norm(vectorAt(raw, 0));
    if (area === 0) continue;
    const normal = scale(vectorAt(raw, 0), 1 / area);
    const key = Math.abs(normal.reduce((sum, value) => sum * (4 / SKEW) + Math.round(value / SKEW), 0));
    const flat = flats.get(key);
    if (flat) flat.area += area;
    else flats.set(key, { normal, area });
  }
  return [...flats.values()].sort((a, b) => b.area - a.area);
}

export function frameOf(mesh: TriangleMesh): Frame {
  const unturned = { mesh, restore: (point: Vec3) => point };
  const flats = flatsOf(mesh);
  const total = flats.reduce((sum, { area }) => sum + area, 0);
  if (flats.length === 0 || flats[0].area < LEAST_FLAT_SHARE * total) return unturned;
  const z = flats[0].normal;
  const side = flats.find(({ normal }) => Math.abs(dot(normal, z)) < SKEW)?.normal ?? perpendicular(z);
  const x = normalize(subtract(side, scale(z, dot(side, z))));
  if ([x, z].every((axis) => axis.some((value) => Math.abs(value) > 1 - 1e-12))) return unturned;

  const axes = [x, cross(z, x), z];
  const origin = vectorAt(mesh.positions, mesh.indices[0]);
  const positions = mesh.positions.map((_, at) =>
    dot(subtract(vectorAt(mesh.positions, Math.floor(at / 3)), origin), axes[at % 3]),
  );
  const along = (point: Vec3, axis: number): number =>
    origin[axis] + dot(point, [axes[0][axis], axes[1][axis], axes[2][axis]]);
  return {
    mesh: { positions, indices: mesh.indices },
    restore: (point) => [along(point, 0), along(point, 1), along(point, 2)],
  };
}
