// For one axis, the best box has a side along an edge of the outline seen down it (Freeman and Shapira, 1975).
import { rangeAlong, widthAlong } from '../bounds.js';
import type { Pose } from '../pose.js';
import { fromBasis } from '../rotation.js';
import { add, cross, dot, normalize, scale, vectorAt, type Vec3 } from '../vector.js';
import {
  basisAround,
  bestAxis,
  finePoints,
  likelyAxes,
  outlineOf,
  smallest,
  UNIT_AXES,
  type Basis,
} from './axis-search.js';

export interface Box {
  pose: Pose;
  size: Vec3;
  volume: number;
}

type Point = [u: number, v: number];

/** Andrew's monotone chain. */
function convexPolygon(points: Point[]): Point[] {
  const chain = (ordered: readonly Point[]): Point[] => {
    const kept: Point[] = [];
    for (const point of ordered) {
      while (kept.length > 1) {
        const a = kept[kept.length - 2];
        const b = kept[kept.length - 1];
        if ((b[0] - a[0]) * (point[1] - a[1]) > (b[1] - a[1]) * (point[0] - a[0])) break;
        kept.pop();
      }
      kept.push(point);
    }
    return kept.slice(0, -1);
  };
  points.sort((a, b) => a[0] - b[0] || a[1] - b[1]);
  return [...chain(points), ...chain(points.reverse())];
}

function turnAbout(corners: readonly Vec3[], axis: Vec3): { basis: Basis; area: number } {
  const [x, y] = basisAround(axis);
  const polygon = convexPolygon(corners.map((corner) => [dot(corner, x), dot(corner, y)]));
  const flat = new Float64Array(polygon.length * 3);
  polygon.forEach((point, at) => flat.set(point, at * 3));
  let best = { side: x, area: Infinity };
  polygon.forEach((from, at) => {
    const to = polygon[(at + 1) % polygon.length];
    const length = Math.hypot(to[0] - from[0], to[1] - from[1]);
    const u = (to[0] - from[0]) / length;
    const v = (to[1] - from[1]) / length;
    const area = widthAlong(flat, [u, v, 0]) * widthAlong(flat, [-v, u, 0]);
    if (area < best.area) best = { side: add(scale(x, u), scale(y, v)), area };
  });
  return { basis: [best.side, cross(axis, best.side), axis], area: best.area };
}

/** Tilts each axis in turn, and takes the others along. An outline misses the points that a round shape touches with. */
function adjust(points: ArrayLike<number>, start: Basis): Basis {
  let basis = start;
  for (let turn = 0; turn < 3; turn++) {
    const [x, , z] = basis;
    const tilted = (axis: Vec3): Basis => {
      const y = normalize(cross(axis, x));
      return [y, axis, cross(y, axis)];
    };
    basis = tilted(
      bestAxis([z], (axis) => tilted(axis).reduce((volume, side) => volume * widthAlong(points, side), 1)),
    );
  }
  return basis;
}

function boxAlong(points: Float64Array, basis: Basis, least: number): Box {
  const ranges = basis.map((axis) => rangeAlong(points, axis));
  const position = ranges.map(([low, high], at) => scale(basis[at], (low + high) / 2)).reduce(add);
  const size = ranges.map(([low, high]) => Math.max(high - low, least)) as Vec3;
  return { pose: { position, rotation: fromBasis(...basis) }, size, volume: size[0] * size[1] * size[2] };
}

/** A box around one or more points, of nearly the least volume, with no side under `minThickness`. */
export function enclosingBox(points: Float64Array, minThickness: number): Box {
  const outline = outlineOf(points);
  const { positions } = outline;
  const corners = Array.from({ length: positions.length / 3 }, (_, at) => vectorAt(positions, at));
  const volumeAbout = (axis: Vec3): number => turnAbout(corners, axis).area * widthAlong(positions, axis);
  const { basis } = turnAbout(corners, bestAxis(likelyAxes(outline), volumeAbout));
  return smallest(
    [UNIT_AXES, basis, adjust(finePoints(points), basis)].map((axes) => boxAlong(points, axes, minThickness)),
  );
}
