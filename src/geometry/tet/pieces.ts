// How a mesh of tetrahedra hangs together.
import { nextCorner, Partition } from '../solid/edges.js';
import { neighbours } from '../solid/winding.js';
import type { DraftMesh } from './shape.js';
import { boundaryFaces, tetVolume, type TetMesh } from './tet-mesh.js';

export const keepTets = (elements: Uint32Array, keep: (tet: number) => boolean): Uint32Array => {
  const kept = new Uint8Array(elements.length / 4).map((_, tet) => Number(keep(tet)));
  return elements.filter((_, at) => kept[at >> 2]);
};

/** The volume of each group of connected tetrahedra, and the group of each. */
export function piecesOf(mesh: TetMesh): { volumes: Map<number, number>; pieceOf: (tet: number) => number } {
  const { nodes, elements } = mesh;
  const connected = new Partition(nodes.length / 3);
  for (let at = 0; at < elements.length; at++) if (at & 3) connected.join(elements[at], elements[at - 1]);
  const pieceOf = (tet: number): number => connected.find(elements[4 * tet]);
  const volumes = new Map<number, number>();
  for (let tet = 0; tet < elements.length / 4; tet++) {
    const piece = pieceOf(tet);
    volumes.set(piece, (volumes.get(piece) ?? 0) + tetVolume(mesh, tet));
  }
  return { volumes, pieceOf };
}

/** Drops the specks that a lattice leaves of a wall too thin for it. */
export function withoutCrumbs({ points, elements }: DraftMesh, leastVolume: number): DraftMesh {
  const { volumes, pieceOf } = piecesOf({ nodes: new Float32Array(points), elements });
  if (volumes.size === 1) return { points, elements };
  return { points, elements: keepTets(elements, (tet) => (volumes.get(pieceOf(tet)) ?? 0) >= leastVolume) };
}

/** Whether the surface touches itself, along an edge or at a node. */
export function isPinched({ points, elements }: DraftMesh): boolean {
  const nodes = new Float32Array(points);
  const indices = boundaryFaces({ nodes, elements });
  const across = neighbours({ positions: nodes, indices });
  if (across.includes(-1)) return true;
  // Going round a node from face to face must pass all of its faces.
  const passed = new Uint8Array(indices.length);
  const rounded = new Uint8Array(nodes.length / 3);
  for (let start = 0; start < indices.length; start++) {
    if (passed[start]) continue;
    if (rounded[indices[start]]++) return true;
    for (let corner = start; !passed[corner]; corner = nextCorner(across[corner])) passed[corner] = 1;
  }
  return false;
}
