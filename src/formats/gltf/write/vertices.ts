import {
  ATTRIBUTE_NAMES,
  ATTRIBUTE_WIDTHS,
  type AttributeName,
  type TriangleMesh,
} from '../../../geometry/triangle-mesh.js';

/** Triangles as a GPU takes them: one index picks a position and all that goes with it. */
export type Vertices = Partial<Record<AttributeName, Float32Array>> & { positions: Float32Array; indices: Uint32Array };

/** Some runs of a mesh's triangles, with only the vertices that they use. */
export function gatherVertices(
  mesh: TriangleMesh,
  runs: readonly { firstTriangle: number; triangleCount: number }[],
): Vertices {
  const lists = ATTRIBUTE_NAMES.map((name) => mesh[name]?.indices).filter((list) => list !== undefined);
  const indices = new Uint32Array(3 * runs.reduce((sum, { triangleCount }) => sum + triangleCount, 0));
  // The vertices at each position form a linked list. Links hold an index plus one.
  const heads = new Uint32Array(mesh.positions.length / 3);
  const links = new Uint32Array(indices.length);
  const firstCorners = new Uint32Array(indices.length);
  const isSame = (a: number, b: number): boolean => {
    for (const list of lists) if (list[a] !== list[b]) return false;
    return true;
  };
  let count = 0;
  let at = 0;
  for (const { firstTriangle, triangleCount } of runs) {
    for (let corner = 3 * firstTriangle; corner < 3 * (firstTriangle + triangleCount); corner++) {
      const position = mesh.indices[corner];
      let entry = heads[position];
      while (entry !== 0 && !isSame(firstCorners[entry - 1], corner)) entry = links[entry - 1];
      if (entry === 0) {
        firstCorners[count] = corner;
        links[count] = heads[position];
        entry = heads[position] = ++count;
      }
      indices[at++] = entry - 1;
    }
  }

  const pick = (values: Float32Array, width: number, corners = mesh.indices): Float32Array => {
    const picked = new Float32Array(count * width);
    for (let vertex = 0; vertex < count; vertex++) {
      const from = corners[firstCorners[vertex]] * width;
      for (let axis = 0; axis < width; axis++) picked[vertex * width + axis] = values[from + axis];
    }
    return picked;
  };
  const vertices: Vertices = { positions: pick(mesh.positions, 3), indices };
  for (const name of ATTRIBUTE_NAMES) {
    const attribute = mesh[name];
    if (attribute) vertices[name] = pick(attribute.values, ATTRIBUTE_WIDTHS[name], attribute.indices);
  }
  return vertices;
}
