import { Growable } from '../../geometry/growable.js';

/** The positions, UVs or normals of an OBJ file, and which of them each face corner uses. */
export class Pool {
  /** Entry 0 is all zeros and stands for "none", so that the file's indices, which count from 1, apply as they are. */
  readonly values: Growable<Float32Array>;
  readonly corners: Growable<Uint32Array>;
  count = 0;
  /** A face may come before its vertices, so the largest index is checked at the end. */
  largestIndex = 0;
  largestIndexOffset = 0;

  constructor(
    readonly noun: string,
    readonly width: 2 | 3,
    capacity: number,
  ) {
    this.values = new Growable(Float32Array, capacity + width);
    this.values.length = width;
    this.corners = new Growable(Uint32Array, capacity);
  }

  addPair(u: number, v: number): void {
    const data = this.values.reserve(2);
    const at = ++this.count * 2;
    data[at] = u;
    data[at + 1] = v;
    this.values.length = at + 2;
  }

  addTriple(x: number, y: number, z: number): void {
    const data = this.values.reserve(3);
    const at = ++this.count * 3;
    data[at] = x;
    data[at + 1] = y;
    data[at + 2] = z;
    this.values.length = at + 3;
  }
}
