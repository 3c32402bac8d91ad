import { shapeOf, type DraftMesh } from './shape.js';

const extended = (values: Int32Array): Int32Array => {
  const longer = new Int32Array(2 * values.length).fill(-1);
  longer.set(values);
  return longer;
};

/**
 * Tetrahedra that can be added and removed. Corner `4t + i` is the `i`th of tetrahedron `t`, and any corner `c` is in
 * positive order with `c ^ 1`, `c ^ 2` and `c ^ 3`.
 */
export class EditableMesh {
  readonly nodeCount: number;
  /** With room for one more node, `spare`, at which a place is tried out. */
  readonly points: Float64Array;
  readonly spare: number;
  /** The node at each corner, or -1 once its tetrahedron is gone. */
  corners: Int32Array;
  /** The corners of a node are a list: `first[node]`, then `next[corner]`, until -1. */
  readonly first: Int32Array;
  next: Int32Array;
  private previous: Int32Array;
  private end = 0;
  private readonly vacant: number[] = [];

  /** `height` is that of `shapeOf`. */
  constructor(
    { points, elements: e }: DraftMesh,
    readonly height: number,
  ) {
    this.spare = this.nodeCount = points.length / 3;
    this.points = new Float64Array(points.length + 3);
    this.points.set(points);
    this.first = new Int32Array(this.nodeCount).fill(-1);
    this.corners = new Int32Array(e.length + 1024).fill(-1);
    this.next = new Int32Array(this.corners.length);
    this.previous = new Int32Array(this.corners.length);
    for (let at = 0; at < e.length; at += 4) this.add(e[at], e[at + 1], e[at + 2], e[at + 3]);
  }

  add(a: number, b: number, c: number, d: number): void {
    if (this.end === this.corners.length) {
      this.corners = extended(this.corners);
      this.next = extended(this.next);
      this.previous = extended(this.previous);
    }
    const at = this.vacant.pop() ?? (this.end += 4) - 4;
    this.link(at, a);
    this.link(at + 1, b);
    this.link(at + 2, c);
    this.link(at + 3, d);
  }

  /** Removes the tetrahedron of a corner, whose `next` stays as it is until another is added. */
  remove(corner: number): void {
    for (let at = corner & ~3; at <= (corner | 3); at++) this.unlink(at);
    this.vacant.push(corner & ~3);
  }

  /** Removes the tetrahedra that have both nodes, and gives the rest of those of `from` to `to`. */
  merge(from: number, to: number): void {
    for (let corner = this.first[from]; corner >= 0; corner = this.first[from]) {
      if (this.touches(corner, to)) this.remove(corner);
      else {
        this.unlink(corner);
        this.link(corner, to);
      }
    }
  }

  /** Whether one of the other corners of a tetrahedron is this node. */
  touches(corner: number, node: number): boolean {
    const { corners } = this;
    return corners[corner ^ 1] === node || corners[corner ^ 2] === node || corners[corner ^ 3] === node;
  }

  /** The shape of a corner's tetrahedron, were that corner at `place`. */
  shapeWith(corner: number, place: number): number {
    const { corners } = this;
    return shapeOf(this.points, place, corners[corner ^ 1], corners[corner ^ 2], corners[corner ^ 3], this.height);
  }

  /** The worst shape about a node, were it at `place`, but for those that touch `except`. Stops once below `floor`. */
  worstAbout(node: number, place: number, floor = -1, except = -1): number {
    let worst = 1;
    for (let corner = this.first[node]; corner >= 0 && worst >= floor; corner = this.next[corner]) {
      if (except < 0 || !this.touches(corner, except)) worst = Math.min(worst, this.shapeWith(corner, place));
    }
    return worst;
  }

  copyPoint(from: number, to: number): void {
    for (let k = 0; k < 3; k++) this.points[3 * to + k] = this.points[3 * from + k];
  }

  /** Puts `spare` a share of the way from one point to another. */
  tryBetween(from: number, to: number, share: number): void {
    const { points: p, spare } = this;
    for (let k = 0; k < 3; k++) p[3 * spare + k] = p[3 * from + k] + share * (p[3 * to + k] - p[3 * from + k]);
  }

  draft(): DraftMesh {
    return { points: this.points, elements: new Uint32Array(this.corners.filter((node) => node >= 0)) };
  }

  private link(corner: number, node: number): void {
    const head = this.first[node];
    this.corners[corner] = node;
    this.next[corner] = head;
    this.previous[corner] = -1;
    if (head >= 0) this.previous[head] = corner;
    this.first[node] = corner;
  }

  private unlink(corner: number): void {
    const before = this.previous[corner];
    const after = this.next[corner];
    if (before >= 0) this.next[before] = after;
    else this.first[this.corners[corner]] = after;
    if (after >= 0) this.previous[after] = before;
    this.corners[corner] = -1;
  }
}

/** The neighbours of one node at a time. */
export class Star {
  readonly nodes: Int32Array;
  count = 0;
  private visit = 0;
  private readonly visits: Int32Array;
  /** The far nodes of the tetrahedra about an edge cancel in pairs, unless the edge is on the surface. */
  private readonly unpaired: Int32Array;

  constructor(private readonly mesh: EditableMesh) {
    this.nodes = new Int32Array(mesh.nodeCount);
    this.visits = new Int32Array(mesh.nodeCount);
    this.unpaired = new Int32Array(mesh.nodeCount);
  }

  gather(node: number): void {
    const { corners, next, first } = this.mesh;
    this.visit++;
    this.count = 0;
    for (let corner = first[node]; corner >= 0; corner = next[corner]) {
      const a = corners[corner ^ 1];
      const b = corners[corner ^ 2];
      const c = corners[corner ^ 3];
      this.note(a, b ^ c);
      this.note(b, a ^ c);
      this.note(c, a ^ b);
    }
  }

  has(node: number): boolean {
    return this.visits[node] === this.visit;
  }

  /** Whether the edge to this neighbour lies on the surface. */
  alongSurface(node: number): boolean {
    return this.unpaired[node] !== 0;
  }

  private note(node: number, far: number): void {
    if (this.has(node)) this.unpaired[node] ^= far;
    else {
      this.visits[node] = this.visit;
      this.unpaired[node] = far;
      this.nodes[this.count++] = node;
    }
  }
}
