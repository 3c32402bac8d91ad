/** The triangles of one STL solid, as the file lists them. */
export interface Solid {
  /** Empty when the file gives none. */
  name: string;
  /** x, y, z for each corner of each triangle. */
  corners: Float32Array;
  /** Linear r, g, b per triangle. */
  faceColors?: Float32Array;
}
