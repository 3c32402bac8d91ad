import { subtract, type Vec3 } from '../geometry/vector.js';
import type { Asset } from '../model/asset.js';
import { looseBounds } from '../model/shape-bounds.js';
import { weighTogether } from '../transforms/weigh-shapes.js';

/** A mesh that was read on its own, in metres and with Z up. */
export interface MeshSummary {
  objects: { name: string; vertices: number; triangles: number }[];
  materials: string[];
  min: Vec3;
  max: Vec3;
  size: Vec3;
  /** Seams and T-junctions do not make it open. */
  closed: boolean;
  holes: number;
  /** Null unless it is closed. */
  volume: number | null;
}

export function summarizeMesh({ shapes }: Asset): MeshSummary {
  const meshes = shapes.flatMap(({ name, geometry }) => (geometry.type === 'mesh' ? { name, ...geometry } : []));
  const { min, max } = looseBounds(shapes);
  const { solid, method, holes } = weighTogether(meshes);
  const volume = method === 'exact' ? (solid?.mass ?? null) : null;
  return {
    objects: meshes.map(({ name, mesh }) => ({
      name,
      vertices: mesh.positions.length / 3,
      triangles: mesh.indices.length / 3,
    })),
    materials: [...new Set(meshes.flatMap(({ mesh }) => mesh.parts.map(({ material }) => material.name)))],
    min,
    max,
    size: subtract(max, min),
    closed: volume !== null,
    holes,
    volume,
  };
}
