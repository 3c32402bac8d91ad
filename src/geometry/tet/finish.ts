import { vectorAt, type Vec3 } from '../vector.js';
import { keepTets } from './pieces.js';
import { shapeAt, shapeOf, type DraftMesh } from './shape.js';
import type { TetMesh } from './tet-mesh.js';

const LEAST_SHAPE = shapeAt(8.5);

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
