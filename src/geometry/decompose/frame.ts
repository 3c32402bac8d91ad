// Into and out of the frame of the search, so that no tolerance depends on a mesh's unit or place.
import { boundsOf } from '../bounds.js';
import { SINGLE_PRECISION } from '../solid/close.js';
import { openEdges } from '../solid/edges.js';
import { windAlike, windSolidsAlike } from '../solid/winding.js';
import type { TriangleMesh } from '../triangle-mesh.js';
import { add, dot, norm, scale, subtract, vectorAt, type Vec3 } from '../vector.js';
import { weldValues } from '../weld.js';
import { areaNormal, type Surface } from './plane.js';
import { slabOf } from './slab.js';

export interface Frame {
  surface: Surface;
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

/** Holes stay open: a cap would fill a cup that is a single sheet. */
function woundAlike(mesh: TriangleMesh): TriangleMesh {
  if (openEdges(mesh).length === 0) return windSolidsAlike(mesh);
  return windAlike(mesh);
}

export function frameOf(mesh: TriangleMesh): Frame {
  const { values, indices } = weldValues(mesh.positions, 3, mesh.indices);
  const { min, max } = boundsOf(values);
  const middle = scale(add(min, max), 0.5);
  const size = Math.max(...subtract(max, min)) || 1;
  const points = new Float64Array(values).map((value, at) => (value - middle[at % 3]) / size);
  const restore = (local: Float64Array): Float32Array =>
    new Float32Array(local.map((value, at) => value * size + middle[at % 3]));
  const surface = { points, triangles: woundAlike({ positions: values, indices }).indices };
  const slab = slabOf(surface, (SINGLE_PRECISION * norm(middle)) / size);
  if (slab) return { surface: slab.surface, restore: (local) => restore(slab.flatten(local)) };
  turnOutward(surface);
  return { surface, restore };
}
