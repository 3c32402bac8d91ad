import { embedPoints } from '../geometry/embed.js';
import type { SoftBody } from './deformable.js';
import type { Mesh } from './mesh.js';
import { nodesPerElement, surfaceTriangles } from './soft-geometry.js';

/** What is drawn of a soft body, with each vertex as a weighted sum of `width` nodes. */
export interface Skin {
  /** At rest, and without normals, which would not follow. */
  mesh: Mesh;
  width: number;
  nodes: Uint32Array;
  weights: Float64Array;
}

export function skinOf(soft: SoftBody): Skin {
  const { name, nodes, elements, visual } = soft;
  if (visual) {
    const width = nodesPerElement(soft);
    return { mesh: { ...visual, normals: undefined }, width, ...embedPoints(visual.positions, nodes, elements, width) };
  }
  const own = new Uint32Array(nodes.length / 3).map((_, node) => node);
  const mesh = { name, positions: nodes, indices: surfaceTriangles(soft), parts: [] };
  return { mesh, width: 1, nodes: own, weights: new Float64Array(own.length).fill(1) };
}

/** The skin's vertices, with the nodes at `places`. */
export function deform({ width, nodes, weights }: Omit<Skin, 'mesh'>, places: ArrayLike<number>): Float32Array {
  const positions = new Float32Array((3 * nodes.length) / width);
  for (let vertex = 0; 3 * vertex < positions.length; vertex++) {
    for (let axis = 0; axis < 3; axis++) {
      let sum = 0;
      for (let at = width * vertex; at < width * (vertex + 1); at++) sum += weights[at] * places[3 * nodes[at] + axis];
      positions[3 * vertex + axis] = sum;
    }
  }
  return positions;
}
