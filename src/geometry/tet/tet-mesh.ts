export interface TetMesh {
  /** x, y, z per node. */
  nodes: Float32Array;
  /** Four nodes per tetrahedron. The first three wind counter-clockwise seen from the fourth. */
  elements: Uint32Array;
}

/** The corners of each face, counter-clockwise seen from outside. */
export const TET_FACES = [
  [1, 2, 3],
  [0, 3, 2],
  [0, 1, 3],
  [0, 2, 1],
] as const;

/** Negative for an inverted tetrahedron. */
export function tetVolume({ nodes: p, elements }: TetMesh, tet: number): number {
  const a = 3 * elements[4 * tet];
  const b = 3 * elements[4 * tet + 1];
  const c = 3 * elements[4 * tet + 2];
  const d = 3 * elements[4 * tet + 3];
  const ux = p[b] - p[a];
  const uy = p[b + 1] - p[a + 1];
  const uz = p[b + 2] - p[a + 2];
  const vx = p[c] - p[a];
  const vy = p[c + 1] - p[a + 1];
  const vz = p[c + 2] - p[a + 2];
  const triple =
    (uy * vz - uz * vy) * (p[d] - p[a]) +
    (uz * vx - ux * vz) * (p[d + 1] - p[a + 1]) +
    (ux * vy - uy * vx) * (p[d + 2] - p[a + 2]);
  return triple / 6;
}

/** The faces that belong to one tetrahedron only, facing outwards, in the order of their tetrahedra. */
export function boundaryFaces({ nodes, elements }: TetMesh): Uint32Array {
  const nodeOf = (face: number, corner: number): number => elements[(face & ~3) + TET_FACES[face & 3][corner]];
  // Faces are chained by their lowest node, and known in a chain by the other two.
  const heads = new Int32Array(nodes.length / 3).fill(-1);
  const next = new Int32Array(elements.length);
  const others = new Uint32Array(2 * elements.length);
  const shared = new Uint8Array(elements.length);
  for (let face = 0; face < elements.length; face++) {
    const a = nodeOf(face, 0);
    const b = nodeOf(face, 1);
    const c = nodeOf(face, 2);
    const low = Math.min(a, b, c);
    const high = Math.max(a, b, c);
    const middle = a + b + c - low - high;
    let twin = heads[low];
    while (twin >= 0 && (others[2 * twin] !== middle || others[2 * twin + 1] !== high)) twin = next[twin];
    if (twin >= 0) {
      shared[face] = shared[twin] = 1;
      continue;
    }
    others[2 * face] = middle;
    others[2 * face + 1] = high;
    next[face] = heads[low];
    heads[low] = face;
  }
  const corners: number[] = [];
  for (let face = 0; face < shared.length; face++) {
    if (!shared[face]) corners.push(nodeOf(face, 0), nodeOf(face, 1), nodeOf(face, 2));
  }
  return Uint32Array.from(corners);
}

export function totalVolume(mesh: TetMesh): number {
  let volume = 0;
  for (let tet = 0; tet < mesh.elements.length / 4; tet++) volume += tetVolume(mesh, tet);
  return volume;
}
