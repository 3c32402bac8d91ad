import { Partition } from '../solid/edges.js';
import { vectorAt, type Vec3 } from '../vector.js';
import { shapeAt, shapeOf, type DraftMesh } from './shape.js';
import { tetVolume, type TetMesh } from './tet-mesh.js';

const LEAST_SHAPE = shapeAt(8.5);

const keepTets = (elements: Uint32Array, keep: (tet: number) => boolean): Uint32Array => {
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

/**
 * The mesh in single precision and the source's coordinates, with only the nodes that are used.
 * A stretched lattice or rounding could leave a tetrahedron below the promised angle, and that one is left out.
 */
export function finish({ points, elements: e }: DraftMesh, restore: (point: Vec3) => Vec3): TetMesh {
  const rounded = new Float64Array(points.length);
  for (let node = 0; node < points.length / 3; node++) {
    rounded.set(restore(vectorAt(points, node)).map(Math.fround), 3 * node);
  }
  const kept = keepTets(e, (t) => shapeOf(rounded, e[4 * t], e[4 * t + 1], e[4 * t + 2], e[4 * t + 3]) > LEAST_SHAPE);
  const numbers = new Int32Array(points.length / 3).fill(-1);
  const used: number[] = [];
  const elements = kept.map((node) => (numbers[node] < 0 ? (numbers[node] = used.push(node) - 1) : numbers[node]));
  const nodes = new Float32Array(3 * used.length).map((_, at) => rounded[3 * used[Math.floor(at / 3)] + (at % 3)]);
  return { nodes, elements };
}
