import type { TriangleMesh } from './triangle-mesh.js';
import type { Vec3 } from './vector.js';
import { weldMesh } from './weld.js';

/** A point of an outline that is turned about Z, with the slope of its normal: 0 outward, π/2 along +Z. */
export type ProfilePoint = [radius: number, z: number, normalAngle: number];

interface Patch {
  positions: number[];
  normals: number[];
  uvs: number[];
  indices: number[];
}

const emptyPatch = (): Patch => ({ positions: [], normals: [], uvs: [], indices: [] });

function finish({ positions, normals, uvs, indices }: Patch): TriangleMesh {
  return weldMesh({
    positions: Float32Array.from(positions),
    indices: Uint32Array.from(indices),
    normals: { values: Float32Array.from(normals) },
    uvs: { values: Float32Array.from(uvs) },
  });
}

/** Cosines that should be zero are made so, for poles and seams to weld. */
const snap = (value: number): number => (Math.abs(value) < 1e-12 ? 0 : value);

/** Part of a circle about the point of the Z axis at `z`, from one latitude up to another. */
export function arc(radius: number, z: number, from: number, to: number, steps: number): ProfilePoint[] {
  return Array.from({ length: steps + 1 }, (_, step) => {
    const angle = from + ((to - from) * step) / steps;
    return [radius * snap(Math.cos(angle)), z + radius * Math.sin(angle), angle];
  });
}

/** Turns an outline, given from the bottom up, about Z. A repeated point with another normal makes a crease. */
export function lathe(profile: readonly ProfilePoint[], segments: number): TriangleMesh {
  const patch = emptyPatch();
  const bottom = profile[0][1];
  const height = profile[profile.length - 1][1] - bottom;
  profile.forEach(([radius, z, slope], ring) => {
    for (let step = 0; step <= segments; step++) {
      const angle = (2 * Math.PI * (step % segments)) / segments;
      const [x, y] = [snap(Math.cos(angle)), snap(Math.sin(angle))];
      patch.positions.push(radius * x, radius * y, z);
      patch.normals.push(snap(Math.cos(slope)) * x, snap(Math.cos(slope)) * y, Math.sin(slope));
      patch.uvs.push(step / segments, (z - bottom) / height);
      if (ring === 0 || step === 0 || (profile[ring - 1][0] === radius && profile[ring - 1][1] === z)) continue;
      const upper = ring * (segments + 1) + step;
      const lower = upper - segments - 1;
      if (profile[ring - 1][0] > 0) patch.indices.push(lower - 1, lower, upper);
      if (radius > 0) patch.indices.push(lower - 1, upper, upper - 1);
    }
  });
  return finish(patch);
}

/** Adds the face of a box that looks along `axis` in the direction `side`, with the whole image on it. */
function addFace(patch: Patch, size: Vec3, axis: number, side: number): void {
  const across = axis === 0 ? 1 : 0;
  const up = axis === 2 ? 1 : 2;
  const first = patch.positions.length / 3;
  for (const [u, v] of [
    [0, 0],
    [1, 0],
    [1, 1],
    [0, 1],
  ]) {
    const corner = [0, 0, 0];
    corner[axis] = side / 2;
    corner[across] = (u - 0.5) * (axis === 1 ? -side : side);
    corner[up] = v - 0.5;
    patch.positions.push(...corner.map((value, index) => value * size[index]));
    patch.normals.push(...corner.map((_, index) => (index === axis ? side : 0)));
    patch.uvs.push(u, v);
  }
  patch.indices.push(first, first + 1, first + 2, first, first + 2, first + 3);
}

export function boxMesh(size: Vec3): TriangleMesh {
  const patch = emptyPatch();
  for (const axis of [0, 1, 2]) for (const side of [-1, 1]) addFace(patch, size, axis, side);
  return finish(patch);
}

export function rectangleMesh(x: number, y: number): TriangleMesh {
  const patch = emptyPatch();
  addFace(patch, [x, y, 0], 2, 1);
  return finish(patch);
}

/** A surface over a centred grid. Each cell is cut along the diagonal from its lowest to its highest row and column. */
export function gridMesh(
  rows: number,
  columns: number,
  [sizeX, sizeY]: [number, number],
  heightAt: (index: number) => number,
): TriangleMesh {
  const positions = new Float32Array(rows * columns * 3);
  const uvs = new Float32Array(rows * columns * 2);
  const indices = new Uint32Array((rows - 1) * (columns - 1) * 6);
  for (let node = 0, at = 0; node < rows * columns; node++) {
    const u = (node % columns) / (columns - 1);
    const v = Math.floor(node / columns) / (rows - 1);
    positions[node * 3] = (u - 0.5) * sizeX;
    positions[node * 3 + 1] = (v - 0.5) * sizeY;
    positions[node * 3 + 2] = heightAt(node);
    uvs[node * 2] = u;
    uvs[node * 2 + 1] = v;
    if (u === 1 || v === 1) continue;
    indices[at++] = node;
    indices[at++] = node + 1;
    indices[at++] = node + columns + 1;
    indices[at++] = node;
    indices[at++] = node + columns + 1;
    indices[at++] = node + columns;
  }
  return { positions, indices, uvs: { values: uvs } };
}
