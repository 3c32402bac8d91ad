import type { TriangleMesh } from '../../geometry/triangle-mesh.js';

/** The welded triangles of one STL solid. */
export interface Solid {
  /** Empty when the file gives none. */
  name: string;
  triangles: TriangleMesh;
  /** Linear r, g, b per triangle. */
  faceColors?: Float32Array;
}
