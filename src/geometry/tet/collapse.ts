// Edge collapses under the link condition (Dey and others, Topology Preserving Edge Contraction, 1999).
import { Star } from './editable.js';
import { distanceSquared } from './shape.js';
import { FITTING_FLOOR, SAVING_FLOOR, type Workpiece } from './workpiece.js';

// Of the edge length.
const LONGEST_EDGE = 1.6;
// One very short edge sets the time step of the whole mesh, so the surface may stray further to be rid of it.
const TINY_EDGE = 0.15;
const TINY_EDGE_STRAY = 4;

export class Collapser {
  private readonly near: Star;
  private readonly far: Star;
  private readonly tried: Int32Array;

  constructor(private readonly work: Workpiece) {
    this.near = new Star(work.mesh);
    this.far = new Star(work.mesh);
    this.tried = new Int32Array(work.mesh.nodeCount);
  }

  /** Collapses edges below a length, each node's shortest first and at most one of them. Returns how many. */
  sweep(below: number): number {
    const { mesh } = this.work;
    const { near, tried } = this;
    const merged = new Uint8Array(mesh.nodeCount);
    let count = 0;
    tried.fill(-1);
    for (let node = 0; node < mesh.nodeCount; node++) {
      if (mesh.first[node] < 0 || merged[node]) continue;
      near.gather(node);
      for (;;) {
        let nearest = -1;
        let least = below * below;
        for (let index = 0; index < near.count; index++) {
          const other = near.nodes[index];
          if (other < node || merged[other] || tried[other] === node) continue;
          const distance = distanceSquared(mesh.points, node, other);
          if (distance >= least) continue;
          least = distance;
          nearest = other;
        }
        if (nearest < 0) break;
        tried[nearest] = node;
        if (!this.collapse(node, nearest)) continue;
        merged[nearest] = 1;
        count++;
        break;
      }
    }
    return count;
  }

  /** Merges `a`, whose star is `near`, into `b`. Tries the middle, then each end. */
  private collapse(a: number, b: number): boolean {
    const { mesh, onSurface, quadrics, tolerance, edgeLength } = this.work;
    const { points, spare } = mesh;
    const surfaceEnds = onSurface[a] + onSurface[b];
    if (surfaceEnds === 2 && !this.near.alongSurface(b)) return false;
    quadrics.join(spare, a, b);
    const isTiny = distanceSquared(points, a, b) < Math.min(TINY_EDGE * edgeLength, 2 * mesh.height) ** 2;
    const allowed = (isTiny ? TINY_EDGE_STRAY * tolerance : tolerance) ** 2 * quadrics.area(spare);
    const usual = isTiny ? FITTING_FLOOR : SAVING_FLOOR;
    let floor = -1;
    for (let attempt = 0; attempt < 3; attempt++) {
      mesh.tryBetween(a, b, attempt === 0 ? 0.5 : attempt - 1);
      if (surfaceEnds > 0) {
        quadrics.settle(spare, points, spare);
        if (quadrics.error(spare, points, spare) > allowed) return false;
      }
      const hope = floor < 0 ? 0 : floor;
      let worst = mesh.worstAbout(a, spare, hope, b);
      if (worst >= hope) worst = Math.min(worst, mesh.worstAbout(b, spare, hope, a));
      if (worst < hope) continue;
      if (worst < usual && floor < 0) {
        floor = Math.min(usual, mesh.worstAbout(a, a), mesh.worstAbout(b, b));
        if (worst < floor) continue;
      }
      this.far.gather(b);
      if (!this.keepsTopology(a, b)) return false;
      if (this.overreaches(this.near) || this.overreaches(this.far)) continue;
      mesh.copyPoint(spare, b);
      mesh.merge(a, b);
      quadrics.join(b, a, b);
      onSurface[b] |= onSurface[a];
      return true;
    }
    return false;
  }

  /** The ends may share no neighbours but those about the edge, and only two of them along the surface. */
  private keepsTopology(a: number, b: number): boolean {
    const { near, far } = this;
    const { mesh } = this.work;
    let [shared, sharedOnSurface, about] = [0, 0, 0];
    for (let index = 0; index < near.count; index++) {
      const node = near.nodes[index];
      if (!far.has(node)) continue;
      shared++;
      if (near.alongSurface(node) && far.alongSurface(node)) sharedOnSurface++;
    }
    for (let corner = mesh.first[a]; corner >= 0; corner = mesh.next[corner]) if (mesh.touches(corner, b)) about++;
    if (!near.alongSurface(b)) return shared === about;
    return shared === about + 1 && sharedOnSurface === 2 && near.count + far.count > 6;
  }

  private overreaches({ nodes, count }: Star): boolean {
    const { mesh, edgeLength } = this.work;
    for (let index = 0; index < count; index++) {
      if (distanceSquared(mesh.points, mesh.spare, nodes[index]) > (LONGEST_EDGE * edgeLength) ** 2) return true;
    }
    return false;
  }
}
