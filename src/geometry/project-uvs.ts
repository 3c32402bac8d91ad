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

/**
 * Gives each triangle the face of a cube map that it looks at, stretched over the mesh's bounds. `radial` projects from
 * the middle, as suits a ball, and not along the axes. Six faces are stacked from the top of the image down.
 */
export function cubeUvs(mesh: TriangleMesh, faceCount: 1 | 6, radial: boolean): MeshAttribute {
  const { positions, indices } = mesh;
  const { min, max } = boundsOf(positions);
  const middle = scale(add(min, max), 0.5);
  const half = subtract(max, middle);
  const unit = positions.map((value, at) => (value - middle[at % 3]) / (half[at % 3] || 1));
  const normals = flatNormals(mesh).values;
  const values = new Float32Array(indices.length * 2);
  for (let first = 0; first < indices.length; first += 3) {
    let axis = Math.abs(normals[first + 1]) > Math.abs(normals[first]) ? 1 : 0;
    if (Math.abs(normals[first + 2]) > Math.abs(normals[first + axis])) axis = 2;
    const face = axis * 2 + (normals[first + axis] < 0 ? 1 : 0);
    const { right, rightSign, down, downSign } = FACE_AXES[face];
    for (let corner = first; corner < first + 3; corner++) {
      const at = indices[corner] * 3;
      const reach = radial ? Math.max(Math.abs(unit[at]), Math.abs(unit[at + 1]), Math.abs(unit[at + 2])) : 1;
      const fromTop = (1 + (downSign * unit[at + down]) / reach) / 2;
      values[corner * 2] = (1 + (rightSign * unit[at + right]) / reach) / 2;
      values[corner * 2 + 1] = 1 - ((face % faceCount) + fromTop) / faceCount;
    }
  }
  return weldValues(values, 2);
}
