import { diagonalOf } from '../bounds.js';
import { Growable } from '../growable.js';
import { SQUARE_STRIDES, type Interior } from '../solid/inside.js';
import { faceNormal } from './quality.js';

// How far to each side of the surface it is asked which is the solid one, by the mesh's diagonal.
const PROBE = 2e-6;
// In samples' areas, and in their spacing.
const LARGE_TRIANGLE = 4;
const CORNER_INSET = 0.02;

export interface Samples {
  /** Six values each: a point, and the outward normal there. On a sheet without thickness, the normal is zero. */
  values: Float64Array;
  /** What each stands for. */
  area: number;
}

/**
 * Points spread evenly over the surface, one per `area`. Faces that are buried in the solid get none.
 * With `corners`, a large triangle gets one more at each corner, where chance might leave none.
 */
export function sampleSurface(interior: Interior, area: number, corners = false): Samples {
  const { positions: p, indices } = interior.mesh;
  const probe = PROBE * diagonalOf(interior.bounds);
  const values = new Growable(Float64Array);
  const n = new Float64Array(3);
  const x = new Float64Array(3);
  const solidAt = (offset: number): number =>
    Number(interior.contains(x[0] + offset * n[0], x[1] + offset * n[1], x[2] + offset * n[2]));
  const take = (at: number, u: number, v: number): void => {
    for (let k = 0; k < 3; k++) {
      x[k] = (1 - u - v) * p[3 * indices[at] + k] + u * p[3 * indices[at + 1] + k] + v * p[3 * indices[at + 2] + k];
    }
    const behind = solidAt(-probe);
    const ahead = solidAt(probe);
    if (behind && ahead) return;
    for (let k = 0; k < 3; k++) values.push(x[k]);
    for (let k = 0; k < 3; k++) values.push((behind - ahead) * n[k]);
  };
  let [due, taken] = [0, 0];
  for (let at = 0; at < indices.length; at += 3) {
    faceNormal(p, indices[at], indices[at + 1], indices[at + 2], n);
    const length = Math.sqrt(n[0] * n[0] + n[1] * n[1] + n[2] * n[2]);
    for (let k = 0; k < 3; k++) n[k] /= length;
    const own = length / 2 / area;
    for (due += own; taken + 0.5 < due; taken++) {
      const u = (0.5 + taken * SQUARE_STRIDES[0]) % 1;
      const v = (0.5 + taken * SQUARE_STRIDES[1]) % 1;
      if (u + v > 1) take(at, 1 - u, 1 - v);
      else take(at, u, v);
    }
    if (!corners || own < LARGE_TRIANGLE) continue;
    const inset = CORNER_INSET / Math.sqrt(own);
    take(at, inset, inset);
    take(at, 1 - 2 * inset, inset);
    take(at, inset, 1 - 2 * inset);
  }
  return { values: values.view(), area };
}
