// Finds where two solids of any shape overlap, by sending a grid of parallel lines through both.
import { Triangle } from 'three/src/math/Triangle.js';
import { Vector3 } from 'three/src/math/Vector3.js';
import { remember } from '../../support/collections.js';
import { boundsOf, type Bounds } from '../bounds.js';
import type { TriangleMesh } from '../triangle-mesh.js';
import type { Vec3 } from '../vector.js';

export interface Solid extends TriangleMesh {
  /** An open surface that faces +Z, with solid ground below it. */
  isGround?: boolean;
}

type Span = [from: number, to: number];
type Crossing = [at: number, turn: number];

const LINES = 32;
const CANDIDATES = 8;
// Off the middle of each cell, so that lines seldom meet the edges of a regular mesh.
const SHIFTS = [0.4871, 0.5213];

class Grid {
  readonly across: number[];

  constructor(
    readonly box: Bounds,
    readonly axis: number,
  ) {
    this.across = [(axis + 1) % 3, (axis + 2) % 3];
  }

  /** In units in which the lines are at whole numbers. */
  coordinate(positions: Float32Array, vertex: number, side: number): number {
    const axis = this.across[side];
    const { min, max } = this.box;
    return (LINES * (positions[vertex * 3 + axis] - min[axis])) / (max[axis] - min[axis]) - SHIFTS[side];
  }

  pointAt(line: number, along: number): Vec3 {
    const { min, max } = this.box;
    const point: Vec3 = [along, along, along];
    [line % LINES, Math.floor(line / LINES)].forEach((index, side) => {
      const axis = this.across[side];
      point[axis] = min[axis] + ((index + SHIFTS[side]) * (max[axis] - min[axis])) / LINES;
    });
    return point;
  }
}

function crossingsOf({ positions, indices }: Solid, grid: Grid): Map<number, Crossing[]> {
  const [us, vs] = [0, 1].map((side) =>
    new Float64Array(positions.length / 3).map((_, vertex) => grid.coordinate(positions, vertex, side)),
  );
  const crossings = new Map<number, Crossing[]>();
  for (let at = 0; at < indices.length; at += 3) {
    const [a, b, c] = [indices[at], indices[at + 1], indices[at + 2]];
    const area = (us[b] - us[a]) * (vs[c] - vs[a]) - (vs[b] - vs[a]) * (us[c] - us[a]);
    const lastU = Math.min(Math.max(us[a], us[b], us[c]), LINES - 1);
    const lastV = Math.min(Math.max(vs[a], vs[b], vs[c]), LINES - 1);
    for (let u = Math.max(Math.ceil(Math.min(us[a], us[b], us[c])), 0); u <= lastU; u++) {
      for (let v = Math.max(Math.ceil(Math.min(vs[a], vs[b], vs[c])), 0); v <= lastV; v++) {
        const ofA = ((us[b] - u) * (vs[c] - v) - (vs[b] - v) * (us[c] - u)) / area;
        const ofB = ((us[c] - u) * (vs[a] - v) - (vs[c] - v) * (us[a] - u)) / area;
        if (!(ofA >= 0 && ofB >= 0 && ofA + ofB <= 1)) continue;
        const [atA, atB, atC] = [a, b, c].map((vertex) => positions[vertex * 3 + grid.axis]);
        const along = ofA * atA + ofB * atB + (1 - ofA - ofB) * atC;
        remember(crossings, v * LINES + u, () => []).push([along, Math.sign(area)]);
      }
    }
  }
  return crossings;
}

/** Where a line is inside. One that leaves through a hole has no inside. */
function spansOf(crossings: Crossing[], { isGround }: Solid): Span[] {
  crossings.sort(([a], [b]) => a - b);
  if (isGround) return [[-Infinity, crossings[0][0]]];
  const spans: Span[] = [];
  let [winding, from] = [0, 0];
  for (const [at, turn] of crossings) {
    if (winding === 0) from = at;
    winding += turn;
    if (winding === 0) spans.push([from, at]);
  }
  return winding === 0 ? spans : [];
}

/** The middles of the longest stretches that are inside both. */
function sharedPoints(first: Solid, second: Solid, grid: Grid): Vec3[] {
  const others = crossingsOf(second, grid);
  const shared = [...crossingsOf(first, grid)].flatMap(([line, own]) => {
    const crossings = others.get(line);
    const spans = crossings ? spansOf(crossings, second) : [];
    return spansOf(own, first).flatMap((a) =>
      spans.map((b) => ({ line, from: Math.max(a[0], b[0]), to: Math.min(a[1], b[1]) })),
    );
  });
  // Of equally long ones, those near the middle of the grid are likely to be deepest.
  const centrality = (index: number): number => Math.min(index + 1, LINES - index);
  const score = ({ line, from, to }: (typeof shared)[number]): number =>
    (to - from) * (1 + Math.min(centrality(line % LINES), centrality(Math.floor(line / LINES))) / LINES);
  return shared
    .filter(({ from, to }) => from < to && Number.isFinite(from))
    .sort((a, b) => score(b) - score(a))
    .slice(0, CANDIDATES)
    .map(({ line, from, to }) => grid.pointAt(line, (from + to) / 2));
}

function distanceToSurface({ positions, indices }: Solid, point: Vec3): number {
  const [triangle, from, nearest] = [new Triangle(), new Vector3(...point), new Vector3()];
  let least = Infinity;
  for (let at = 0; at < indices.length; at += 3) {
    triangle.a.fromArray(positions, indices[at] * 3);
    triangle.b.fromArray(positions, indices[at + 1] * 3);
    triangle.c.fromArray(positions, indices[at + 2] * 3);
    const squared = triangle.closestPointToPoint(from, nearest).distanceToSquared(from);
    if (squared < least) least = squared;
  }
  return Math.sqrt(least);
}

/**
 * How far two solids overlap at least: a point that lies a deep in one and b in the other has a ball around it in
 * each, and no move shorter than a + b parts those.
 */
export function solidDepth(first: Solid, second: Solid): number {
  const [a, b] = [first, second].map(({ positions }) => boundsOf(positions));
  const box = {
    min: a.min.map((low, axis) => Math.max(low, b.min[axis])) as Vec3,
    max: a.max.map((high, axis) => Math.min(high, b.max[axis])) as Vec3,
  };
  const axes = first.isGround || second.isGround ? [2] : [0, 1, 2];
  const points = axes
    .map((axis) => new Grid(box, axis))
    .filter(({ across }) => across.every((axis) => box.min[axis] < box.max[axis]))
    .flatMap((grid) => sharedPoints(first, second, grid));
  return Math.max(0, ...points.map((point) => distanceToSurface(first, point) + distanceToSurface(second, point)));
}
