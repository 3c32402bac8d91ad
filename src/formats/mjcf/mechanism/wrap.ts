import { invert, transformPoint, type Pose } from '../../../geometry/pose.js';
import { add, cross, dot, norm, normalize, scale, type Vec3 } from '../../../geometry/vector.js';

type Point = [x: number, y: number];

/** The two angles at which a tendon meets and leaves a circle, and the angle that it covers between them. */
type Arc = [from: number, to: number, sweep: number];

const CENTRE: Point = [0, 0];
const TURN = 2 * Math.PI;
const angleOf = ([x, y]: Point): number => Math.atan2(y, x);
const onCircle = (radius: number, angle: number): Point => [radius * Math.cos(angle), radius * Math.sin(angle)];
const distance = (a: Point, b: Point): number => Math.hypot(a[0] - b[0], a[1] - b[1]);
const turnOf = (a: Point, b: Point, c: Point): number => (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);

function nearestToCentre(a: Point, b: Point): Point {
  const [dx, dy] = [b[0] - a[0], b[1] - a[1]];
  const along = Math.min(Math.max(-(dx * a[0] + dy * a[1]) / (dx * dx + dy * dy), 0), 1);
  return [a[0] + along * dx, a[1] + along * dy];
}

/** Around the circle: the long way if `side` is behind the centre as seen from both ends, and else the short way. */
function around(a: Point, b: Point, radius: number, side?: Point): Arc | undefined {
  const short = turnOf(CENTRE, a, b) < 0 ? -1 : 1;
  const isBehind = side && short * turnOf(CENTRE, a, side) < 0 && short * turnOf(CENTRE, side, b) < 0;
  if (!isBehind && Math.hypot(...nearestToCentre(a, b)) > radius) return undefined;
  const sense = isBehind ? -short : short;
  const from = angleOf(a) + sense * Math.acos(radius / Math.hypot(...a));
  const to = angleOf(b) - sense * Math.acos(radius / Math.hypot(...b));
  return [from, to, (((sense * (to - from)) % TURN) + TURN) % TURN];
}

/** Through the circle as through a ring: by the point of its rim that makes the path shortest. */
function through(a: Point, b: Point, radius: number): Arc | undefined {
  if (Math.hypot(...nearestToCentre(a, b)) <= radius) return undefined;
  let from = angleOf(a);
  let to = from + Math.atan2(a[0] * b[1] - a[1] * b[0], a[0] * b[0] + a[1] * b[1]);
  const lean = (end: Point, angle: number): number =>
    Math.abs(turnOf(CENTRE, onCircle(1, angle), end)) / distance(end, onCircle(radius, angle));
  for (let step = 0; step < 50; step++) {
    const middle = (from + to) / 2;
    if (lean(a, middle) < lean(b, middle)) from = middle;
    else to = middle;
  }
  return [from, from, 0];
}

/** Two axes of the plane through the centre and both ends. */
function planeOf(start: Vec3, end: Vec3): [Vec3, Vec3] {
  const first = normalize(start);
  const largest = Math.max(...first.map(Math.abs));
  const aside = first.map((value): number => (Math.abs(value) === largest ? 0 : 1)) as Vec3;
  const normal = norm(cross(start, end)) > 1e-15 ? cross(start, end) : cross(first, aside);
  return [first, normalize(cross(normal, first))];
}

/** Where a tendon from `start` to `end` meets and leaves a sphere or an endless cylinder. Empty if it runs past. */
export function wrapPoints(
  { type, radius }: { type: 'sphere' | 'cylinder'; radius: number },
  pose: Pose,
  points: readonly [start: Vec3, end: Vec3, side?: Vec3],
): Vec3[] {
  const toLocal = invert(pose);
  const [start, end] = [transformPoint(toLocal, points[0]), transformPoint(toLocal, points[1])];
  const side = points[2] && transformPoint(toLocal, points[2]);
  // prettier-ignore
  const [u, v]: Vec3[] = type === 'sphere' ? planeOf(start, end) : [[1, 0, 0], [0, 1, 0]];
  const flatten = (point: Vec3): Point => [dot(point, u), dot(point, v)];
  const [a, b] = [flatten(start), flatten(end)];
  if (!(Math.min(Math.hypot(...a), Math.hypot(...b)) >= radius && distance(a, b) > 0)) return [];
  const arc = side && norm(side) < radius ? through(a, b, radius) : around(a, b, radius, side && flatten(side));
  if (!arc) return [];

  const touches = [onCircle(radius, arc[0]), onCircle(radius, arc[1])];
  const covered = [distance(a, touches[0]), distance(a, touches[0]) + radius * arc[2]];
  // On a cylinder the tendon climbs evenly.
  const slope = (end[2] - start[2]) / (covered[1] + distance(b, touches[1]));
  return touches.map(([x, y], index) => {
    const height = type === 'cylinder' ? start[2] + slope * covered[index] : 0;
    return transformPoint(pose, add(add(scale(u, x), scale(v, y)), [0, 0, height]));
  });
}
