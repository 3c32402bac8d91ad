import type { MeshAttribute, TriangleMesh } from './triangle-mesh.js';

/** One unit normal per triangle. A triangle without area gets +Z. */
export function flatNormals({ positions, indices }: TriangleMesh): Required<MeshAttribute> {
  const values = new Float32Array(indices.length);
  const corners = new Uint32Array(indices.length);
  for (let at = 0; at < indices.length; at += 3) {
    const a = indices[at] * 3;
    const b = indices[at + 1] * 3;
    const c = indices[at + 2] * 3;
    const ux = positions[b] - positions[a];
    const uy = positions[b + 1] - positions[a + 1];
    const uz = positions[b + 2] - positions[a + 2];
    const vx = positions[c] - positions[a];
    const vy = positions[c + 1] - positions[a + 1];
    const vz = positions[c + 2] - positions[a + 2];
    const x = uy * vz - uz * vy;
    const y = uz * vx - ux * vz;
    const z = ux * vy - uy * vx;
    const length = Math.sqrt(x * x + y * y + z * z);
    values[at] = length > 0 ? x / length : 0;
    values[at + 1] = length > 0 ? y / length : 0;
    values[at + 2] = length > 0 ? z / length : 1;
    corners[at] = corners[at + 1] = corners[at + 2] = at / 3;
  }
  return { values, indices: corners };
}
