// How a polygon that is bent or concave is cut changes its mesh's mass, so these are the cuts that MuJoCo makes.
// They are decided in single precision, where a rectangle's diagonals tie.
import type { WorkMeter } from '../../geometry/ear-clipping.js';
import type { Growable } from '../../geometry/growable.js';
import { cross, subtract, type Vec3 } from '../../geometry/vector.js';

const single = Math.fround;
const SINGLE_EPSILON = 2 ** -23;
/** What trying an ear costs the meter, beside one for each corner left. */
const WORK_PER_TRY = 16;

type Point = [x: number, y: number];

function squaredDistance(positions: Float32Array, a: number, b: number): number {
  let sum = 0;
  for (let axis = 0; axis < 3; axis++) {
    const step = single(positions[a * 3 + axis] - positions[b * 3 + axis]);
    sum = single(sum + single(step * step));
  }
  return sum;
}

/** Drops the axis that the first real corner faces. */
function flatten(points: Vec3[]): Point[] {
  const normals = points.map((point, at) => {
    const next = points[(at + 1) % points.length];
    return cross(subtract(next, point), subtract(points[(at + 2) % points.length], next)).map(Math.abs);
  });
  const [x, y, z] = normals.find((normal) => Math.max(...normal) > SINGLE_EPSILON) ?? [1, 0, 0];
  const [u, v] = x > y && x > z ? [1, 2] : z > x && z > y ? [0, 1] : [0, 2];
  return points.map((point) => [point[u], point[v]]);
}

const wedge = (a: Point, b: Point): number => single(single(a[0] * b[1]) - single(a[1] * b[0]));
const edge = (from: Point, to: Point): Point => [single(to[0] - from[0]), single(to[1] - from[1])];

function isLeftOf(from: Point, to: Point, point: Point): boolean {
  if (from[1] > point[1] === to[1] > point[1]) return false;
  const [dx, dy] = edge(from, to);
  return point[0] < single(single(single(dx * single(point[1] - from[1])) / dy) + from[0]);
}

/** The even-odd rule. */
function contains(a: Point, b: Point, c: Point, point: Point): boolean {
  return (isLeftOf(a, c, point) !== isLeftOf(b, a, point)) !== isLeftOf(c, b, point);
}

function clipEars(points: Point[], meter?: WorkMeter): number[] {
  const left = points.map((_, corner) => corner);
  const ears: number[] = [];
  for (let at = 0, tries = left.length; left.length > 3 && tries > 0;) {
    at %= left.length;
    const ear = [0, 1, 2].map((step) => left[(at + step) % left.length]);
    const [a, b, c] = ear.map((corner) => points[corner]);
    const isReflex = single(wedge(edge(a, b), edge(b, c)) * wedge(a, b)) < 0;
    meter?.(WORK_PER_TRY + (isReflex ? 0 : left.length));
    if (isReflex || left.some((corner) => contains(a, b, c, points[corner]) && !ear.includes(corner))) {
      at++;
      tries--;
    } else {
      ears.push(...ear);
      left.splice((at + 1) % left.length, 1);
      tries = left.length + 1;
    }
  }
  return left.length === 3 ? [...ears, ...left] : ears;
}

const ALONG_FIRST_DIAGONAL = [0, 1, 2, 0, 2, 3];
const ALONG_SECOND_DIAGONAL = [0, 1, 3, 1, 2, 3];

/** Stands in for `triangulatePolygon`. A quad is cut along its shorter diagonal. */
export function triangulateAsMujoco(
  positions: Float32Array,
  corners: ArrayLike<number>,
  first: number,
  count: number,
  triangles: Growable<Uint32Array>,
  meter?: WorkMeter,
): void {
  let cut = [0, 1, 2];
  if (count === 4) {
    const firstDiagonal = squaredDistance(positions, corners[first], corners[first + 2]);
    const secondDiagonal = squaredDistance(positions, corners[first + 1], corners[first + 3]);
    cut = firstDiagonal < secondDiagonal ? ALONG_FIRST_DIAGONAL : ALONG_SECOND_DIAGONAL;
  } else if (count > 4) {
    meter?.(count * count);
    const starts = Array.from({ length: count }, (_, corner) => corners[first + corner] * 3);
    cut = clipEars(flatten(starts.map((at) => [positions[at], positions[at + 1], positions[at + 2]])), meter);
  }
  for (const corner of cut) triangles.push(first + corner);
}
