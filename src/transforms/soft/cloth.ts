import { cleanSheet } from '../../geometry/cloth/clean.js';
import { edgeTable } from '../../geometry/cloth/edges.js';
import { refineSheet } from '../../geometry/cloth/refine.js';
import { openEdges } from '../../geometry/solid/edges.js';
import { surfaceOf } from '../../geometry/surface.js';
import type { TriangleMesh } from '../../geometry/triangle-mesh.js';
import { vectorAt } from '../../geometry/vector.js';
import type { SoftBody } from '../../model/deformable.js';
import type { Element } from '../../model/element.js';
import { fail, type Diagnostics } from '../../support/diagnostics.js';

const MOST_TRIANGLES = 2_000_000;
const MOST_NAMED = 3;
/** With fewer, a sheet folds along a few lines, and does not drape. */
const FEWEST_TRIANGLES = 32;

function reportJunctions(mesh: TriangleMesh, { name, source }: Element, diagnostics: Diagnostics): void {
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

function refined(mesh: TriangleMesh, edgeLength: number, { name, source }: Element): TriangleMesh {
  const { area } = surfaceOf(mesh, [1, 1, 1]);
  const finer = area / edgeLength ** 2 < MOST_TRIANGLES / 2 ? refineSheet(mesh, edgeLength, MOST_TRIANGLES) : undefined;
  if (finer) return finer;
  const message = `cloth "${name}" would have more than ${MOST_TRIANGLES} triangles with edges of ${edgeLength.toPrecision(3)} m`;
  fail('limit-exceeded', message, source, 'Give a lower resolution or a longer edge, and check the unit.');
}

export function makeCloth(
  surface: TriangleMesh,
  edgeLength: number | undefined,
  subject: Element,
  diagnostics: Diagnostics,
): Pick<SoftBody, 'nodes' | 'elements'> {
  const { name, source } = subject;
  const { mesh: clean, welded, dropped, reversed } = cleanSheet(surface);
  if (clean.indices.length === 0) {
    fail('mesh-empty', `"${name}" has no triangle with an area`, source, 'Export it again, with its faces.');
  }
  const mends = Object.entries({
    'vertices welded or unused': welded,
    'flat or repeated triangles dropped': dropped,
    'triangles turned over': reversed,
  }).flatMap(([what, count]) => (count > 0 ? `${what}: ${count}` : []));
  if (mends.length > 0) diagnostics.info('mesh-repaired', `cloth "${name}" was mended; ${mends.join('; ')}`, source);
  reportJunctions(clean, subject, diagnostics);

  const { positions, indices } = edgeLength === undefined ? clean : refined(clean, edgeLength, subject);
  if (edgeLength === undefined && indices.length < 3 * FEWEST_TRIANGLES) {
    const message = `cloth "${name}" has too few triangles to drape: ${indices.length / 3}`;
    diagnostics.warn('coarse-cloth', message, source, 'Refine it with --deformable-resolution, such as 32.');
  }
  return { nodes: positions, elements: indices };
}
