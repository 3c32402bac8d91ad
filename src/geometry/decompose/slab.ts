// Cuts are judged by volume, so a flat mesh is given some while it is cut.
import { openEdges, reverseTriangle } from '../solid/edges.js';
import { dot, type Vec3 } from '../vector.js';
import { principalDirections } from './candidates.js';
import { areaNormal, joined, ON_PLANE, span, type Surface } from './plane.js';

const THICKNESS = 0.02;

export interface Slab {
  surface: Surface;
  /** Moves points back onto the plane of the mesh. */
  flatten: (points: Float64Array) => Float64Array;
}

/** The closed prism on a surface that is flat but for `rounding`. Undefined for any other. */
export function slabOf(flat: Surface, rounding: number): Slab | undefined {
  const { points } = flat;
  const width = (axis: Vec3): number => span(points, axis).reduce((low, high) => high - low);
  const up = principalDirections(flat).find((axis) => width(axis) < ON_PLANE + 2 * rounding);
  if (!up) return undefined;

  const top = flat.triangles.slice();
  const normal: Vec3 = [0, 0, 0];
  for (let at = 0; at < top.length; at += 3) {
    areaNormal(flat, at, normal);
    if (dot(normal, up) < 0) reverseTriangle(top, at / 3);
  }
  const count = points.length / 3;
  const bottom = top.map((point) => point + count).reverse();
  const outline = openEdges({ positions: new Float32Array(points), indices: top });
  const walls = Uint32Array.from(outline.flatMap(([a, b]) => [b, a, a + count, b, a + count, b + count]));
  const lowered = points.map((value, at) => value - THICKNESS * up[at % 3]);
  const level = span(points, up).reduce((low, high) => (low + high) / 2);
  const flatten = (raised: Float64Array): Float64Array =>
    raised.map((value, at) => {
      const first = at - (at % 3);
      return value - (dot(up, [raised[first], raised[first + 1], raised[first + 2]]) - level) * up[at % 3];
    });
  return { surface: { points: joined(points, lowered), triangles: joined(joined(top, bottom), walls) }, flatten };
}
