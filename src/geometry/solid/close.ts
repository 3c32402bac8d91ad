import { groupBy } from '../../support/collections.js';
import { boundsOf, type Bounds } from '../bounds.js';
import type { TriangleMesh } from '../triangle-mesh.js';
import { add, norm, scale, subtract, vectorAt } from '../vector.js';
import { extended, openEdges, Partition, type Edge } from './edges.js';
import { fillTJunctions, weldSeams } from './seams.js';
import { windAlike, windSolidsAlike } from './winding.js';

// How wide a seam may be, by the mesh's diagonal. The narrow one goes first, as it disturbs fine detail less.
const SEAM_WIDTHS = [1e-6, 1e-4];
export const SINGLE_PRECISION = 2 ** -22;

export interface ClosedMesh {
  /** Without normals, UVs or colours. */
  mesh: TriangleMesh;
  holes: number;
  /** How many triangles, at the end of the mesh, cover the holes. */
  capTriangles: number;
}

const runsTwice = (edges: readonly Edge[]): boolean =>
  edges.some(([from, to], at) => at > 0 && edges[at - 1][0] === from && edges[at - 1][1] === to);

/** How far single precision may have moved a point within these bounds. */
export const roundingWithin = ({ min, max }: Bounds): number => SINGLE_PRECISION * Math.max(norm(min), norm(max));

/** The distances within which vertices are taken for one, narrowest first. */
export function seamReaches({ positions }: TriangleMesh): number[] {
  const bounds = boundsOf(positions);
  return SEAM_WIDTHS.map((width) => width * norm(subtract(bounds.max, bounds.min)) + roundingWithin(bounds));
}

/** Repairs what changes no shape: seams, T-junctions and reversed faces. Returns the edges that are still open. */
function stitch(source: TriangleMesh): { mesh: TriangleMesh; edges: Edge[] } {
  let [mesh, edges] = [source, openEdges(source)];
  const repair = (step: () => TriangleMesh): void => {
    if (edges.length === 0) return;
    mesh = step();
    edges = openEdges(mesh);
  };
  for (const reach of seamReaches(source)) {
    repair(() => weldSeams(mesh, edges, reach));
    repair(() => fillTJunctions(mesh, edges, reach));
    if (runsTwice(edges)) repair(() => windAlike(mesh));
  }
  return { mesh, edges };
}

/** A mesh that encloses a volume: its seams are stitched, and each hole gets a fan of triangles about its middle. */
export function closeMesh({ positions, indices }: TriangleMesh): ClosedMesh {
  const { mesh, edges } = stitch({ positions, indices });
  const connected = new Partition(positions.length / 3);
  for (const [from, to] of edges) connected.join(from, to);
  const rims = [...groupBy(edges, ([from]) => connected.find(from)).values()];
  const middles = rims.flatMap((rim) =>
    scale(rim.map(([from]) => vectorAt(positions, from)).reduce(add), 1 / rim.length),
  );
  const caps = rims.flatMap((rim, index) => rim.flatMap(([from, to]) => [to, from, positions.length / 3 + index]));
  return { mesh: windSolidsAlike(extended(mesh, caps, middles)), holes: rims.length, capTriangles: edges.length };
}
