import { nextCorner } from '../solid/edges.js';
import type { TriangleMesh } from '../triangle-mesh.js';

export interface EdgeTable {
  /** For each corner, the edge that starts there. */
  ofCorner: Uint32Array;
  /** Two vertices per edge, the lower first. */
  ends: Uint32Array;
  /** How many triangles have each edge. */
  uses: Uint32Array;
}

/** Numbers the edges in the order of their lower vertex, however many triangles share one. */
export function edgeTable({ positions, indices }: TriangleMesh): EdgeTable {
  const last = new Int32Array(positions.length / 3).fill(-1);
  const previous = new Int32Array(indices.length);
  for (let corner = 0; corner < indices.length; corner++) {
    const low = Math.min(indices[corner], indices[nextCorner(corner)]);
    previous[corner] = last[low];
    last[low] = corner;
  }
  const ofCorner = new Uint32Array(indices.length);
  const ends = new Uint32Array(2 * indices.length);
  const uses = new Uint32Array(indices.length);
  const edgeTo = new Int32Array(last.length).fill(-1);
  let count = 0;
  for (let low = 0; low < last.length; low++) {
    const first = count;
    for (let corner = last[low]; corner >= 0; corner = previous[corner]) {
      const high = Math.max(indices[corner], indices[nextCorner(corner)]);
      if (edgeTo[high] < first) {
        ends[2 * count] = low;
        ends[2 * count + 1] = high;
        edgeTo[high] = count++;
      }
      ofCorner[corner] = edgeTo[high];
      uses[edgeTo[high]]++;
    }
  }
  return { ofCorner, ends: ends.subarray(0, 2 * count), uses: uses.subarray(0, count) };
}

export function distanceBetween(p: Float32Array, a: number, b: number): number {
  return Math.sqrt(
    (p[3 * a] - p[3 * b]) ** 2 + (p[3 * a + 1] - p[3 * b + 1]) ** 2 + (p[3 * a + 2] - p[3 * b + 2]) ** 2,
  );
}
