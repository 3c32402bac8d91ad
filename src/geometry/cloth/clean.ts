import { boundsOf, diagonalOf } from '../bounds.js';
import { roundingWithin } from '../solid/close.js';
import { openEdges, Partition, type Edge } from '../solid/edges.js';
import { fillTJunctions, weldSeams } from '../solid/seams.js';
import { windAlike } from '../solid/winding.js';
import type { TriangleMesh } from '../triangle-mesh.js';
import { firstOfEach, sortEach } from '../tuples.js';
import { cross, norm, subtract, vectorAt } from '../vector.js';
import { weldMesh } from '../weld.js';
import { distanceBetween, edgeTable } from './edges.js';
import { flipEdges } from './flip.js';

/** Of the mesh's diagonal: points that are closer are one. */
const SEAM_WIDTH = 1e-6;

export interface CleanSheet {
  mesh: TriangleMesh;
  /** How many vertices were joined to a near one. */
  welded: number;
  /** How many triangles had no area, or lay on another. */
  dropped: number;
  reversed: number;
  /** How many triangles were cut at a vertex that lay on one of their edges. */
  split: number;
}

type TriangleTest = (a: number, b: number, c: number) => boolean;

function keepTriangles(
  { positions, indices }: TriangleMesh,
  isKept: (a: number, b: number, c: number, triangle: number) => boolean,
): TriangleMesh {
  const kept = new Uint32Array(indices.length);
  let count = 0;
  for (let at = 0; at < indices.length; at += 3) {
    if (!isKept(indices[at], indices[at + 1], indices[at + 2], at / 3)) continue;
    for (let corner = at; corner < at + 3; corner++) kept[count++] = indices[corner];
  }
  return { positions, indices: kept.subarray(0, count) };
}

/** A sheet that was exported with two sides has each triangle twice. */
function withoutRepeats(mesh: TriangleMesh): TriangleMesh {
  const firsts = firstOfEach(sortEach(mesh.indices, 3), 3);
  return keepTriangles(mesh, (a, b, c, triangle) => firsts[triangle] === triangle && a !== b && b !== c && c !== a);
}

function collapseShortEdges(mesh: TriangleMesh, reach: number): TriangleMesh {
  const { ends } = edgeTable(mesh);
  const same = new Partition(mesh.positions.length / 3);
  for (let at = 0; at < ends.length; at += 2) {
    if (distanceBetween(mesh.positions, ends[at], ends[at + 1]) <= reach) same.join(ends[at], ends[at + 1]);
  }
  return { positions: mesh.positions, indices: mesh.indices.map((vertex) => same.find(vertex)) };
}

/** Both ways, as the winding is not settled yet. */
function rimOf(mesh: TriangleMesh): Edge[] {
  const { ends, uses } = edgeTable(mesh);
  const rim: Edge[] = [];
  uses.forEach((count, edge) => {
    if (count === 1) rim.push([ends[2 * edge], ends[2 * edge + 1]], [ends[2 * edge + 1], ends[2 * edge]]);
  });
  return rim;
}

/** Dropping a flat triangle would leave a slit, so it first shares the area of the one across its long edge. */
function withoutFlatTriangles(mesh: TriangleMesh, reach: number): TriangleMesh & { flat: number } {
  const { positions } = mesh;
  const length = (a: number, b: number): number => distanceBetween(positions, a, b);
  const isFlat: TriangleTest = (a, b, c) => {
    const origin = vectorAt(positions, a);
    const normal = cross(subtract(vectorAt(positions, b), origin), subtract(vectorAt(positions, c), origin));
    return norm(normal) <= reach * Math.max(length(a, b), length(b, c), length(c, a));
  };
  const sound = keepTriangles(mesh, (a, b, c) => !isFlat(a, b, c));
  const flat = (mesh.indices.length - sound.indices.length) / 3;
  if (flat === 0) return { ...mesh, flat };
  const liesOn: TriangleTest = (a, b, c) => length(a, b) > Math.max(length(a, c), length(b, c)) && isFlat(a, b, c);
  const flipped = { positions, indices: mesh.indices.slice() };
  flipEdges(flipped, (a, b, c, d) => (liesOn(a, b, c) && !isFlat(a, b, d)) || (liesOn(a, b, d) && !isFlat(a, b, c)));
  return { ...keepTriangles(flipped, (a, b, c) => !isFlat(a, b, c)), flat };
}

/** A surface that a solver can take: sewn at seams and T-junctions, wound alike, and with an area in each triangle. */
export function cleanSheet({ positions, indices }: TriangleMesh): CleanSheet {
  const exact = weldMesh({ positions, indices });
  const bounds = boundsOf(exact.positions);
  const reach = SEAM_WIDTH * diagonalOf(bounds) + roundingWithin(bounds);
  const single = withoutRepeats(collapseShortEdges(exact, reach));
  const sewn = withoutRepeats(weldSeams(single, rimOf(single), reach));
  const sound = withoutFlatTriangles(sewn, reach);
  const wound = windAlike(sound);
  const joined = withoutFlatTriangles(fillTJunctions(wound, openEdges(wound), reach), reach);
  const mesh = weldMesh(windAlike(joined));

  return {
    mesh,
    welded: (exact.positions.length - mesh.positions.length) / 3,
    dropped: (indices.length - sewn.indices.length) / 3 + sound.flat,
    split: (joined.indices.length - wound.indices.length) / 3,
    reversed: wound.indices.filter((vertex, corner) => vertex !== sound.indices[corner]).length / 2,
  };
}
