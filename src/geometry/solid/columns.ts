import { boundsOf } from '../bounds.js';

/** Triangles sorted into a grid of columns along an axis, so that a ray along it meets only those of one column. */
export class Columns {
  /** Column `i` lists its triangles from `starts[i]` to `starts[i + 1]`. */
  readonly starts: Uint32Array;
  /** Where each triangle starts among the indices. */
  readonly listed: Uint32Array;
  private side: number;
  private readonly low: [number, number];
  private readonly width: [number, number];

  constructor(p: Float32Array | Float64Array, triangles: ArrayLike<number>, axis: number, leastSide = 1) {
    const [u, v] = [(axis + 1) % 3, (axis + 2) % 3];
    const { min, max } = boundsOf(p);
    this.low = [min[u], min[v]];
    this.width = [max[u] - min[u] || 1, max[v] - min[v] || 1];
    const eachBox = (visit: (at: number, u0: number, u1: number, v0: number, v1: number) => void): void => {
      for (let at = 0; at < triangles.length; at += 3) {
        const a = triangles[at] * 3;
        const b = triangles[at + 1] * 3;
        const c = triangles[at + 2] * 3;
        const u0 = this.bin(Math.min(p[a + u], p[b + u], p[c + u]), 0);
        const u1 = this.bin(Math.max(p[a + u], p[b + u], p[c + u]), 0);
        const v0 = this.bin(Math.min(p[a + v], p[b + v], p[c + v]), 1);
        visit(at, u0, u1, v0, this.bin(Math.max(p[a + v], p[b + v], p[c + v]), 1));
      }
    };
    const eachBin = (visit: (at: number, index: number) => void): void =>
      eachBox((at, u0, u1, v0, v1) => {
        for (let i = u0; i <= u1; i++) for (let j = v0; j <= v1; j++) visit(at, i * this.side + j);
      });

    // Long slanted triangles touch many columns, so the columns grow until the lists fit.
    let entries = Infinity;
    this.side = 2 * Math.max(leastSide, Math.ceil(Math.sqrt(triangles.length / 3)));
    while (entries > 4 * triangles.length + 1e5) {
      this.side = Math.ceil(this.side / 2);
      entries = 0;
      eachBox((_, u0, u1, v0, v1) => (entries += (u1 - u0 + 1) * (v1 - v0 + 1)));
    }
    const starts = (this.starts = new Uint32Array(this.side * this.side + 1));
    const listed = (this.listed = new Uint32Array(entries));
    eachBin((_, index) => starts[index]++);
    for (let index = 1; index < starts.length; index++) starts[index] += starts[index - 1];
    eachBin((at, index) => (listed[--starts[index]] = at));
  }

  /** The column at these coordinates along the two axes that follow its own. */
  at(u: number, v: number): number {
    return this.bin(u, 0) * this.side + this.bin(v, 1);
  }

  private bin(value: number, along: 0 | 1): number {
    const { side } = this;
    return Math.max(0, Math.min(side - 1, Math.floor(((value - this.low[along]) / this.width[along]) * side)));
  }
}
