import { remember } from '../support/collections.js';
import { boundsOf } from './bounds.js';
import { add, cross, dot, norm, scale, subtract, vectorAt, type Vec3 } from './vector.js';

/** How far from a point's own cell elements are looked for, and then how many of all of them are tried. */
const RINGS = 2;
const LAST_RESORTS = 256;
const MOST_CELLS = 128;

/** The weights of the corners that give the point, or for a triangle the point's shadow on its plane. */
function weightsOf([origin, ...others]: readonly Vec3[], point: Vec3): number[] {
  const [a, b, c = cross(a, b)] = others.map((corner) => subtract(corner, origin));
  const offset = scale(subtract(point, origin), 1 / dot(cross(a, b), c));
  const weights = [cross(b, c), cross(c, a), cross(a, b)].slice(0, others.length).map((row) => dot(row, offset));
  return [weights.reduce((rest, weight) => rest - weight, 1), ...weights];
}

/** From the point to a place in the element that is near it. */
function gap(corners: readonly Vec3[], weights: readonly number[], point: Vec3): number {
  const total = weights.reduce((sum, weight) => sum + Math.max(weight, 0), 0);
  const away = corners.reduce(
    (sum, corner, at) => add(sum, scale(corner, Math.max(weights[at], 0) / total)),
    scale(point, -1),
  );
  return norm(away);
}

/**
 * For each point, `width` nodes and their weights: those of the element that holds it, or of one nearby, whose weights are
 * then extrapolated. Either way the point follows any affine motion of a solid exactly.
 */
export function embedPoints(
  points: Float32Array,
  nodes: Float32Array,
  elements: Uint32Array,
  width: 3 | 4,
): { nodes: Uint32Array; weights: Float64Array } {
  const count = elements.length / width;
  const cornersOf = (element: number): Vec3[] =>
    Array.from(elements.subarray(width * element, width * (element + 1)), (node) => vectorAt(nodes, node));
  const { min, max } = boundsOf(nodes);
  const cells = Math.min(Math.ceil(count ** (1 / (width - 1))), MOST_CELLS);
  const size = Math.max(...subtract(max, min)) / cells;
  const cellOf = (point: Vec3): number[] =>
    subtract(point, min).map((along) => Math.min(Math.max(Math.floor(along / size), 0), cells));
  const keysIn = (low: number[], high: number[]): number[] => {
    const keys: number[] = [];
    for (let x = low[0]; x <= high[0]; x++)
      for (let y = low[1]; y <= high[1]; y++)
        for (let z = low[2]; z <= high[2]; z++) keys.push((x * 256 + y) * 256 + z);
    return keys;
  };
  // Each element is filed under its corners' cells and its middle's, so that a large one costs no more than a small one.
  const filed = new Map<number, number[]>();
  for (let element = 0; element < count; element++) {
    const corners = cornersOf(element);
    const places = [...corners, scale(corners.reduce(add), 1 / width)].map(cellOf);
    for (const key of new Set(places.flatMap((cell) => keysIn(cell, cell))))
      remember(filed, key, () => []).push(element);
  }
  const spread = Array.from({ length: Math.min(count, LAST_RESORTS) }, (_, at) =>
    Math.floor(at * Math.max(count / LAST_RESORTS, 1)),
  );

  const found = {
    nodes: new Uint32Array((width * points.length) / 3),
    weights: new Float64Array((width * points.length) / 3),
  };
  for (let index = 0; index < points.length / 3; index++) {
    const point = vectorAt(points, index);
    const cell = cellOf(point);
    let least = Infinity;
    for (let ring = 0; ring <= RINGS + 1 && least > Math.max(ring - 0.75, 0) * size; ring++) {
      const keys = keysIn(
        cell.map((at) => at - ring),
        cell.map((at) => at + ring),
      );
      for (const element of ring > RINGS ? spread : new Set(keys.flatMap((key) => filed.get(key) ?? []))) {
        const corners = cornersOf(element);
        const weights = weightsOf(corners, point);
        const distance = gap(corners, weights, point);
        if (!(distance < least)) continue;
        least = distance;
        found.nodes.set(elements.subarray(width * element, width * (element + 1)), width * index);
        found.weights.set(weights, width * index);
        if (least < 1e-6 * size) break;
      }
    }
  }
  return found;
}
