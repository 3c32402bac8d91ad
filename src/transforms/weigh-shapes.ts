import { combineMasses, scaleMass, transformMass, type MassProperties } from '../geometry/inertia.js';
import { isClosed } from '../geometry/mesh-mass.js';
import { geometryMass } from '../model/shape-mass.js';
import type { Shape } from '../model/shape.js';
import type { Diagnostics } from '../support/diagnostics.js';

/** The mass properties of shapes on one body. Undefined if none has a volume. */
export function weighShapes(
  shapes: readonly Shape[],
  density: number,
  diagnostics: Diagnostics,
): MassProperties | undefined {
  const solids = shapes.flatMap(({ geometry, pose, source }) => {
    const unit = geometryMass(geometry);
    if (unit && geometry.type === 'mesh' && !isClosed(geometry.mesh)) {
      const message = `mesh "${geometry.mesh.name}" is not closed, so it was weighed as its convex hull`;
      diagnostics.warn('mesh-open', message, source, 'Close its holes, or declare the inertia.');
    }
    return unit ? transformMass(scaleMass(unit, density), pose) : [];
  });
  return combineMasses(solids);
}
