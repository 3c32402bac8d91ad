import { remember } from '../support/collections.js';
import type { TriangleMesh } from './triangle-mesh.js';
import { cross, norm, subtract, vectorAt } from './vector.js';
import { weldMesh } from './weld.js';

const NEIGHBOURS = Array.from({ length: 8 }, (_, at) => [at & 1, (at >> 1) & 1, at >> 2]);

/** Moves each vertex onto an earlier one within `tolerance`, if there is one that has not moved itself. */
function weldNear({ positions, indices }: TriangleMesh, tolerance: number): TriangleMesh {
  const cells = new Map<string, number[]>();
  const targets = Uint32Array.from({ length: positions.length / 3 }, (_, vertex) => {
    const point = vectorAt(positions, vertex);
    // Cells are two tolerances wide, so that eight of them hold all that is near.
    const cell = (shift: readonly number[]): string =>
      point.map((value, axis) => Math.floor(value / (2 * tolerance) + shift[axis] - 0.5)).join();
    const isNear = (other: number): boolean => norm(subtract(vectorAt(positions, other), point)) <= tolerance;
    const near = NEIGHBOURS.flatMap((shift) => cells.get(cell(shift)) ?? []).find(isNear);
    if (near === undefined) remember(cells, cell([0.5, 0.5, 0.5]), () => []).push(vertex);
    return near ?? vertex;
  });
  return { positions, indices: indices.map((vertex) => targets[vertex]) };
}

function withoutEmptyTriangles({ positions, indices }: TriangleMesh): TriangleMesh {
  const kept = new Uint32Array(indices.length);
  let count = 0;
  for (let at = 0; at < indices.length; at += 3) {
    const origin = vectorAt(positions, indices[at]);
    const first = subtract(vectorAt(positions, indices[at + 1]), origin);
    const second = subtract(vectorAt(positions, indices[at + 2]), origin);
    if (norm(cross(first, second)) <= 1e-7 * norm(first) * norm(second)) continue;
    kept.set(indices.subarray(at, at + 3), count);
    count += 3;
  }
  return weldMesh({ positions, indices: kept.subarray(0, count) });
}

/**
 * The surface with as few triangles as keep it within about `error` times its longest side.
 * Undefined if welding leaves no triangle with an area.
 */
export async function simplifyMesh(
  mesh: TriangleMesh,
  error: number,
  weldTolerance: number,
): Promise<TriangleMesh | undefined> {
  const welded = weldMesh(weldTolerance > 0 ? weldNear(mesh, weldTolerance) : mesh);
  const whole = withoutEmptyTriangles(welded);
  if (whole.indices.length === 0) return undefined;
  const { MeshoptSimplifier } = await import('meshoptimizer/simplifier');
  await MeshoptSimplifier.ready;
  const [indices] = MeshoptSimplifier.simplify(whole.indices, whole.positions, 3, 0, error);
  return indices.length > 0 ? weldMesh({ positions: whole.positions, indices }) : whole;
}
