/** Values that vary over a surface. */
export interface MeshAttribute {
  values: Float32Array;
  /** One per triangle corner, into `values`. When absent there is one value per position. */
  indices?: Uint32Array;
}

/** Triangles wind counter-clockwise seen from outside. Equal positions are one vertex, so that solids are closed. */
export interface TriangleMesh {
  /** x, y, z per vertex. */
  positions: Float32Array;
  /** Three vertices per triangle. */
  indices: Uint32Array;
  /** Unit x, y, z. A mesh without normals is flat shaded. */
  normals?: MeshAttribute;
  /** u, v, with the origin at the bottom left of the image. */
  uvs?: MeshAttribute;
  /** Linear r, g, b. */
  colors?: MeshAttribute;
}

export const ATTRIBUTE_WIDTHS = { normals: 3, uvs: 2, colors: 3 } as const;
export type AttributeName = keyof typeof ATTRIBUTE_WIDTHS;
export const ATTRIBUTE_NAMES: readonly AttributeName[] = ['normals', 'uvs', 'colors'];
