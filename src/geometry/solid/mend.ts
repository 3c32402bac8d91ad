import { concatenateMeshes } from '../concatenate.js';
import type { TriangleMesh } from '../triangle-mesh.js';
import { weldValues } from '../weld.js';
import { seamReaches } from './close.js';
import { openEdges, reverseTriangle } from './edges.js';
import { weldSeams } from './seams.js';
import { findInsideOut, findSolids } from './shells.js';
import { windAlike } from './winding.js';

/** What is to change in one mesh. Its triangles keep their order. */
export interface MeshMend {
  /** 1 for each triangle that turns over. */
  reversed: Uint8Array;
  /** The mesh's own, but for those that moved to close a seam. */
  positions: Float32Array;
}

class Mender {
  /** With the seams that have been closed, and wound as given. */
  readonly mesh: TriangleMesh;
  readonly reversed: Uint8Array;
  /** 1 for each triangle of a closed surface, which no wider seam may disturb. */
  private readonly settled: Uint8Array;

  constructor({ positions, indices }: TriangleMesh) {
    this.mesh = { positions, indices: indices.slice() };
    this.reversed = new Uint8Array(indices.length / 3);
    this.settled = new Uint8Array(indices.length / 3);
  }

  /** Keeps a trial weld and winding only for the surfaces that it closes. */
  close(reach?: number): void {
    const wound = this.wound();
    const edges = openEdges(wound);
    if (edges.length === 0) return;
    const welded = reach === undefined ? this.mesh : weldSeams(this.mesh, edges, reach);
    const trial = windAlike(this.wound(welded));
    for (const { triangles } of findSolids(trial).solids) {
      for (const triangle of triangles) {
        if (this.settled[triangle]) continue;
        const at = triangle * 3;
        this.mesh.indices.set(welded.indices.subarray(at, at + 3), at);
        this.reversed[triangle] = Number(trial.indices[at + 1] !== welded.indices[at + 1]);
        this.settled[triangle] = 1;
      }
    }
  }

  turnOutwards(): void {
    const wound = this.wound();
    const { solids, loose } = findSolids(wound);
    for (const { triangles } of findInsideOut(wound, solids, loose)) {
      for (const triangle of triangles) this.reversed[triangle] ^= 1;
    }
  }

  private wound({ positions, indices: given } = this.mesh): TriangleMesh {
    const indices = given.slice();
    this.reversed.forEach((isReversed, triangle) => {
      if (isReversed) reverseTriangle(indices, triangle);
    });
    return { positions, indices };
  }
}

/**
 * Finds how to make closed, evenly wound solids of meshes in one frame, which may each be part of a surface.
 * A surface that stays open has no inside to go by, and does not change.
 */
export function planMends(meshes: readonly TriangleMesh[], facesOutwards: boolean): MeshMend[] {
  const whole = concatenateMeshes(
    meshes.map((mesh) => {
      const { values: positions, indices } = weldValues(mesh.positions, 3, mesh.indices);
      return { positions, indices };
    }),
  );
  const mender = new Mender(whole);
  mender.close();
  for (const reach of seamReaches(whole)) mender.close(reach);
  if (facesOutwards) mender.turnOutwards();

  let end = 0;
  return meshes.map(({ positions: given, indices }) => {
    const start = end;
    end += indices.length;
    const positions = given.slice();
    indices.forEach((vertex, corner) => {
      const target = mender.mesh.indices[start + corner];
      if (target !== whole.indices[start + corner]) {
        positions.set(whole.positions.subarray(target * 3, target * 3 + 3), vertex * 3);
      }
    });
    return { positions, reversed: mender.reversed.subarray(start / 3, end / 3) };
  });
}
