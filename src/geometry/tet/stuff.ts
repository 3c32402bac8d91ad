// Labelle and Shewchuk, Isosurface Stuffing: Fast Tetrahedral Meshes with Good Dihedral Angles, 2007.
import { Growable } from '../growable.js';
import type { Interior } from '../solid/inside.js';
import { isLongEdge, type Lattice } from './lattice.js';
import { shapeAt, shapeOf, type DraftMesh } from './shape.js';

// A point moves onto the surface if that cuts one of its edges within this share. On a cubic lattice, these values
// keep every dihedral angle between 10.7° and 164.8°.
const LONG_REACH = 0.24999;
const SHORT_REACH = 0.41189;
const BISECTIONS = 9;
const LEAST_SURFACE_SHAPE = shapeAt(15);

const [OUTSIDE, INSIDE, ON_SURFACE] = [0, 1, 2];

class Stuffer {
  private readonly sides: Uint8Array;
  /** One more than the node of each lattice point that has one. */
  private readonly nodes: Uint32Array;
  /** For each edge that leaves the solid: how far along it the surface is, and the node there once it has one. */
  private readonly cuts = new Map<number, number>();
  private readonly shares: number[] = [];
  private readonly cutNodes: number[] = [];
  private readonly points = new Growable(Float64Array);
  private readonly elements = new Growable(Uint32Array);
  private readonly ends = new Float64Array(6);
  private readonly bySide = [new Int32Array(4), new Int32Array(4), new Int32Array(4)];

  constructor(
    private readonly interior: Interior,
    private readonly lattice: Lattice,
  ) {
    this.sides = new Uint8Array(lattice.size);
    this.nodes = new Uint32Array(lattice.size);
  }

  run(): DraftMesh {
    const { lattice, sides, ends } = this;
    for (let point = 0; point < sides.length; point++) {
      lattice.place(point, ends, 0);
      if (this.interior.contains(ends[0], ends[1], ends[2])) sides[point] = INSIDE;
    }
    this.warp(this.findCuts());
    const [x, y, z] = lattice.strides;
    const fill = this.fill.bind(this);
    for (let corner = x + y + z; corner + z < sides.length; corner += 2) lattice.eachTet(corner, fill);
    return { points: this.points.view(), elements: this.elements.view() };
  }

  /** Returns the cuts that are too near a lattice point: the point, the edge's other end, and the share between. */
  private findCuts(): [point: number, other: number, share: number][] {
    const { lattice, sides } = this;
    const near: [number, number, number][] = [];
    for (let point = 0; point < sides.length; point++) {
      if (sides[point] !== INSIDE) continue;
      for (const offset of lattice.neighbours[point & 1]) {
        const other = point + offset;
        if (sides[other] !== OUTSIDE) continue;
        const share = this.bisect(point, other);
        this.cuts.set(this.edgeKey(point, other), this.shares.length);
        this.shares.push(share);
        this.cutNodes.push(-1);
        const reach = isLongEdge(point, other) ? LONG_REACH : SHORT_REACH;
        if (share < reach) near.push([point, other, share]);
        else if (1 - share < reach) near.push([other, point, 1 - share]);
      }
    }
    return near;
  }

  private edgeKey(inner: number, outer: number): number {
    return 14 * inner + this.lattice.neighbours[inner & 1].indexOf(outer - inner);
  }

  private bisect(inner: number, outer: number): number {
    const { ends: e } = this;
    this.lattice.place(inner, e, 0);
    this.lattice.place(outer, e, 3);
    let share = 0.5;
    for (let step = 0, stride = 0.25; step < BISECTIONS; step++, stride /= 2) {
      const x = e[0] + share * (e[3] - e[0]);
      const y = e[1] + share * (e[4] - e[1]);
      share += this.interior.contains(x, y, e[2] + share * (e[5] - e[2])) ? stride : -stride;
    }
    // Rounding puts a cut exactly on a plane of the lattice that the surface follows.
    return Math.round(share * 2 ** (BISECTIONS - 1)) / 2 ** (BISECTIONS - 1);
  }

  /** Nearest cuts first. A point that has moved leaves no cuts on its edges. */
  private warp(near: [number, number, number][]): void {
    const { sides } = this;
    for (const [point, other, share] of near.sort((a, b) => a[2] - b[2])) {
      if (sides[point] === ON_SURFACE || (sides[other] === ON_SURFACE && share > 0)) continue;
      sides[point] = ON_SURFACE;
      this.nodes[point] = this.addNode(point, other, share) + 1;
    }
  }

  private addNode(from: number, to: number, share: number): number {
    for (let axis = 0; axis < 3; axis++) {
      const start = this.lattice.coordinate(from, axis);
      this.points.push(start + share * (this.lattice.coordinate(to, axis) - start));
    }
    return this.points.length / 3 - 1;
  }

