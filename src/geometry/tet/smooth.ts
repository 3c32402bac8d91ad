// Freitag and Ollivier-Gooch, Tetrahedral Mesh Improvement Using Swapping and Smoothing, 1997: a node moves to the
// middle of its neighbours if that does no harm, and searches for a better place if a poor tetrahedron remains.
import { Star } from './editable.js';
import { distanceSquared, shapeAt } from './shape.js';
import { FITTING_FLOOR, GOOD_SHAPE, type Workpiece } from './workpiece.js';

const WORTH_SEARCHING = shapeAt(27);
// Of the distance to the nearest neighbour.
const SEARCH_STEPS = [0.2, 0.1, 0.04];

export class Smoother {
  private readonly star: Star;

  constructor(private readonly work: Workpiece) {
    this.star = new Star(work.mesh);
  }

  sweep(search: boolean): void {
    const { mesh, onSurface } = this.work;
    for (let node = 0; node < mesh.nodeCount; node++) {
      if (mesh.first[node] < 0) continue;
      if (onSurface[node]) this.fit(node);
      let worst = mesh.worstAbout(node, node);
      if (worst >= GOOD_SHAPE) continue;
      this.star.gather(node);
      worst = this.centre(node, worst);
      if (search && worst < WORTH_SEARCHING) this.search(node, worst);
    }
  }

  /** Moves a surface node onto the source, or as far towards it as its tetrahedra allow. */
  private fit(node: number): void {
    const { mesh, quadrics, tolerance } = this.work;
    const { points, spare } = mesh;
    mesh.copyPoint(node, spare);
    quadrics.settle(node, points, spare);
    const gain = quadrics.error(node, points, node) - quadrics.error(node, points, spare);
    if (gain < 1e-6 * tolerance ** 2 * quadrics.area(node)) return;
    const floor = Math.min(FITTING_FLOOR, mesh.worstAbout(node, node));
    for (let halvings = 0; halvings < 3; halvings++) {
      if (mesh.worstAbout(node, spare, floor) >= floor) return mesh.copyPoint(spare, node);
      mesh.tryBetween(node, spare, 0.5);
    }
  }

  private centre(node: number, worst: number): number {
    const { mesh, onSurface } = this.work;
    const { points: p, spare } = mesh;
    const { star } = this;
    let [x, y, z, count] = [0, 0, 0, 0];
    for (let index = 0; index < star.count; index++) {
      const other = star.nodes[index];
      if (onSurface[node] && !star.alongSurface(other)) continue;
      x += p[3 * other];
      y += p[3 * other + 1];
      z += p[3 * other + 2];
      count++;
    }
    p[3 * spare] = x / count;
    p[3 * spare + 1] = y / count;
    p[3 * spare + 2] = z / count;
    return this.moveIfBetter(node, worst);
  }

  private search(node: number, start: number): void {
    const { mesh } = this.work;
    const { star } = this;
    let nearest = Infinity;
    for (let index = 0; index < star.count; index++) {
      nearest = Math.min(nearest, distanceSquared(mesh.points, node, star.nodes[index]));
    }
    let worst = start;
    for (const step of SEARCH_STEPS) {
      for (let direction = 0; direction < 6; direction++) {
        mesh.copyPoint(node, mesh.spare);
        mesh.points[3 * mesh.spare + (direction >> 1)] += (direction & 1 ? -step : step) * Math.sqrt(nearest);
        worst = this.moveIfBetter(node, worst);
      }
    }
  }

  /** Moves a node to `spare`, or the nearest place on the source, if that beats `worst`. Returns the worst shape then. */
  private moveIfBetter(node: number, worst: number): number {
    const { mesh, onSurface, quadrics } = this.work;
    if (onSurface[node]) quadrics.settle(node, mesh.points, mesh.spare);
    const trial = mesh.worstAbout(node, mesh.spare, worst);
    if (!(trial > worst)) return worst;
    mesh.copyPoint(mesh.spare, node);
    return trial;
  }
}
