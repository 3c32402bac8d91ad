import type { TriangleMesh } from '../triangle-mesh.js';
import { dot, normalize, subtract, vectorAt } from '../vector.js';
import { extended, Partition, type Edge } from './edges.js';

// Oblique, so that the vertices of a flat face rarely share a height.
const SWEEP = normalize([0.53, 0.67, 0.79]);

/** The vertices of open edges, sorted along one direction so that near ones are quick to find. */
class Rim {
  readonly vertices: number[];
  private readonly heights: Float64Array;

  constructor(positions: Float32Array, edges: readonly Edge[]) {
    this.vertices = [...new Set(edges.map(([from]) => from))];
    const heights = (this.heights = new Float64Array(positions.length / 3));
    for (const vertex of this.vertices) heights[vertex] = dot(vectorAt(positions, vertex), SWEEP);
    this.vertices.sort((a, b) => heights[a] - heights[b]);
  }

  /** Includes all that are within `reach` of the segment between two vertices. */
  around(first: number, second: number, reach: number): number[] {
    const ends = [this.heights[first], this.heights[second]];
    return this.vertices.slice(this.rank(Math.min(...ends) - reach), this.rank(Math.max(...ends) + reach));
  }

  private rank(height: number): number {
    let [low, high] = [0, this.vertices.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.heights[this.vertices[middle]] < height) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}

/** The squared distance of vertex `point` from the place `share` of the way between two others. */
function gapSquared(p: Float32Array, point: number, from: number, to: number, share: number): number {
  let sum = 0;
  for (let axis = 0; axis < 3; axis++) {
    const start = p[from * 3 + axis];
    sum += (p[point * 3 + axis] - start - share * (p[to * 3 + axis] - start)) ** 2;
  }
  return sum;
}

/** Makes one of the vertices of open edges that are within `reach` of each other. */
export function weldSeams({ positions, indices }: TriangleMesh, edges: readonly Edge[], reach: number): TriangleMesh {
  const rim = new Rim(positions, edges);
  const same = new Partition(positions.length / 3);
  for (const vertex of rim.vertices) {
    for (const other of rim.around(vertex, vertex, reach)) {
      if (other < vertex && gapSquared(positions, other, vertex, vertex, 0) <= reach * reach) same.join(vertex, other);
    }
  }
  return { positions, indices: indices.map((vertex) => same.find(vertex)) };
}

/** Adds triangles without area where a vertex lies in the middle of an open edge. */
export function fillTJunctions(mesh: TriangleMesh, edges: readonly Edge[], reach: number): TriangleMesh {
  const { positions: p } = mesh;
  const rim = new Rim(p, edges);
  const corners: number[] = [];
  for (const [from, to] of edges) {
    const [x, y, z] = vectorAt(p, from);
    const along = subtract(vectorAt(p, to), [x, y, z]);
    const lengthSquared = dot(along, along);
    const shareOf = (vertex: number): number =>
      ((p[vertex * 3] - x) * along[0] + (p[vertex * 3 + 1] - y) * along[1] + (p[vertex * 3 + 2] - z) * along[2]) /
      lengthSquared;
    const stops = rim.around(from, to, reach).filter((vertex) => {
      const share = shareOf(vertex);
      return share > 0 && share < 1 && vertex !== to && gapSquared(p, vertex, from, to, share) <= reach * reach;
    });
    stops.sort((a, b) => shareOf(a) - shareOf(b));
    stops.forEach((stop, index) => corners.push(from, stop, stops.at(index + 1) ?? to));
  }
  return extended(mesh, corners);
}