  private node(point: number): number {
    return (this.nodes[point] ||= this.addNode(point, point, 0) + 1) - 1;
  }

  private cut(inner: number, outer: number): number {
    const cut = this.cuts.get(this.edgeKey(inner, outer)) as number;
    if (this.cutNodes[cut] < 0) this.cutNodes[cut] = this.addNode(inner, outer, this.shares[cut]);
    return this.cutNodes[cut];
  }

  /** Adds the part of a lattice tetrahedron that is inside. */
  private fill(p: number, q: number, r: number, s: number): void {
    const { sides, bySide } = this;
    if ((sides[p] | sides[q] | sides[r] | sides[s]) === OUTSIDE) return;
    let [outer, inner, on] = [0, 0, 0];
    for (let corner = 0; corner < 4; corner++) {
      const point = corner === 0 ? p : corner === 1 ? q : corner === 2 ? r : s;
      const side = sides[point];
      bySide[side][side === OUTSIDE ? outer++ : side === INSIDE ? inner++ : on++] = point;
    }
    const ins = bySide[INSIDE];
    const outs = bySide[OUTSIDE];
    if (on === 4) this.addOnSurface(this.node(p), this.node(q), this.node(r), this.node(s));
    else if (inner === 0) return;
    else if (inner === 1 || outer === 0) {
      this.add(this.kept(p), this.kept(q), this.kept(r), this.kept(s));
    } else if (inner === 3) this.addFrustum(outs[0]);
    else if (outer === 1) this.addPyramid(this.node(bySide[ON_SURFACE][0]), ins[0], ins[1], outs[0]);
    else if (this.startsDiagonal(ins[0], ins[1], outs[0])) this.addWedge(ins[0], ins[1], outs[0], outs[1]);
    else this.addWedge(ins[0], ins[1], outs[1], outs[0]);
  }

  /** A corner's own node or, if it is outside, the cut towards the only corner that is inside. */
  private kept(point: number): number {
    return this.sides[point] === OUTSIDE ? this.cut(this.bySide[INSIDE][0], point) : this.node(point);
  }

  /**
   * Whether the four-sided rest of a face is split from `a` to the cut on the edge of `b`, or the other way.
   * The diagonal ends on a long edge if one is cut, and else follows the paper's parity rule.
   */
  private startsDiagonal(a: number, b: number, outer: number): boolean {
    if (!isLongEdge(a, b)) return isLongEdge(b, outer);
    let greater = a & 1;
    for (let axis = 0; axis < 3; axis++) {
      if (this.lattice.coordinate(a, axis) > this.lattice.coordinate(outer, axis)) greater++;
    }
    return greater % 2 === 0;
  }

  private addPyramid(apex: number, first: number, second: number, outer: number): void {
    const a = this.startsDiagonal(first, second, outer) ? first : second;
    const b = first + second - a;
    this.add(apex, this.node(a), this.node(b), this.cut(b, outer));
    this.add(apex, this.node(a), this.cut(b, outer), this.cut(a, outer));
  }

  private addFrustum(outer: number): void {
    const ins = this.bySide[INSIDE];
    const long = isLongEdge(ins[0], outer) ? 0 : isLongEdge(ins[1], outer) ? 1 : 2;
    const apex = this.cut(ins[long], outer);
    this.add(apex, this.node(ins[0]), this.node(ins[1]), this.node(ins[2]));
    this.addPyramid(apex, ins[(long + 1) % 3], ins[(long + 2) % 3], outer);
  }

  /** The diagonals run from `a` towards `c`, and from `b` towards `d`. */
  private addWedge(a: number, b: number, c: number, d: number): void {
    const bc = this.cut(b, c);
    const ad = this.cut(a, d);
    this.add(this.node(a), this.cut(a, c), ad, bc);
    this.add(this.node(a), this.node(b), bc, ad);
    this.add(this.node(b), bc, this.cut(b, d), ad);
  }

  /** With all corners on the surface, a tetrahedron may as well span a hollow or lie flat on the solid. */
  private addOnSurface(a: number, b: number, c: number, d: number): void {
    const p = this.points.data;
    const middle = (axis: number): number =>
      (p[3 * a + axis] + p[3 * b + axis] + p[3 * c + axis] + p[3 * d + axis]) / 4;
    if (shapeOf(p, a, b, c, d) < LEAST_SURFACE_SHAPE) return;
    if (this.interior.contains(middle(0), middle(1), middle(2))) this.add(a, b, c, d);
  }

  private add(a: number, b: number, c: number, d: number): void {
    const positive = shapeOf(this.points.data, a, b, c, d) > 0;
    this.elements.push(a);
    this.elements.push(b);
    this.elements.push(positive ? c : d);
    this.elements.push(positive ? d : c);
  }
}

/** Fills a solid from a lattice. Some points may be unused. */
export const stuff = (interior: Interior, lattice: Lattice): DraftMesh => new Stuffer(interior, lattice).run();
