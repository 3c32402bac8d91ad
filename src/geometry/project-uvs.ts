import { boundsOf } from './bounds.js';
import { flatNormals } from './normals.js';
import type { MeshAttribute, TriangleMesh } from './triangle-mesh.js';
import { add, scale, subtract, type Vec3 } from './vector.js';
import { weldValues } from './weld.js';

/** u and v as affine functions of the scaled positions. */
export function planarUvs({ positions }: TriangleMesh, factors: Vec3, u: number[], v: number[]): MeshAttribute {
  const values = new Float32Array((positions.length / 3) * 2);
  for (let from = 0, to = 0; from < positions.length; from += 3) {
    const x = positions[from] * factors[0];
    const y = positions[from + 1] * factors[1];
    const z = positions[from + 2] * factors[2];
    values[to++] = u[0] * x + u[1] * y + u[2] * z + u[3];
    values[to++] = v[0] * x + v[1] * y + v[2] * z + v[3];
  }
  return { values };
}

/** The axes that run to the right and down on the faces +X, −X, +Y, −Y, +Z and −Z (OpenGL 4.6, table 8.19). */
const FACE_AXES = [
  { right: 2, rightSign: -1, down: 1, downSign: -1 },
  { right: 2, rightSign: 1, down: 1, downSign: -1 },
  { right: 0, rightSign: 1, down: 2, downSign: 1 },
  { right: 0, rightSign: 1, down: 2, downSign: -1 },
  { right: 0, rightSign: 1, down: 1, downSign: -1 },
  { right: 0, rightSign: -1, down: 1, downSign: -1 },
];

const clamp = (value: number): number => Math.min(Math.max(value, -1), 1);

/** Calls `uvAt` for each corner, with the side that its triangle faces most: 0 for +X, 1 for −X, and so on. */
function perCorner(mesh: TriangleMesh, uvAt: (corner: number, side: number) => [number, number]): MeshAttribute {
  const normals = flatNormals(mesh).values;
  const values = new Float32Array(mesh.indices.length * 2);
  for (let first = 0; first < mesh.indices.length; first += 3) {
    let axis = Math.abs(normals[first + 1]) > Math.abs(normals[first]) ? 1 : 0;
    if (Math.abs(normals[first + 2]) > Math.abs(normals[first + axis])) axis = 2;
    const side = axis * 2 + (normals[first + axis] < 0 ? 1 : 0);
    for (let corner = first; corner < first + 3; corner++)
      [values[corner * 2], values[corner * 2 + 1]] = uvAt(corner, side);
  }
  return weldValues(values, 2);
}

/** The positions, stretched to run from −1 to 1 on each axis. */
function unitPositions({ positions }: TriangleMesh): Float32Array {
  const { min, max } = boundsOf(positions);
  const middle = scale(add(min, max), 0.5);
  const half = subtract(max, middle);
  return positions.map((value, at) => (value - middle[at % 3]) / (half[at % 3] || 1));
}

/**
 * Gives each triangle the face of a cube map that it looks at, stretched over the mesh's bounds. `radial` projects from
 * the middle, as suits round shapes, and not along the axes. Six faces are stacked from the top of the image down.
 */
export function cubeUvs(mesh: TriangleMesh, faceCount: 1 | 6, radial: boolean): MeshAttribute {
  const unit = unitPositions(mesh);
  return perCorner(mesh, (corner, side) => {
    const { right, rightSign, down, downSign } = FACE_AXES[side];
    const at = mesh.indices[corner] * 3;
    const reach = radial ? Math.abs(unit[at + (side >> 1)]) || 1 : 1;
    const fromTop = (1 + downSign * clamp(unit[at + down] / reach)) / 2;
    return [(1 + rightSign * clamp(unit[at + right] / reach)) / 2, 1 - ((side % faceCount) + fromTop) / faceCount];
  });
}

/** On each face of a box, u and v run along the other two axes. */
export function boxFaceUvs(mesh: TriangleMesh): MeshAttribute {
  const unit = unitPositions(mesh);
  return perCorner(mesh, (corner, side) => {
    const at = mesh.indices[corner] * 3;
    return [(1 + unit[at + (side < 2 ? 1 : 0)]) / 2, (1 + unit[at + (side < 4 ? 2 : 1)]) / 2];
  });
}

/** For a ball, capsule or cylinder from `lathe`: the whole image on the ball, or on the side and on each end. */
export function roundPartUvs(mesh: TriangleMesh, halfLength: number): MeshAttribute {
  const { positions, indices, uvs } = mesh;
  const [radius, , top] = boundsOf(positions).max;
  const straight = Math.fround(halfLength);
  const heightOf = (corner: number): number => positions[indices[corner] * 3 + 2];
  return perCorner(mesh, (corner, side) => {
    const at = indices[corner] * 3;
    const [x, y, z] = [positions[at], positions[at + 1], positions[at + 2]];
    if (top === straight && side >= 4) return [(1 + x / radius) / 2, (1 - y / radius) / 2];
    const around = uvs?.values[(uvs.indices ?? indices)[corner] * 2] ?? 0;
    const first = corner - (corner % 3);
    const middle = (heightOf(first) + heightOf(first + 1) + heightOf(first + 2)) / 3;
    if (Math.abs(middle) < straight) return [around, (1 + z / straight) / 2];
    const latitude = Math.atan2(z - Math.sign(middle) * straight, Math.hypot(x, y)) / Math.PI;
    return [around, straight === 0 ? 0.5 + latitude : 2 * latitude + (middle < 0 ? 1 : 0)];
  });
}
