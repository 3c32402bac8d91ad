// Welzl's algorithm (1991) with Gärtner's pivoting (1999): it only ever recurses over five points.
import { add, cross, dot, norm, scale, subtract, vectorAt, type Vec3 } from '../vector.js';

export interface Sphere {
  centre: Vec3;
  radius: number;
}

interface Ball extends Sphere {
  support: Vec3[];
}

const SLACK = 1 + 1e-10;
const MOST_PIVOTS = 200;

/** The centre of the smallest sphere through the origin and up to three points. */
function circumcentre(edges: readonly Vec3[]): Vec3 {
  const [a, b, c] = edges;
  if (edges.length < 2) return edges.length === 0 ? [0, 0, 0] : scale(a, 0.5);
  const normal = cross(a, b);
  const third = edges.length === 2 ? normal : c;
  const sum = add(scale(cross(b, third), dot(a, a)), scale(cross(third, a), dot(b, b)));
  return scale(edges.length === 2 ? sum : add(sum, scale(normal, dot(c, c))), 0.5 / dot(normal, third));
}

function welzl(inner: readonly Vec3[], support: Vec3[]): Ball {
  const [origin, ...others] = support;
  const offset = circumcentre(others.map((point) => subtract(point, origin)));
  let ball: Ball = { centre: add(origin, offset), radius: norm(offset), support };
  if (support.length === 4) return ball;
  inner.forEach((point, at) => {
    if (norm(subtract(point, ball.centre)) <= ball.radius * SLACK) return;
    ball = welzl(inner.slice(0, at), [...support, point]);
  });
  return ball;
}

function farthestFrom(points: Float64Array, [x, y, z]: Vec3): Vec3 {
  let best = 0;
  let most = 0;
  for (let at = 0; at < points.length; at += 3) {
    const squared = (points[at] - x) ** 2 + (points[at + 1] - y) ** 2 + (points[at + 2] - z) ** 2;
    if (squared <= most) continue;
    most = squared;
    best = at;
  }
  return vectorAt(points, best / 3);
}

/** The smallest sphere around one or more points. */
export function enclosingSphere(points: Float64Array): Sphere {
  let ball = welzl([], [vectorAt(points, 0)]);
  let best: Sphere = { centre: ball.centre, radius: Infinity };
  for (let pivots = 0; pivots < MOST_PIVOTS; pivots++) {
    const pivot = farthestFrom(points, ball.centre);
    const reach = norm(subtract(pivot, ball.centre));
    if (reach < best.radius) best = { centre: ball.centre, radius: reach };
    if (reach <= ball.radius * SLACK) break;
    ball = welzl(ball.support, [pivot]);
    if (!Number.isFinite(ball.radius)) break;
  }
  return best;
}
