import { nextCorner } from '../solid/edges.js';
import { neighbours } from '../solid/winding.js';
import type { TriangleMesh } from '../triangle-mesh.js';

const MOST_PASSES = 64;

/** The edge runs from `a` to `b` in the triangle that has `c`, and back in the one that has `d`. */
export type FlipTest = (a: number, b: number, c: number, d: number) => boolean;

/** Turns edges to the other diagonal of their two triangles, in place, until none is wanted. */
export function flipEdges(mesh: TriangleMesh, isWanted: FlipTest): void {
  const { indices } = mesh;
  let stirred = new Uint8Array(indices.length / 3).fill(1);
  for (let pass = 0; pass < MOST_PASSES && stirred.includes(1); pass++) {
    const across = neighbours(mesh);
    const flipped = new Uint8Array(stirred.length);
    for (let corner = 0; corner < indices.length; corner++) {
      const other = across[corner];
      if (other < corner) continue;
      const first = Math.floor(corner / 3);
      const second = Math.floor(other / 3);
      if (flipped[first] || flipped[second] || !(stirred[first] || stirred[second])) continue;
      const a = indices[corner];
      const b = indices[nextCorner(corner)];
      const c = indices[nextCorner(nextCorner(corner))];
      const d = indices[nextCorner(nextCorner(other))];
      if (indices[other] !== b || c === d || !isWanted(a, b, c, d)) continue;
      indices[nextCorner(corner)] = d;
      indices[nextCorner(other)] = c;
      flipped[first] = flipped[second] = 1;
    }
    stirred = flipped;
  }
}
