import type { Bounds } from './bounds.js';

/** Triangles in double precision, since scenery may lie far from the origin. */
export interface Triangles {
  positions: Float64Array;
  indices: Uint32Array;
}

/** Of a cell, how far outside a triangle a node still counts as on it, so that rounding opens no cracks. */
const REACH = 1e-4;

/** Draws triangles, as seen from above, into a grid whose nodes span the X and Y of `bounds`. */
export class TopSurface {
  /** The highest Z at each node, in rows along +Y. NaN where there is nothing. */
  readonly heights: Float64Array;
  /** How many nodes have been tried. */
  work = 0;

  constructor(
    private readonly rows: number,
    private readonly columns: number,
    private readonly bounds: Bounds,
  ) {
    this.heights = new Float64Array(rows * columns).fill(NaN);
  }

  /** Stops early once `work` exceeds `mostWork`. */
  draw({ positions, indices }: Triangles, mostWork: number): void {
    const { min, max } = this.bounds;
    const perMetre = [(this.columns - 1) / (max[0] - min[0]), (this.rows - 1) / (max[1] - min[1])];
    const inCells = positions.map((value, at) => (at % 3 === 2 ? value : (value - min[at % 3]) * perMetre[at % 3]));
    for (let at = 0; at < indices.length && this.work <= mostWork; at += 3) {
      this.drawTriangle(inCells, 3 * indices[at], 3 * indices[at + 1], 3 * indices[at + 2]);
    }
  }

  private drawTriangle(points: Float64Array, a: number, b: number, c: number): void {
    const { heights, rows, columns } = this;
    const [x, y, z] = [points[a], points[a + 1], points[a + 2]];
    const [bx, by, bz] = [points[b] - x, points[b + 1] - y, points[b + 2] - z];
    const [cx, cy, cz] = [points[c] - x, points[c + 1] - y, points[c + 2] - z];
    const area = bx * cy - by * cx;
    // A wall hides nothing, and the faces that it joins give its edges.
    if (!(Math.abs(area) > 0)) return;
    const slack = REACH / Math.abs(area);
    const slackB = slack * (Math.abs(cx) + Math.abs(cy));
    const slackC = slack * (Math.abs(bx) + Math.abs(by));
    const [low, high] = [Math.min(0, bz, cz), Math.max(0, bz, cz)];
    const firstColumn = Math.max(Math.ceil(x + Math.min(0, bx, cx) - REACH), 0);
    const lastColumn = Math.min(Math.floor(x + Math.max(0, bx, cx) + REACH), columns - 1);
    const lastRow = Math.min(Math.floor(y + Math.max(0, by, cy) + REACH), rows - 1);
    for (let row = Math.max(Math.ceil(y + Math.min(0, by, cy) - REACH), 0); row <= lastRow; row++) {
      this.work += lastColumn - firstColumn + 2;
      for (let column = firstColumn; column <= lastColumn; column++) {
        const towardB = ((column - x) * cy - (row - y) * cx) / area;
        const towardC = ((row - y) * bx - (column - x) * by) / area;
        if (towardB < -slackB || towardC < -slackC || towardB + towardC > 1 + slackB + slackC) continue;
        const height = z + Math.min(Math.max(towardB * bz + towardC * cz, low), high);
        if (!(heights[row * columns + column] >= height)) heights[row * columns + column] = height;
      }
    }
  }
}
