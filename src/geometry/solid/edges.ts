import type { TriangleMesh } from '../triangle-mesh.js';

export type Edge = [from: number, to: number];

export const nextCorner = (corner: number): number => (corner % 3 === 2 ? corner - 2 : corner + 1);

/** The edges that no edge in the other direction answers, sorted. They form closed loops. */
export function openEdges({ positions, indices }: TriangleMesh): Edge[] {
  const count = positions.length / 3;
  const forward = new Float64Array(indices.length);
  const backward = new Float64Array(indices.length);
  for (let at = 0; at < indices.length; at++) {
    forward[at] = indices[at] * count + indices[nextCorner(at)];
    backward[at] = indices[nextCorner(at)] * count + indices[at];
  }
  forward.sort();
  backward.sort();
  const edges: Edge[] = [];
  let answer = 0;
  for (const edge of forward) {
    while (backward[answer] < edge) answer++;
    if (backward[answer] === edge) answer++;
    else edges.push([Math.floor(edge / count), edge % count]);
  }
  return edges;
}

/** Disjoint sets of the numbers below `count`. */
export class Partition {
  private readonly parents: Uint32Array;

  constructor(count: number) {
    this.parents = new Uint32Array(count).map((_, index) => index);
  }

  /** The least member of the set. */
  find(member: number): number {
    const { parents } = this;
    let at = member;
    for (; parents[at] !== at; at = parents[at]) parents[at] = parents[parents[at]];
    return at;
  }

  join(first: number, second: number): void {
    const [a, b] = [this.find(first), this.find(second)];
    this.parents[Math.max(a, b)] = Math.min(a, b);
  }
}

/** The mesh with more triangles, and perhaps more points. */
export function extended(mesh: TriangleMesh, corners: readonly number[], points: readonly number[] = []): TriangleMesh {
  const positions = new Float32Array(mesh.positions.length + points.length);
  const indices = new Uint32Array(mesh.indices.length + corners.length);
  positions.set(mesh.positions);
  positions.set(points, mesh.positions.length);
  indices.set(mesh.indices);
  indices.set(corners, mesh.indices.length);
  return { positions, indices };
}

export function reverseTriangle(indices: Uint32Array, triangle: number): void {
  indices.subarray(triangle * 3 + 1, triangle * 3 + 3).reverse();
}
