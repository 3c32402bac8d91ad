import { TET_FACES, tetVolume, type TetMesh } from './tet-mesh.js';

export interface TetQuality {
  /** Degrees. A regular tetrahedron has 70.5 throughout, and a flat one 0 and 180. */
  minDihedral: number;
  maxDihedral: number;
  /** Inverted tetrahedra count against it. */
  volume: number;
  /** How many tetrahedra are inside out or flat. */
  inverted: number;
  /** The least distance of a node from the opposite face, which bounds an explicit solver's time step. */
  minAltitude: number;
}

const degrees = (cosine: number): number => (Math.acos(Math.max(-1, Math.min(1, cosine))) * 180) / Math.PI;

/** Writes the normal of a triangle, as long as twice its area, to `out` from `at`. */
export function faceNormal(p: ArrayLike<number>, a: number, b: number, c: number, out: Float64Array, at = 0): void {
  const ux = p[3 * b] - p[3 * a];
  const uy = p[3 * b + 1] - p[3 * a + 1];
  const uz = p[3 * b + 2] - p[3 * a + 2];
  const vx = p[3 * c] - p[3 * a];
  const vy = p[3 * c + 1] - p[3 * a + 1];
  const vz = p[3 * c + 2] - p[3 * a + 2];
  out[at] = uy * vz - uz * vy;
  out[at + 1] = uz * vx - ux * vz;
  out[at + 2] = ux * vy - uy * vx;
}

/** The extremes over all tetrahedra. Without any, the angles and the altitude are 0. */
export function tetQuality(mesh: TetMesh): TetQuality {
  const { nodes, elements: e } = mesh;
  if (e.length === 0) return { minDihedral: 0, maxDihedral: 0, volume: 0, inverted: 0, minAltitude: 0 };
  const normals = new Float64Array(12);
  const lengths = new Float64Array(4);
  const dot = (i: number, j: number): number =>
    normals[3 * i] * normals[3 * j] + normals[3 * i + 1] * normals[3 * j + 1] + normals[3 * i + 2] * normals[3 * j + 2];
  let [sharpest, bluntest, volume, inverted, minAltitude] = [-1, 1, 0, 0, Infinity];
  for (let at = 0; at < e.length; at += 4) {
    const own = tetVolume(mesh, at / 4);
    volume += own;
    if (!(own > 0)) inverted++;
    for (let face = 0; face < 4; face++) {
      const corners = TET_FACES[face];
      faceNormal(nodes, e[at + corners[0]], e[at + corners[1]], e[at + corners[2]], normals, 3 * face);
      lengths[face] = Math.sqrt(dot(face, face));
      minAltitude = Math.min(minAltitude, Math.abs(6 * own) / lengths[face] || 0);
      for (let other = 0; other < face; other++) {
        const product = lengths[face] * lengths[other];
        const cosine = product > 0 ? -dot(face, other) / product : 1;
        sharpest = Math.max(sharpest, cosine);
        bluntest = Math.min(bluntest, cosine);
      }
    }
  }
  return { minDihedral: degrees(sharpest), maxDihedral: degrees(bluntest), volume, inverted, minAltitude };
}
