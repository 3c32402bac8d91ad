import type { TriangleMesh } from '../geometry/triangle-mesh.js';
import type { Material } from './appearance.js';

/** A run of consecutive triangles with one material. */
export interface MeshPart {
  firstTriangle: number;
  triangleCount: number;
  material: Material;
}

/** Shapes that use the same mesh hold the same object. */
export interface Mesh extends TriangleMesh {
  name: string;
  /** In order, without overlap. Triangles in no part take the material of the shape. */
  parts: MeshPart[];
}

/** All the triangles in order: the parts, and the gaps between them, which have no material. */
export function materialRuns({ parts, indices }: Mesh): (Omit<MeshPart, 'material'> & { material?: Material })[] {
  const runs: ReturnType<typeof materialRuns> = [];
  let next = 0;
  for (const part of parts) {
    runs.push({ firstTriangle: next, triangleCount: part.firstTriangle - next }, part);
    next = part.firstTriangle + part.triangleCount;
  }
  runs.push({ firstTriangle: next, triangleCount: indices.length / 3 - next });
  return runs.filter(({ triangleCount }) => triangleCount > 0);
}
