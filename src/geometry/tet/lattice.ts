import type { Bounds } from '../bounds.js';
import type { Vec3 } from '../vector.js';

// Cells beyond the bounds on each side, so that every point near the solid has all its neighbours.
const MARGIN = 2;
const LEAST_STRETCH = 0.7;

/** A body-centred cubic lattice. Point `2i` is the lowest corner of cell `i`, and point `2i + 1` its centre. */
export class Lattice {
  readonly size: number;
  /** What to add to a point for the next of its kind along each axis. Those edges are the long ones. */
  readonly strides: Vec3;
  /** What to add to a corner, and to a centre, for each of its 14 neighbours. The six along long edges are first. */
  readonly neighbours: [number[], number[]];
  private readonly counts: number[];
  private readonly steps: number[];
  private readonly origin: Vec3;

  /** The cells are stretched a little, so that the bounds are planes of the lattice and a box is filled exactly. */
  constructor({ min, max }: Bounds, cell: number, leastStretch = LEAST_STRETCH) {
    const extents = max.map((high, axis) => high - min[axis]);
    this.origin = min;
    this.steps = extents.map((extent) =>
      extent < leastStretch * cell ? cell : extent / Math.max(1, Math.floor(extent / cell + LEAST_STRETCH)),
    );
    this.counts = extents.map((extent, axis) => Math.round(extent / this.steps[axis]) + 2 * MARGIN + 1);
    const [x, y, z] = (this.strides = [2, 2 * this.counts[0], 2 * this.counts[0] * this.counts[1]]);
    this.size = z * this.counts[2];
    const long = [x, y, z, -x, -y, -z];
    const short = [0, x, y, x + y, z, x + z, y + z, x + y + z];
    this.neighbours = [
      [...long, ...short.map((offset) => 1 - offset)],
      [...long, ...short.map((offset) => offset - 1)],
    ];
  }

  coordinate(point: number, axis: number): number {
    const index = ((point / this.strides[axis]) | 0) % this.counts[axis];
    return this.origin[axis] + (index - MARGIN + (point & 1) / 2) * this.steps[axis];
  }

  /** Writes a point's x, y and z to `out` from `at`. */
  place(point: number, out: Float64Array, at: number): void {
    for (let axis = 0; axis < 3; axis++) out[at + axis] = this.coordinate(point, axis);
  }

  /** Visits the twelve tetrahedra that belong to a corner, each in positive order. */
  eachTet(corner: number, visit: (a: number, b: number, c: number, d: number) => void): void {
    for (let axis = 0; axis < 3; axis++) {
      const far = corner + this.strides[axis];
      const u = this.strides[(axis + 1) % 3];
      const v = this.strides[(axis + 2) % 3];
      const centre = corner + 1;
      visit(corner, far, centre, centre - u);
      visit(corner, far, centre - u, centre - u - v);
      visit(corner, far, centre - u - v, centre - v);
      visit(corner, far, centre - v, centre);
    }
  }
}

export const isLongEdge = (a: number, b: number): boolean => ((a ^ b) & 1) === 0;
