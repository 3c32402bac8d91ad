// A point is inside where the surface winds about it, which the signed crossings of one ray tell once holes are capped.
// So overlapping shells are their union, a cavity is empty, and a mesh that is inside out is as solid as any other.
import { boundsOf, diagonalOf, type Bounds } from '../bounds.js';
import type { TriangleMesh } from '../triangle-mesh.js';
import { weldValues } from '../weld.js';
import { closeMesh, type ClosedMesh } from './close.js';
import { Columns } from './columns.js';
import { measure } from './winding.js';

/** Steps of an evenly spread sequence in the unit square: the powers of 1/g, where g³ = g + 1. */
export const SQUARE_STRIDES = [0.7548776662466927, 0.5698402909980532] as const;
const OVERLAP_RAYS = 16384;
const LEAST_COLUMNS = 96;

/** The space that a closed mesh encloses. */
export class Interior {
  readonly bounds: Bounds;
  private readonly columns: Columns;
  private readonly shift: number;
  /** Of the last ray: the height of each crossing, and 1 where the surface faces up or -1 where it faces down. */
  private readonly heights: number[] = [];
  private readonly turns: number[] = [];

  constructor(readonly mesh: TriangleMesh) {
    this.bounds = boundsOf(mesh.positions);
    this.columns = new Columns(mesh.positions, mesh.indices, 2, LEAST_COLUMNS);
    this.shift = 1e-9 * diagonalOf(this.bounds);
  }

  contains(x: number, y: number, z: number): boolean {
    const { min, max } = this.bounds;
    if (x < min[0] || y < min[1] || z < min[2] || x > max[0] || y > max[1] || z > max[2]) return false;
    let winding = 0;
    for (let hit = this.cast(x, y) - 1; hit >= 0; hit--) if (this.heights[hit] > z) winding += this.turns[hit];
    return winding !== 0;
  }

  /** Exact unless shells overlap. What they share is estimated with rays, and counts once. */
  volume(): number {
    const { mesh, heights, turns } = this;
    if (mesh.indices.length === 0) return 0;
    const { min, max } = this.bounds;
    const [width, depth] = [max[0] - min[0], max[1] - min[1]];
    const signed = measure(mesh, [...new Uint32Array(mesh.indices.length / 3).keys()]).volume;
    const facing = signed < 0 ? -1 : 1;
    let excess = 0;
    for (let ray = 0; ray < OVERLAP_RAYS; ray++) {
      const x = min[0] + (width * (ray + 0.5)) / OVERLAP_RAYS;
      const count = this.cast(x, min[1] + depth * ((0.5 + (ray * (Math.sqrt(5) - 1)) / 2) % 1));
      // Each crossing adds its height to the length that is wound about, and to the solid length if it bounds that.
      for (let hit = 0; hit < count; hit++) {
        let above = 0;
        for (let other = 0; other < count; other++) {
          if (heights[other] > heights[hit] || (heights[other] === heights[hit] && other < hit)) above += turns[other];
        }
        const bounding = Number(above + turns[hit] !== 0) - Number(above !== 0);
        excess += (facing * turns[hit] - bounding) * (heights[hit] - min[2]);
      }
    }
    return Math.max(0, facing * signed - (excess * width * depth) / OVERLAP_RAYS);
  }

  /** Finds where the surface crosses an upright line, and returns how often. */
  private cast(atX: number, atY: number): number {
    const { positions: p, indices } = this.mesh;
    const { starts, listed } = this.columns;
    // The shift keeps rays off the edges of a symmetric mesh.
    const x = atX + this.shift * SQUARE_STRIDES[0];
    const y = atY + this.shift * SQUARE_STRIDES[1];
    const column = this.columns.at(x, y);
    let count = 0;
    for (let entry = starts[column], end = starts[column + 1]; entry < end; entry++) {
      const a = indices[listed[entry]] * 3;
      const b = indices[listed[entry] + 1] * 3;
      const c = indices[listed[entry] + 2] * 3;
      const ax = p[a] - x;
      const ay = p[a + 1] - y;
      const bx = p[b] - x;
      const by = p[b + 1] - y;
      const cx = p[c] - x;
      const cy = p[c + 1] - y;
      const wa = bx * cy - by * cx;
      const wb = cx * ay - cy * ax;
      const wc = ax * by - ay * bx;
      if (wa * wb <= 0 || wa * wc <= 0) continue;
      this.heights[count] = (wa * p[a + 2] + wb * p[b + 2] + wc * p[c + 2]) / (wa + wb + wc);
      this.turns[count++] = wa > 0 ? 1 : -1;
    }
    return count;
  }
}

/** The mesh with its equal points made one, its seams stitched and its holes capped. */
export function sealed(mesh: TriangleMesh): ClosedMesh {
  const { values: positions, indices } = weldValues(mesh.positions, 3, mesh.indices);
  return closeMesh({ positions, indices });
}

/**
 * The space inside any mesh, which may be slightly open.
 *
 *     const interior = interiorOf(mesh);
 *     interior.contains(0, 0, 0.1);
 */
export const interiorOf = (mesh: TriangleMesh): Interior => new Interior(sealed(mesh).mesh);
