// Edge removal: the tetrahedra about an edge give way to the best triangulation of the ring around it, joined to both
// ends (Shewchuk, Two Discrete Optimization Algorithms for the Topological Improvement of Tetrahedral Meshes, 2002).
// On the surface the ring is open, and the edge turns to join its ends.
import { Star } from './editable.js';
import { faceNormal } from './quality.js';
import { shapeOf } from './shape.js';
import { FITTING_FLOOR, type Workpiece } from './workpiece.js';

const MOST = 8;
const STRIDES = 12;
// Of the edge's length: what is as good as on the surface.
const FLUSH = 0.004;

export class Flipper {
  private readonly star: Star;
  private readonly other: Star;
  /** The corners of the edge's first node, and for each the step along the ring that its tetrahedron makes. */
  private readonly about = new Int32Array(MOST);
  private readonly from = new Int32Array(MOST);
  private readonly to = new Int32Array(MOST);
  private tets = 0;
  private readonly ring = new Int32Array(MOST + 1);
  /** For each stretch of the ring: the worst shape in its best triangulation, and the third node on its chord. */
  private readonly best = new Float64Array((MOST + 1) ** 2);
  private readonly apex = new Int32Array((MOST + 1) ** 2);
  private readonly normals = new Float64Array(6);

  constructor(private readonly work: Workpiece) {
    this.star = new Star(work.mesh);
    this.other = new Star(work.mesh);
  }

  /** Removes the edges of poor tetrahedra where that leaves better ones. */
  improveShapes(below: number): void {
    const { mesh } = this.work;
    for (let at = 0; at < mesh.corners.length; at += 4) {
      if (mesh.corners[at] < 0 || mesh.shapeWith(at, mesh.corners[at]) >= below) continue;
      // Each pair of corners once: 01, 02, 03, 12, 13, 23.
      for (let edge = 0; edge < 6; edge++) {
        const first = edge < 3 ? 0 : edge < 5 ? 1 : 2;
        const second = edge < 3 ? edge + 1 : edge < 5 ? edge - 1 : 3;
        if (this.flipForShape(mesh.corners[at + first], mesh.corners[at + second])) break;
      }
    }
  }

  /** Turns surface edges that cut across a sharp edge or a curve of the source, so that they run along it. */
  improveFit(): void {
    const { mesh, onSurface } = this.work;
    const { star } = this;
    for (let node = 0; node < mesh.nodeCount; node++) {
      if (!onSurface[node]) continue;
      star.gather(node);
      for (let index = 0; index < star.count; index++) {
        const other = star.nodes[index];
        if (other > node && star.alongSurface(other)) this.flipForFit(node, other);
      }
    }
  }

  private flipForShape(a: number, b: number): boolean {
    const size = this.findRing(a, b);
    if (size < 3 || !this.triangulate(a, b, size, 1.01 * this.worstAbout(a))) return false;
    if (size > this.tets && (this.endsMeet(size) || !this.fits(a, b, size, false))) return false;
    this.replace(a, b, size);
    return true;
  }

  private flipForFit(a: number, b: number): void {
    const { mesh } = this.work;
    const size = this.findRing(a, b);
    if (size <= this.tets || !this.fits(a, b, size, true)) return;
    const [c, d] = [this.ring[0], this.ring[size - 1]];
    if (this.endsMeet(size)) {
      // A lone tetrahedron that bridges a groove comes off.
      if (size === 2 && !this.other.alongSurface(d)) mesh.remove(this.about[0]);
    } else if (this.triangulate(a, b, size, Math.min(this.worstAbout(a), FITTING_FLOOR))) this.replace(a, b, size);
    // Failing that, one more fills a notch.
    else if (shapeOf(mesh.points, a, b, d, c, mesh.height) >= FITTING_FLOOR) mesh.add(a, b, d, c);
  }

  private worstAbout(a: number): number {
    let worst = 1;
    for (let tet = 0; tet < this.tets; tet++) worst = Math.min(worst, this.work.mesh.shapeWith(this.about[tet], a));
    return worst;
  }

  /** Whether an edge joins the ends of an open ring already. */
  private endsMeet(size: number): boolean {
    this.other.gather(this.ring[0]);
    return this.other.has(this.ring[size - 1]);
  }

  private replace(a: number, b: number, size: number): void {
    for (let tet = 0; tet < this.tets; tet++) this.work.mesh.remove(this.about[tet]);
    this.build(a, b, 0, size - 1);
  }

