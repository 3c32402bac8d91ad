import { Growable } from '../../geometry/growable.js';
import { triangulatePolygon } from '../../geometry/triangulate.js';
import type { FbxDocument, FbxObject } from './document.js';
import { childNumbers } from './record.js';

export interface Polygons {
  positions: Float32Array;
  /** For each corner of a polygon, its vertex and its polygon. */
  vertexOf: Uint32Array;
  polygonOf: Uint32Array;
  /** Three corners for each triangle. */
  corners: Uint32Array;
}

/** The polygons of a geometry, cut into triangles. The last vertex of each is stored with its bits inverted. */
export function readPolygons(document: FbxDocument, { name, record }: FbxObject): Polygons {
  const positions = new Float32Array(childNumbers(record, 'Vertices'));
  const stored = childNumbers(record, 'PolygonVertexIndex');
  if (positions.length % 3 !== 0) {
    document.refuse(`"${name}" has ${positions.length} coordinates, which is no multiple of 3`, record);
  }
  const vertexCount = positions.length / 3;
  const vertexOf = new Uint32Array(stored.length);
  const polygonOf = new Uint32Array(stored.length);
  const corners = new Growable(Uint32Array, stored.length * 1.5);
  for (let corner = 0, first = 0, polygon = 0; corner < stored.length; corner++) {
    const vertex = stored[corner] < 0 ? -stored[corner] - 1 : stored[corner];
    if (!(vertex < vertexCount && Number.isInteger(vertex))) {
      document.refuse(`a polygon of "${name}" uses vertex ${vertex}, but there are ${vertexCount}`, record);
    }
    if (!Number.isFinite(positions[vertex * 3] + positions[vertex * 3 + 1] + positions[vertex * 3 + 2])) {
      const hint = 'Remove or repair that vertex in a mesh editor, and export the mesh again.';
      document.refuse(`the position of vertex ${vertex} of "${name}" is not finite`, record, hint);
    }
    vertexOf[corner] = vertex;
    polygonOf[corner] = polygon;
    if (stored[corner] >= 0) {
      if (corner + 1 < stored.length) continue;
      document.repaired('a list of polygons does not end its last one, which was closed', record);
    }
    const size = corner + 1 - first;
    if (size < 3) document.dropped('loose edges and points', record, undefined, 'info');
    else triangulatePolygon(positions, vertexOf, first, size, corners);
    first = corner + 1;
    polygon++;
  }
  if (stored.length === 0 && vertexCount > 0) document.dropped('meshes without polygons', record);
  return { positions, vertexOf, polygonOf, corners: corners.view() };
}

export function pick(values: Uint32Array, indices: Uint32Array): Uint32Array {
  const picked = new Uint32Array(indices.length);
  for (let at = 0; at < indices.length; at++) picked[at] = values[indices[at]];
  return picked;
}
