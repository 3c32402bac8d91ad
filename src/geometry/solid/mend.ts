import { concatenateMeshes } from '../concatenate.js';
import { isClosed } from '../mesh-mass.js';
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

export function withReversed(given: Uint32Array, reversed: Uint8Array): Uint32Array {
  const indices = given.slice();
  for (let triangle = 0; triangle < reversed.length; triangle++)
    if (reversed[triangle]) reverseTriangle(indices, triangle);
  return indices;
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

  /** Winds faces alike, then tries ever wider seams, for as long as anything is open. */
  close(): void {
    if (isClosed(this.mesh)) return;
    this.keepWhatCloses(this.mesh);
    for (const reach of seamReaches(this.mesh)) {
      const edges = openEdges(this.wound());
      if (edges.length === 0) return;
      const welded = weldSeams(this.mesh, edges, reach);
      if (welded.indices.some((vertex, corner) => vertex !== this.mesh.indices[corner])) this.keepWhatCloses(welded);
    }
  }

  turnOutwards(): void {
    const wound = this.wound();
    const { solids, loose } = findSolids(wound);
    for (const { triangles } of findInsideOut(wound, solids, loose)) {
      for (const triangle of triangles) this.reversed[triangle] ^= 1;
    }
  }

  /** Takes over a trial weld, and the winding that follows from it, only for the surfaces that it closes. */
  private keepWhatCloses(welded: TriangleMesh): void {
    const { positions, indices } = this.mesh;
    const trial = windAlike(this.wound(welded));
    const targets = new Uint32Array(positions.length / 3).map((_, vertex) => vertex);
    for (const { triangles } of findSolids(trial).solids) {
      for (const triangle of triangles) {
        if (this.settled[triangle]) continue;
        const at = triangle * 3;
        for (let corner = at; corner < at + 3; corner++) targets[indices[corner]] = welded.indices[corner];
        this.reversed[triangle] = Number(trial.indices[at + 1] !== welded.indices[at + 1]);
        this.settled[triangle] = 1;
      }
    }
    indices.set(indices.map((vertex) => targets[vertex]));
  }

  private wound({ positions, indices } = this.mesh): TriangleMesh {
    return { positions, indices: withReversed(indices, this.reversed) };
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