  /** Orders the nodes about an edge. Returns how many, or 0 if they are too many or form no single chain. */
  private findRing(a: number, b: number): number {
    const { corners, first, next } = this.work.mesh;
    const { from, to, ring } = this;
    let tets = 0;
    for (let corner = first[a]; corner >= 0; corner = next[corner]) {
      const slot = corners[corner ^ 1] === b ? 1 : corners[corner ^ 2] === b ? 2 : corners[corner ^ 3] === b ? 3 : 0;
      if (slot === 0) continue;
      if (tets === MOST) return 0;
      this.about[tets] = corner;
      from[tets] = corners[corner ^ ((slot % 3) + 1)];
      to[tets++] = corners[corner ^ (((slot + 1) % 3) + 1)];
    }
    if (tets === 0) return 0;
    this.tets = tets;
    ring[0] = from[0];
    for (let index = 0; index < tets; index++) if (this.find(to, from[index]) < 0) ring[0] = from[index];
    for (let index = 0; index < tets; index++) {
      const step = this.find(from, ring[index]);
      if (step < 0) return 0;
      ring[index + 1] = to[step];
    }
    return ring[tets] === ring[0] ? tets : tets + 1;
  }

  private find(nodes: Int32Array, node: number): number {
    for (let index = 0; index < this.tets; index++) if (nodes[index] === node) return index;
    return -1;
  }

  /** Whether the ring has a triangulation with no shape below `floor`. */
  private triangulate(a: number, b: number, size: number, floor: number): boolean {
    const { points, height } = this.work.mesh;
    const { ring, best, apex } = this;
    for (let i = size - 2; i >= 0; i--) {
      best[i * MOST + i + 1] = 1;
      for (let j = i + 2; j < size; j++) {
        let most = -1;
        for (let k = i + 1; k < j; k++) {
          let worst = Math.min(best[i * MOST + k], best[k * MOST + j]);
          if (worst >= floor) worst = Math.min(worst, shapeOf(points, a, ring[i], ring[k], ring[j], height));
          if (worst >= floor) worst = Math.min(worst, shapeOf(points, b, ring[i], ring[j], ring[k], height));
          if (worst <= most) continue;
          most = worst;
          apex[i * MOST + j] = k;
        }
        best[i * MOST + j] = most;
      }
    }
    return best[size - 1] > 0 && best[size - 1] >= floor;
  }

  private build(a: number, b: number, i: number, j: number): void {
    if (j - i < 2) return;
    const { ring } = this;
    const k = this.apex[i * MOST + j];
    this.work.mesh.add(a, ring[i], ring[k], ring[j]);
    this.work.mesh.add(b, ring[i], ring[j], ring[k]);
    this.build(a, b, i, k);
    this.build(a, b, k, j);
  }

  /** Whether the turned surface edge is no further from the source than the present one or, if asked, much nearer. */
  private fits(a: number, b: number, size: number, better: boolean): boolean {
    const { points: p } = this.work.mesh;
    const { normals: n } = this;
    const c = this.ring[0];
    const d = this.ring[size - 1];
    faceNormal(p, a, c, b, n, 0);
    faceNormal(p, a, b, d, n, 3);
    let gap = 0;
    for (let k = 0; k < 3; k++) n[k] += n[3 + k];
    const twiceArea = Math.sqrt(n[0] * n[0] + n[1] * n[1] + n[2] * n[2]);
    for (let k = 0; k < 3; k++) {
      n[k] /= twiceArea;
      gap += (n[k] * (p[3 * c + k] + p[3 * d + k] - p[3 * a + k] - p[3 * b + k])) / 2;
    }
    gap = Math.abs(gap);
    if (gap < (better ? this.work.tolerance : FLUSH * Math.sqrt(twiceArea))) return !better;
    const allowed = this.distance(a, b, gap) + (better ? -gap / 3 : gap / 3);
    return allowed > 0 && this.distance(c, d, gap) < allowed;
  }

  /** How far the middle of an edge is from the source along `normals`, looking no further than twice `gap`. */
  private distance(a: number, b: number, gap: number): number {
    const { interior, mesh } = this.work;
    const { normals: n } = this;
    const { points: p } = mesh;
    const x = (p[3 * a] + p[3 * b]) / 2;
    const y = (p[3 * a + 1] + p[3 * b + 1]) / 2;
    const z = (p[3 * a + 2] + p[3 * b + 2]) / 2;
    const isInside = interior.contains(x, y, z);
    // Bisection would step through a thin wall.
    for (let step = 1; step <= STRIDES; step++) {
      const offset = (isInside ? 2 : -2) * gap * (step / STRIDES) ** 2;
      if (interior.contains(x + offset * n[0], y + offset * n[1], z + offset * n[2]) === isInside) continue;
      return 2 * gap * ((step - 0.5) / STRIDES) ** 2;
    }
    return 2 * gap;
  }
}
