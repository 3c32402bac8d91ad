import { edgeTable } from '../../geometry/cloth/edges.js';
import { openEdges } from '../../geometry/solid/edges.js';
import type { TriangleMesh } from '../../geometry/triangle-mesh.js';
import { vectorAt } from '../../geometry/vector.js';
import type { Element } from '../../model/element.js';
import type { Diagnostics } from '../../support/diagnostics.js';

const MOST_NAMED = 3;

/** Names what keeps a sheet from being one surface with two sides. */
export function reportJunctions(mesh: TriangleMesh, { name, source }: Element, diagnostics: Diagnostics): void {
  const { ends, uses } = edgeTable(mesh);
  const junctions = [...uses.keys()].filter((edge) => uses[edge] > 2);
  if (junctions.length > 0) {
    const place = (vertex: number): string =>
      `(${vectorAt(mesh.positions, vertex)
        .map((value) => Number(value.toPrecision(4)))
        .join(', ')})`;
    const named = junctions
      .slice(0, MOST_NAMED)
      .map((edge) => `${place(ends[2 * edge])} to ${place(ends[2 * edge + 1])}`);
    const message = `cloth "${name}" has edges that more than two triangles share (${junctions.length}): ${named.join('; ')}`;
    const hint = 'Engines bend a sheet about edges of two triangles only. Separate the sheets, or remove inner faces.';
    diagnostics.warn('non-manifold', message, source, hint);
  } else if (openEdges(mesh).length > uses.filter((count) => count === 1).length) {
    const message = `cloth "${name}" has only one side, like a Möbius strip, so its triangles cannot all be wound alike`;
    diagnostics.warn('non-manifold', message, source, 'Cut it open, or look for a twisted face.');
  }
}
