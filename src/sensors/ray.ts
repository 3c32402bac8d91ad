// One ray in the frame of one object, and what it can meet there. Its direction need not be a unit, so that distances
// along it are those of the world.
import { BVH_DEPTH, type Bvh } from '../geometry/bvh.js';

/** Of a triangle: how far beyond its edge a ray still meets it, so that none slips between two. */
const SEAM = 1e-9;
/** Boxes are in single precision. */
const SLACK = 1 + 1e-6;

/** The nearest meeting so far. Fields start as fractions, so that V8 keeps them as doubles. */
export class Hit {
  /** Only what lies between these counts. */
  near = 0.5;
  distance = 0.5;
  /** Skips faces that are seen from behind. */
  culls = false;
  /** Stops at the first meeting of any. */
  isHasty = false;
  /** Counts the meetings. */
  count = 0;
  /** The place of a triangle in its BVH, and the weights of its second and third corner. */
  place = 0;
  u = 0.5;
  v = 0.5;
  /** Outward, in the frame of the object, of any length. */
  nx = 0.5;
  ny = 0.5;
  nz = 0.5;
}

export class Ray {
  x = 0.5;
  y = 0.5;
  z = 0.5;
  dx = 0.5;
  dy = 0.5;
  dz = 0.5;
  private readonly stack = new Uint32Array(BVH_DEPTH);

  constructor(readonly hit: Hit) {}

  aim(x: number, y: number, z: number, dx: number, dy: number, dz: number): void {
    this.x = x;
    this.y = y;
    this.z = z;
    this.dx = dx;
    this.dy = dy;
    this.dz = dz;
  }

  /** Hands `visit` the leaves that the ray enters, the nearer first. */
  walk<T>({ boxes, links }: Bvh, visit: (ray: Ray, subject: T, first: number, end: number) => void, subject: T): void {
    const { x, y, z, stack, hit } = this;
    const ix = 1 / this.dx;
    const iy = 1 / this.dy;
    const iz = 1 / this.dz;
    const sx = ix < 0 ? 3 : 0;
    const sy = iy < 0 ? 4 : 1;
    const sz = iz < 0 ? 5 : 2;
    const { count } = hit;
    stack[0] = 0;
    for (let size = links.length > 0 ? 1 : 0; size > 0;) {
      const node = stack[--size];
      const at = 6 * node;
      // A ray along a face of a box gives NaN, which passes every test here, as it should.
      let enter = 0;
      let leave = hit.distance;
      let side = (boxes[at + sx] - x) * ix;
      if (side > enter) enter = side;
      side = (boxes[at + 3 - sx] - x) * ix;
      if (side < leave) leave = side;
      side = (boxes[at + sy] - y) * iy;
      if (side > enter) enter = side;
      side = (boxes[at + 5 - sy] - y) * iy;
      if (side < leave) leave = side;
      side = (boxes[at + sz] - z) * iz;
      if (side > enter) enter = side;
      side = (boxes[at + 7 - sz] - z) * iz;
      if (side < leave) leave = side;
      if (enter > leave * SLACK) continue;
      const first = links[2 * node];
      if (links[2 * node + 1] > 0) {
        visit(this, subject, first, first + links[2 * node + 1]);
        if (hit.isHasty && hit.count > count) return;
        continue;
      }
      const left = 6 * first;
      const lead =
        (boxes[left + 6] + boxes[left + 9] - boxes[left] - boxes[left + 3]) * this.dx +
        (boxes[left + 7] + boxes[left + 10] - boxes[left + 1] - boxes[left + 4]) * this.dy +
        (boxes[left + 8] + boxes[left + 11] - boxes[left + 2] - boxes[left + 5]) * this.dz;
      stack[size++] = lead > 0 ? first + 1 : first;
      stack[size++] = lead > 0 ? first : first + 1;
    }
  }

  /** Takes a meeting if it is the nearest. */
  offer(distance: number, nx: number, ny: number, nz: number): boolean {
    const { hit } = this;
    if (!(distance > hit.near && distance < hit.distance)) return false;
    if (hit.culls && nx * this.dx + ny * this.dy + nz * this.dz > 0) return false;
    hit.distance = distance;
    hit.nx = nx;
    hit.ny = ny;
    hit.nz = nz;
    hit.count++;
    return true;
  }
}

/** Möller and Trumbore, Fast, Minimum Storage Ray/Triangle Intersection, 1997. */
export function meetTriangles(ray: Ray, corners: Float32Array, first: number, end: number): void {
  const { dx, dy, dz, hit } = ray;
  for (let place = first, at = 9 * first; place < end; place++, at += 9) {
    const ax = corners[at + 3] - corners[at];
    const ay = corners[at + 4] - corners[at + 1];
    const az = corners[at + 5] - corners[at + 2];
    const bx = corners[at + 6] - corners[at];
    const by = corners[at + 7] - corners[at + 1];
    const bz = corners[at + 8] - corners[at + 2];
    const px = dy * bz - dz * by;
    const py = dz * bx - dx * bz;
    const pz = dx * by - dy * bx;
    const inverse = 1 / (ax * px + ay * py + az * pz);
    const x = ray.x - corners[at];
    const y = ray.y - corners[at + 1];
    const z = ray.z - corners[at + 2];
    const u = (x * px + y * py + z * pz) * inverse;
    if (!(u >= -SEAM && u <= 1 + SEAM)) continue;
    const qx = y * az - z * ay;
    const qy = z * ax - x * az;
    const qz = x * ay - y * ax;
    const v = (dx * qx + dy * qy + dz * qz) * inverse;
    if (!(v >= -SEAM && u + v <= 1 + SEAM)) continue;
    const distance = (bx * qx + by * qy + bz * qz) * inverse;
    if (!ray.offer(distance, ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx)) continue;
    hit.place = place;
    hit.u = u;
    hit.v = v;
  }
}
