// Garland and Heckbert, Surface Simplification Using Quadric Error Metrics, 1997. The planes here are those of the
// source, not of the mesh being simplified, so a node near a sharp edge or corner is drawn onto it.
import type { Vec3 } from '../vector.js';

// xx, xy, xz, yy, yz, zz; x, y, z; the constant; the area.
const WIDTH = 11;
// A node is free along the directions in which its planes hold it by less than this share of their area.
const SLACK = 0.004;
const SETTLING_STEPS = 4;

/** For each node, the squared distance from the planes of its part of the surface, summed over that part's area. */
export class Quadrics {
  private readonly q: Float64Array;

  /** Sums are taken about `origin`, which keeps them precise for a mesh far from its own. */
  constructor(
    nodes: number,
    private readonly origin: Vec3,
  ) {
    this.q = new Float64Array(WIDTH * nodes);
  }

  area(node: number): number {
    return this.q[WIDTH * node + 10];
  }

  /** `plane` holds a point and a unit normal from `from`. */
  addPlane(node: number, plane: Float64Array, from: number, area: number): void {
    const { q, origin } = this;
    let offset = 0;
    for (let k = 0; k < 3; k++) offset += plane[from + 3 + k] * (plane[from + k] - origin[k]);
    let at = WIDTH * node;
    for (let i = 3; i < 6; i++) for (let j = i; j < 6; j++) q[at++] += area * plane[from + i] * plane[from + j];
    for (let i = 3; i < 6; i++) q[at++] += area * offset * plane[from + i];
    q[at++] += area * offset * offset;
    q[at] += area;
  }

  /** Gives `node` the planes of both `a` and `b`. */
  join(node: number, a: number, b: number): void {
    for (let k = 0; k < WIDTH; k++) this.q[WIDTH * node + k] = this.q[WIDTH * a + k] + this.q[WIDTH * b + k];
  }

  /** Of one of the `points`. */
  error(node: number, points: Float64Array, point: number): number {
    const { q, origin } = this;
    const at = WIDTH * node;
    const x = points[3 * point] - origin[0];
    const y = points[3 * point + 1] - origin[1];
    const z = points[3 * point + 2] - origin[2];
    return (
      x * (q[at] * x + 2 * (q[at + 1] * y + q[at + 2] * z - q[at + 6])) +
      y * (q[at + 3] * y + 2 * (q[at + 4] * z - q[at + 7])) +
      z * (q[at + 5] * z - 2 * q[at + 8]) +
      q[at + 9]
    );
  }

  /** Moves one of the `points` to the nearest place of least error: onto a face, an edge or a corner. */
  settle(node: number, points: Float64Array, point: number): void {
    const { q, origin } = this;
    const at = WIDTH * node;
    const slack = SLACK * q[at + 10];
    if (slack === 0) return;
    const xx = q[at] + slack;
    const xy = q[at + 1];
    const xz = q[at + 2];
    const yy = q[at + 3] + slack;
    const yz = q[at + 4];
    const zz = q[at + 5] + slack;
    // The cofactors, which over the determinant are the inverse.
    const cxx = yy * zz - yz * yz;
    const cxy = xz * yz - xy * zz;
    const cxz = xy * yz - xz * yy;
    const cyy = xx * zz - xz * xz;
    const cyz = xy * xz - xx * yz;
    const czz = xx * yy - xy * xy;
    const determinant = xx * cxx + xy * cxy + xz * cxz;
    let x = points[3 * point] - origin[0];
    let y = points[3 * point + 1] - origin[1];
    let z = points[3 * point + 2] - origin[2];
    for (let step = 0; step < SETTLING_STEPS; step++) {
      const bx = (q[at + 6] + slack * x) / determinant;
      const by = (q[at + 7] + slack * y) / determinant;
      const bz = (q[at + 8] + slack * z) / determinant;
      x = cxx * bx + cxy * by + cxz * bz;
      y = cxy * bx + cyy * by + cyz * bz;
      z = cxz * bx + cyz * by + czz * bz;
    }
    points[3 * point] = x + origin[0];
    points[3 * point + 1] = y + origin[1];
    points[3 * point + 2] = z + origin[2];
  }
}
