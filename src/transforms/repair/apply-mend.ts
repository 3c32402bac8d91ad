import { withReversed, type MeshMend } from '../../geometry/solid/mend.js';
import { ATTRIBUTE_NAMES, type MeshAttribute, type TriangleMesh } from '../../geometry/triangle-mesh.js';
import { cross, dot, subtract, vectorAt } from '../../geometry/vector.js';
import { weldMesh, weldValues } from '../../geometry/weld.js';
import type { Mesh } from '../../model/mesh.js';

function isCollapsed(indices: Uint32Array, triangle: number): boolean {
  const at = triangle * 3;
  return indices[at] === indices[at + 1] || indices[at + 1] === indices[at + 2] || indices[at + 2] === indices[at];
}

/** The normals of a reversed face may have been right all along, so only those that point behind it turn. */
function turnNormals(
  { values, indices: given }: MeshAttribute,
  mesh: TriangleMesh,
  reversed: Uint8Array,
): MeshAttribute {
  const indices = (given ?? mesh.indices).slice();
  reversed.forEach((isReversed, triangle) => {
    if (!isReversed) return;
    const [a, b, c] = [0, 1, 2].map((corner) => vectorAt(mesh.positions, mesh.indices[triangle * 3 + corner]));
    const front = cross(subtract(c, a), subtract(b, a));
    for (let at = triangle * 3; at < triangle * 3 + 3; at++) {
      if (dot(vectorAt(values, indices[at]), front) < 0) indices[at] += values.length / 3;
    }
  });
  const both = new Float32Array(values.length * 2);
  both.set(values);
  both.set(
    values.map((value) => -value),
    values.length,
  );
  return { values: both, indices };
}

/** The mended mesh, with its normals, UVs, colours and materials. Triangles that a seam closes on are gone. */
export function applyMend(mesh: Mesh, { positions, reversed }: MeshMend): Mesh {
  const { indices: joined } = weldValues(positions, 3, mesh.indices);
  const isKept = reversed.map((_, triangle) => Number(!isCollapsed(joined, triangle)));
  const rearrange = (indices: Uint32Array): Uint32Array =>
    withReversed(indices, reversed).filter((_, corner) => isKept[Math.floor(corner / 3)]);

  const mended: TriangleMesh = { positions, indices: rearrange(mesh.indices) };
  for (const name of ATTRIBUTE_NAMES) {
    const given = mesh[name];
    if (!given) continue;
    const { values, indices = mesh.indices } = name === 'normals' ? turnNormals(given, mesh, reversed) : given;
    mended[name] = { values, indices: rearrange(indices) };
  }

  const keptBefore = new Uint32Array(isKept.length + 1);
  isKept.forEach((kept, triangle) => (keptBefore[triangle + 1] = keptBefore[triangle] + kept));
  const parts = mesh.parts.map(({ firstTriangle: first, triangleCount: count, material }) => ({
    firstTriangle: keptBefore[first],
    triangleCount: keptBefore[first + count] - keptBefore[first],
    material,
  }));
  return { ...mesh, ...weldMesh(mended), parts: parts.filter(({ triangleCount }) => triangleCount > 0) };
}
