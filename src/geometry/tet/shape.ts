/** Points in double precision, and four of them per tetrahedron. */
export interface DraftMesh {
  points: Float64Array;
  elements: Uint32Array;
}

/** The `shapeOf` a tetrahedron whose worst dihedral angle is this many degrees from flat. */
export const shapeAt = (degrees: number): number => Math.sin((degrees * Math.PI) / 180) ** 2;

/**
 * The least squared sine of a tetrahedron's dihedral angles, which is small for sharp and for blunt ones alike.
 * Negative if it is inverted.
 *
 * Needles and specks have good angles but a short time step. So with a `height`, the least altitude over that height
 * counts as a sine too, and so does the ratio of volume to cubed edge length.
 */
export function shapeOf(p: Float64Array, a: number, b: number, c: number, d: number, height = 0): number {
  const ux = p[3 * b] - p[3 * a];
  const uy = p[3 * b + 1] - p[3 * a + 1];
  const uz = p[3 * b + 2] - p[3 * a + 2];
  const vx = p[3 * c] - p[3 * a];
  const vy = p[3 * c + 1] - p[3 * a + 1];
  const vz = p[3 * c + 2] - p[3 * a + 2];
  const wx = p[3 * d] - p[3 * a];
  const wy = p[3 * d + 1] - p[3 * a + 1];
  const wz = p[3 * d + 2] - p[3 * a + 2];
  // The normals of the faces opposite d, b and c. That opposite a is their sum.
  const dx = uy * vz - uz * vy;
  const dy = uz * vx - ux * vz;
  const dz = ux * vy - uy * vx;
  const triple = dx * wx + dy * wy + dz * wz;
  if (!(triple > 0)) return -1;
  const bx = vy * wz - vz * wy;
  const by = vz * wx - vx * wz;
  const bz = vx * wy - vy * wx;
  const cx = wy * uz - wz * uy;
  const cy = wz * ux - wx * uz;
  const cz = wx * uy - wy * ux;
  const faceA = squared(bx + cx + dx, by + cy + dy, bz + cz + dz);
  const faceB = squared(bx, by, bz);
  const faceC = squared(cx, cy, cz);
  const faceD = squared(dx, dy, dz);
  // The sine at an edge is the triple product times its length, over the normals of the two faces that meet there.
  const ab = squared(ux, uy, uz);
  const ac = squared(vx, vy, vz);
  const ad = squared(wx, wy, wz);
  const bc = squared(vx - ux, vy - uy, vz - uz);
  const bd = squared(wx - ux, wy - uy, wz - uz);
  const cd = squared(wx - vx, wy - vy, wz - vz);
  const atA = faceA * lesser(ab * faceB, lesser(ac * faceC, ad * faceD));
  const others = lesser(bc * faceB * faceC, faceD * lesser(bd * faceB, cd * faceC));
  const byAngle = lesser(atA, others) / (faceA * faceB * faceC * faceD);
  if (height === 0) return triple * triple * byAngle;
  const mean = (ab + ac + ad + bc + bd + cd) / 6;
  const byAltitude = 1 / (height * height * greater(greater(faceA, faceB), greater(faceC, faceD)));
  return triple * triple * lesser(byAngle, lesser(byAltitude, 4 / (mean * mean * mean)));
}

const squared = (x: number, y: number, z: number): number => x * x + y * y + z * z;
const greater = (a: number, b: number): number => (a > b ? a : b);
const lesser = (a: number, b: number): number => (a < b ? a : b);

export const distanceSquared = (p: Float64Array, a: number, b: number): number =>
  squared(p[3 * a] - p[3 * b], p[3 * a + 1] - p[3 * b + 1], p[3 * a + 2] - p[3 * b + 2]);
