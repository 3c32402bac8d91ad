// Inside and outside for any triangles, by a vote among six rays (Nooruddin and Turk, Simplification and Repair of
// Polygonal Models Using Volumetric Techniques, 2003). A ray adds up signed crossings, so that overlapping and
// inside-out pieces count as solid.
import { Columns } from '../solid/columns.js';
import type { Vec3 } from '../vector.js';
import { areaNormal, type Surface } from './plane.js';
import type { RoughHull } from './rough-hull.js';

export type Solid = (point: Vec3) => boolean;

const SAMPLES = 1024;
/** Steps of an evenly spread sequence in the unit cube: the powers of 1/g, where g⁴ = g + 1. */
const STRIDES: Vec3 = [0.8191725133961645, 0.6710436067037893, 0.5497004779019703];

/** Counts how many of the two rays from a point along an axis say that it is inside. */
function rayCaster({ points: p, triangles }: Surface, axis: number): (point: Vec3) => number {
  const [u, v] = [(axis + 1) % 3, (axis + 2) % 3];
  const columns = new Columns(p, triangles, axis);
  const { starts, listed } = columns;

  return (point) => {
    // The shift keeps rays off the edges of a symmetric mesh.
    const x = point[u] + 1e-9 * STRIDES[0];
    const y = point[v] + 1e-9 * STRIDES[1];
    const index = columns.at(x, y);
    let ahead = 0;
    let behind = 0;
    for (let entry = starts[index]; entry < starts[index + 1]; entry++) {
      const a = triangles[listed[entry]] * 3;
      const b = triangles[listed[entry] + 1] * 3;
      const c = triangles[listed[entry] + 2] * 3;
      const wa = (p[b + u] - x) * (p[c + v] - y) - (p[b + v] - y) * (p[c + u] - x);
      const wb = (p[c + u] - x) * (p[a + v] - y) - (p[c + v] - y) * (p[a + u] - x);
      if (wa * wb <= 0) continue;
      const wc = (p[a + u] - x) * (p[b + v] - y) - (p[a + v] - y) * (p[b + u] - x);
      if (wa * wc <= 0) continue;
      const hit = (wa * p[a + axis] + wb * p[b + axis] + wc * p[c + axis]) / (wa + wb + wc);
      if (hit > point[axis]) ahead += Math.sign(wa);
      else behind += Math.sign(wa);
    }
    return Number(ahead !== 0) + Number(behind !== 0);
  };
}

/** The share of a hull that is solid, from points spread evenly over the tetrahedra about its first vertex. */
export function solidShare(hull: RoughHull, solid: Solid): number {
  const { points: p, triangles } = hull;
  const normal: Vec3 = [0, 0, 0];
  const point: Vec3 = [0, 0, 0];
  let [taken, inside, volume] = [0, 0, 0];
  for (let at = 0; at < triangles.length; at += 3) {
    const [a, b, c] = [triangles[at] * 3, triangles[at + 1] * 3, triangles[at + 2] * 3];
    areaNormal(hull, at, normal);
    volume += (normal[0] * (p[a] - p[0]) + normal[1] * (p[a + 1] - p[1]) + normal[2] * (p[a + 2] - p[2])) / 6;
    for (; taken + 0.5 < SAMPLES * Math.min(1, volume / hull.volume); taken++) {
      const r = Math.cbrt((0.5 + taken * STRIDES[0]) % 1);
      const s = Math.sqrt((0.5 + taken * STRIDES[1]) % 1);
      const t = (0.5 + taken * STRIDES[2]) % 1;
      for (let k = 0; k < 3; k++) {
        point[k] = (1 - r) * p[k] + r * ((1 - s) * p[a + k] + s * ((1 - t) * p[b + k] + t * p[c + k]));
      }
      if (solid(point)) inside++;
    }
  }
  return taken === 0 ? 1 : inside / taken;
}

export function solidOf(surface: Surface, hull: RoughHull): Solid {
  const [x, y, z] = [0, 1, 2].map((axis) => rayCaster(surface, axis));
  const byAll: Solid = (point) => x(point) === 2 && y(point) === 2 && z(point) === 2;
  const byMost: Solid = (point) => {
    const votes = x(point) + y(point);
    return votes === 4 || (votes >= 2 && votes + z(point) >= 4);
  };
  // A majority mends small holes, but would fill a cup that is a single sheet. There few points get every vote.
  return solidShare(hull, byAll) > 0.7 * solidShare(hull, byMost) ? byMost : byAll;
}
