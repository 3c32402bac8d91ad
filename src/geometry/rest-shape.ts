// What a finite element solver needs to know of a mesh at rest.
import { edgeTable } from './cloth/edges.js';
import { nextCorner } from './solid/edges.js';
import { cross, dot, norm, normalize, scale, subtract, vectorAt, type Vec3 } from './vector.js';

/**
 * For each triangle or tetrahedron, its area or signed volume, and row by row the inverse of the matrix whose columns are
 * the edges from its first node. A triangle's are in a frame of its plane, with X along the first edge.
 */
export function restPoses(
  nodes: Float32Array,
  elements: Uint32Array,
  width: 3 | 4,
): { poses: Float32Array; sizes: Float32Array } {
  const sizes = new Float32Array(elements.length / width);
  const poses = new Float32Array(sizes.length * (width - 1) ** 2);
  for (let element = 0; element < sizes.length; element++) {
    const origin = vectorAt(nodes, elements[width * element]);
    const edge = (corner: number): Vec3 => subtract(vectorAt(nodes, elements[width * element + corner]), origin);
    const [a, b] = [edge(1), edge(2)];
    const normal = cross(a, b);
    if (width === 3) {
      const [length, doubled] = [norm(a), norm(normal)];
      sizes[element] = doubled / 2;
      poses.set([1 / length, -dot(a, b) / (length * doubled), 0, length / doubled], 4 * element);
      continue;
    }
    const c = edge(3);
    const determinant = dot(normal, c);
    sizes[element] = determinant / 6;
    poses.set(scale(cross(b, c), 1 / determinant), 9 * element);
    poses.set(scale(cross(c, a), 1 / determinant), 9 * element + 3);
    poses.set(scale(normal, 1 / determinant), 9 * element + 6);
  }
  return { poses, sizes };
}

export interface BendingEdges {
  /** Four per edge: across from it in its first triangle, in its second or −1, then its ends as the first runs. */
  nodes: Int32Array;
  /** Between the triangles' normals, about the edge. Zero where they are flat, and on a border. */
  angles: Float32Array;
  lengths: Float32Array;
}

/** In the order of their first use. A third triangle on an edge does not bend about it. */
export function bendingEdges(positions: Float32Array, indices: Uint32Array): BendingEdges {
  const { ofCorner, uses } = edgeTable({ positions, indices });
  const rows = new Int32Array(uses.length).fill(-1);
  const nodes = new Int32Array(4 * uses.length).fill(-1);
  let count = 0;
  ofCorner.forEach((edge, corner) => {
    const next = nextCorner(corner);
    const across = indices[nextCorner(next)];
    if (rows[edge] < 0) nodes.set([across, -1, indices[corner], indices[next]], 4 * (rows[edge] = count++));
    else if (nodes[4 * rows[edge] + 1] < 0) nodes[4 * rows[edge] + 1] = across;
  });
  const [angles, lengths] = [new Float32Array(count), new Float32Array(count)];
  for (let edge = 0; edge < count; edge++) {
    const from = (corner: number): Vec3 =>
      subtract(vectorAt(positions, nodes[4 * edge + corner]), vectorAt(positions, nodes[4 * edge + 2]));
    const along = from(3);
    lengths[edge] = norm(along);
    if (nodes[4 * edge + 1] < 0) continue;
    const [first, second] = [cross(along, from(0)), cross(from(1), along)];
    angles[edge] = Math.atan2(dot(cross(first, second), normalize(along)), dot(first, second));
  }
  return { nodes, angles, lengths };
}
