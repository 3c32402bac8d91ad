import { groupBy } from '../../support/collections.js';
import { boundsOf, type Bounds } from '../bounds.js';
import type { TriangleMesh } from '../triangle-mesh.js';
import { add, cross, dot, norm, scale, subtract, vectorAt, type Vec3 } from '../vector.js';
import { nextCorner, Partition, reverseTriangle } from './edges.js';

const SAMPLES = 5;

/** For each corner, the corner of the only other triangle on the edge that starts there, or -1. */
export function neighbours({ positions, indices }: TriangleMesh): Int32Array {
  // Each vertex has a list of the edges that lead to a higher one.
  const last = new Int32Array(positions.length / 3).fill(-1);
  const previous = new Int32Array(indices.length);
  const far = new Uint32Array(indices.length);
  for (let corner = 0; corner < indices.length; corner++) {
    const near = Math.min(indices[corner], indices[nextCorner(corner)]);
    far[corner] = Math.max(indices[corner], indices[nextCorner(corner)]);
    previous[corner] = last[near];
    last[near] = corner;
  }
  const across = new Int32Array(indices.length).fill(-1);
  const uses = new Uint32Array(last.length);
  const first = new Int32Array(last.length);
  for (const start of last) {
    for (let corner = start; corner >= 0; corner = previous[corner]) {
      if (uses[far[corner]]++ === 0) first[far[corner]] = corner;
    }
    for (let corner = start; corner >= 0; corner = previous[corner]) {
      const other = first[far[corner]];
      if (uses[far[corner]] !== 2 || other === corner) continue;
      across[corner] = other;
      across[other] = corner;
    }
    for (let corner = start; corner >= 0; corner = previous[corner]) uses[far[corner]] = 0;
  }
  return across;
}

/** Reverses the triangles that are wound against most of the surface that they are part of. */
export function windAlike(mesh: TriangleMesh): TriangleMesh {
  const across = neighbours(mesh);
  const indices = mesh.indices.slice();
  const sides = new Int8Array(indices.length / 3);
  for (let seed = 0; seed < sides.length; seed++) {
    if (sides[seed] !== 0) continue;
    const patch = [seed];
    sides[seed] = 1;
    for (const triangle of patch) {
      for (let corner = triangle * 3; corner < triangle * 3 + 3; corner++) {
        const other = Math.floor(across[corner] / 3);
        if (other < 0 || sides[other] !== 0) continue;
        sides[other] = indices[corner] === indices[across[corner]] ? -sides[triangle] : sides[triangle];
        patch.push(other);
      }
    }
    const minority = patch.reduce((sum, triangle) => sum + sides[triangle], 0) < 0 ? 1 : -1;
    for (const triangle of patch) if (sides[triangle] === minority) reverseTriangle(indices, triangle);
  }
  return { positions: mesh.positions, indices };
}

/** One connected, closed surface. */
export interface Shell {
  triangles: number[];
  /** Negative if it faces inwards. */
  volume: number;
}

function cornersFrom({ positions, indices }: TriangleMesh, triangle: number, origin: Vec3): Vec3[] {
  return [0, 1, 2].map((corner) => subtract(vectorAt(positions, indices[triangle * 3 + corner]), origin));
}

function shellsOf(mesh: TriangleMesh): number[][] {
  const { positions, indices } = mesh;
  const connected = new Partition(positions.length / 3);
  for (let at = 0; at < indices.length; at++) if (at % 3 > 0) connected.join(indices[at], indices[at - 1]);
  const triangles = new Uint32Array(indices.length / 3).keys();
  return [...groupBy(triangles, (triangle) => connected.find(indices[triangle * 3])).values()];
}

export function measure(mesh: TriangleMesh, triangles: number[]): Shell {
  const origin = vectorAt(mesh.positions, mesh.indices[triangles[0] * 3]);
  let volume = 0;
  for (const triangle of triangles) {
    const [a, b, c] = cornersFrom(mesh, triangle, origin);
    volume += dot(a, cross(b, c)) / 6;
  }
  return { triangles, volume };
}

/** How often the triangles wrap a point, by their solid angle (Van Oosterom and Strackee, 1983). */
export function windingNumber(mesh: TriangleMesh, triangles: readonly number[], point: Vec3): number {
  let angle = 0;
  for (const triangle of triangles) {
    const [a, b, c] = cornersFrom(mesh, triangle, point);
    const [la, lb, lc] = [norm(a), norm(b), norm(c)];
    angle += 2 * Math.atan2(dot(a, cross(b, c)), la * lb * lc + dot(a, b) * lc + dot(b, c) * la + dot(c, a) * lb);
  }
  return angle / (4 * Math.PI);
}

function surrounds(mesh: TriangleMesh, { triangles, min, max }: Shell & Bounds, point: Vec3): boolean {
  if (point.some((value, axis) => value < min[axis] || value > max[axis])) return false;
  return Math.abs(windingNumber(mesh, triangles, point)) > 0.75;
}

export function samplesOf(mesh: TriangleMesh, { triangles }: Shell): Vec3[] {
  return Array.from({ length: SAMPLES }, (_, index) => {
    const triangle = triangles[Math.floor((index * triangles.length) / SAMPLES)];
    return scale(cornersFrom(mesh, triangle, [0, 0, 0]).reduce(add), 1 / 3);
  });
}

/**
 * Makes the solids of a closed mesh face one way, so that an inside-out one does not count against the others.
 * A shell inside another turns with it, and so a cavity stays one.
 */
export function windSolidsAlike(mesh: TriangleMesh): TriangleMesh {
  const groups = shellsOf(mesh);
  if (groups.length === 1) return mesh;
  const shells = groups.map((triangles) => measure(mesh, triangles));
  if (shells.every(({ volume }) => volume >= 0) || shells.every(({ volume }) => volume <= 0)) return mesh;

  const indices = mesh.indices.slice();
  const outermost: (Shell & Bounds)[] = [];
  for (const shell of shells.sort((a, b) => Math.abs(b.volume) - Math.abs(a.volume))) {
    const samples = samplesOf(mesh, shell);
    const holder = outermost.find(
      (outer) =>
        outer.volume * shell.volume < 0 &&
        samples.filter((point) => surrounds(mesh, outer, point)).length > SAMPLES / 2,
    );
    if ((holder ?? shell).volume < 0) for (const triangle of shell.triangles) reverseTriangle(indices, triangle);
    if (holder) continue;
    const corners = shell.triangles.flatMap((triangle) => cornersFrom(mesh, triangle, [0, 0, 0]).flat());
    outermost.push({ ...shell, ...boundsOf(corners) });
  }
  return { positions: mesh.positions, indices };
}
