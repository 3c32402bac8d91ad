import { concatenateMeshes } from '../geometry/concatenate.js';
import type { TriangleMesh } from '../geometry/triangle-mesh.js';
import { weldMesh } from '../geometry/weld.js';
import type { Material } from './appearance.js';
import type { Mesh, MeshPart } from './mesh.js';

/** Gives every triangle one material, or none. */
export function withMaterial(triangles: TriangleMesh, name: string, material: Material | undefined): Mesh {
  const parts = material ? [{ firstTriangle: 0, triangleCount: triangles.indices.length / 3, material }] : [];
  return { ...triangles, name, parts };
}

/** One welded mesh with the triangles and materials of all, in order. */
export function joinMeshes(name: string, meshes: readonly Mesh[]): Mesh {
  const parts: MeshPart[] = [];
  let offset = 0;
  for (const mesh of meshes) {
    for (const part of mesh.parts) {
      const firstTriangle = offset + part.firstTriangle;
      const last = parts.at(-1);
      if (last?.material === part.material && last.firstTriangle + last.triangleCount === firstTriangle) {
        last.triangleCount += part.triangleCount;
      } else {
        parts.push({ ...part, firstTriangle });
      }
    }
    offset += mesh.indices.length / 3;
  }
  return { ...weldMesh(concatenateMeshes(meshes)), name, parts };
}
