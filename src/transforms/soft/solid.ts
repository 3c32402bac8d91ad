import { boundsOf, longestSide } from '../../geometry/bounds.js';
import { tetrahedralize, VOLUME_TOLERANCE, type Tetrahedralization } from '../../geometry/tet/tetrahedralize.js';
import type { TetMesh } from '../../geometry/tet/tet-mesh.js';
import type { TriangleMesh } from '../../geometry/triangle-mesh.js';
import type { Element } from '../../model/element.js';
import { fail, type Diagnostics } from '../../support/diagnostics.js';

const FINER = 'Give a higher --deformable-resolution.';

const brief = (value: number): number => Number(value.toPrecision(3));

function reportFit(filled: Tetrahedralization, { name, source }: Element, diagnostics: Diagnostics): void {
  const { holes, volumeError, lost, pieces } = filled;
  if (holes > 0) {
    const message = `"${name}" is open, so its holes were capped before it was filled: ${holes}`;
    diagnostics.warn('mesh-open', message, source, 'Close the mesh. For a sheet, use --deformable surface.');
  }
  if (Math.abs(volumeError) > VOLUME_TOLERANCE) {
    const excess = `${brief(100 * Math.abs(volumeError))}% ${volumeError < 0 ? 'less' : 'more'}`;
    diagnostics.warn('coarse-soft-body', `the tetrahedra of "${name}" hold ${excess} than its mesh`, source, FINER);
  }
  if (lost) {
    const where = `${brief(100 * lost.share)}% of its surface, as near (${lost.near.map(brief).join(', ')})`;
    const message = `"${name}" has walls or gaps too thin for its tetrahedra: ${where}`;
    diagnostics.warn('coarse-soft-body', message, source, FINER);
  }
  if (pieces > 1) {
    const message = `soft body "${name}" is in ${pieces} pieces, which nothing holds together`;
    diagnostics.warn('coarse-soft-body', message, source, 'If they belong together, make them overlap, or refine it.');
  }
}

export function makeSolid(
  surface: TriangleMesh,
  edgeLength: number | undefined,
  subject: Element,
  diagnostics: Diagnostics,
): TetMesh {
  const { name, source } = subject;
  const filled = tetrahedralize(surface, { edgeLength });
  if (!(filled.sourceVolume > 0)) {
    fail('mesh-empty', `"${name}" encloses no volume to fill`, source, 'For a sheet, use --deformable surface.');
  }
  if (edgeLength !== undefined && filled.edgeLength > edgeLength * (1 + 1e-9)) {
    const message = `"${name}" would have too many tetrahedra with edges of ${brief(edgeLength)} m`;
    const hint = `Give an edge length of at least ${brief(1.01 * filled.edgeLength)} m, and check the unit.`;
    fail('limit-exceeded', message, source, hint);
  }
  if (filled.elements.length === 0) {
    const message = `"${name}" is too thin for tetrahedra with edges of ${brief(filled.edgeLength)} m`;
    fail('mesh-empty', message, source, `${FINER} For a sheet, use --deformable surface.`);
  }
  const resolution = brief(longestSide(boundsOf(surface.positions)) / filled.edgeLength);
  const size = `edges of about ${brief(filled.edgeLength)} m, which is a resolution of ${resolution}`;
  diagnostics.info(
    'meshed',
    `"${name}" was filled with ${filled.elements.length / 4} tetrahedra, with ${size}`,
    source,
  );
  reportFit(filled, subject, diagnostics);
  return filled;
}
