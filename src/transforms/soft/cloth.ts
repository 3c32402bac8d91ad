import { cleanSheet } from '../../geometry/cloth/clean.js';
import { refineSheet } from '../../geometry/cloth/refine.js';
import { surfaceOf } from '../../geometry/surface.js';
import type { TriangleMesh } from '../../geometry/triangle-mesh.js';
import type { SoftBody } from '../../model/deformable.js';
import type { Element } from '../../model/element.js';
import { fail, type Diagnostics } from '../../support/diagnostics.js';
import { reportJunctions } from './junctions.js';

const MOST_TRIANGLES = 2_000_000;
/** With fewer, a sheet folds along a few lines, and does not drape. */
const FEWEST_TRIANGLES = 32;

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
  const { mesh: clean, welded, dropped, reversed, split } = cleanSheet(surface);
  if (clean.indices.length === 0) {
    fail('mesh-empty', `"${name}" has no triangle with an area`, source, 'Export it again, with its faces.');
  }
  const mends = Object.entries({
    'vertices welded or unused': welded,
    'flat or repeated triangles removed': dropped,
    'T-junctions sewn': split,
    'triangles turned over': reversed,
  }).flatMap(([what, count]) => (count > 0 ? `${what}: ${count}` : []));
  if (mends.length > 0) diagnostics.info('mesh-repaired', `cloth "${name}" was mended; ${mends.join('; ')}`, source);
  reportJunctions(clean, subject, diagnostics);

  const { positions, indices } = edgeLength === undefined ? clean : refined(clean, edgeLength, subject);
  if (edgeLength === undefined && indices.length < 3 * FEWEST_TRIANGLES) {
    const message = `cloth "${name}" has too few triangles to drape: ${indices.length / 3}`;
    diagnostics.warn('coarse-soft-body', message, source, 'Refine it with --deformable-resolution, such as 32.');
  }
  return { nodes: positions, elements: indices };
}
