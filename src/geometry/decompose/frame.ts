// Into and out of the frame of the search, so that no tolerance depends on a mesh's unit or place.
import { boundsOf } from '../bounds.js';
import type { TriangleMesh } from '../triangle-mesh.js';
import { add, dot, scale, subtract, vectorAt, type Vec3 } from '../vector.js';
import { weldValues } from '../weld.js';
import { areaNormal, type Surface } from './plane.js';

export interface Frame {
  surface: Surface;
  /** The length of the frame's unit, in the mesh's. */
  size: number;
  restore: (points: Float64Array) => Float32Array;
}

function turnOutward(surface: Surface): void {
  const { points, triangles } = surface;
  const normal: Vec3 = [0, 0, 0];
  let volume = 0;
  for (let at = 0; at < triangles.length; at += 3) {
    areaNormal(surface, at, normal);
    volume += dot(normal, vectorAt(points, triangles[at]));
  }
  if (volume < 0) triangles.reverse();
}

export function frameOf(mesh: TriangleMesh): Frame {
  const { values, indices } = weldValues(mesh.positions, 3, mesh.indices);
  const { min, max } = boundsOf(values);
  const middle = scale(add(min, max), 0.5);
  const size = Math.max(...subtract(max, min)) || 1;
  const points = new Float64Array(values).map((value, at) => (value - middle[at % 3]) / size);
  const surface = { points, triangles: indices.slice() };
  turnOutward(surface);
  return {
    surface,
    size,
    restore: (local) => new Float32Array(local.map((value, at) => value * size + middle[at % 3])),
  };
}
