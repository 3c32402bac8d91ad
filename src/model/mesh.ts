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
