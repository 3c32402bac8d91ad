import { concatenateMeshes } from '../geometry/concatenate.js';
import { combineMasses, scaleMass, transformMass, type MassProperties } from '../geometry/inertia.js';
import { sheetMass, weighMesh, type MeshWeight } from '../geometry/solid/weigh.js';
import type { MeshGeometry } from '../model/shape-mesh.js';
import { geometryMass } from '../model/shape-mass.js';
import type { Shape } from '../model/shape.js';
import { groupBy } from '../support/collections.js';
import type { Diagnostics } from '../support/diagnostics.js';

type MeshShape = Shape & { geometry: MeshGeometry };

const HINT = 'Close the mesh, or in a robot, declare the inertia.';

const isMesh = (shape: Shape): shape is MeshShape => shape.geometry.type === 'mesh';

/** Weighs meshes that have one pose and scale as one, since a file may split a solid into several objects. */
export function weighTogether(geometries: readonly MeshGeometry[]): MeshWeight {
  const surfaces = geometries.map(({ mesh: { positions, indices } }) => ({ positions, indices }));
  return weighMesh(concatenateMeshes(surfaces), geometries[0].scale);
}

function weighObjects(shapes: readonly MeshShape[], diagnostics: Diagnostics): MassProperties | undefined {
  const { solid, method, holes } = weighTogether(shapes.map(({ geometry }) => geometry));
  if (!solid || method === 'exact') return solid;
  const subject =
    shapes.length === 1 ? `mesh "${shapes[0].geometry.mesh.name}"` : `the mesh of "${shapes[0].body ?? ''}"`;
  const message =
    method === 'capped'
      ? `${subject} is not closed, so it was weighed with ${holes === 1 ? 'its hole' : `its ${holes} holes`} capped`
      : `${subject} encloses no clear volume, so it was weighed as its convex hull`;
  diagnostics.warn('mesh-open', message, shapes[0].source, HINT);
  return solid;
}

/** The mass properties of shapes on one body. Undefined if none has a volume. */
export function weighShapes(
  shapes: readonly Shape[],
  density: number,
  diagnostics: Diagnostics,
): MassProperties | undefined {
  const groups = groupBy(shapes, (shape) =>
    isMesh(shape) ? JSON.stringify([shape.source, shape.pose, shape.geometry.scale]) : shape,
  );
  const solids = [...groups.values()].flatMap((group) => {
    const unit = group.every(isMesh) ? weighObjects(group, diagnostics) : geometryMass(group[0].geometry);
    return unit ? transformMass(scaleMass(unit, density), group[0].pose) : [];
  });
  return combineMasses(solids);
}

/** How a given mass is spread over meshes that have no volume: evenly over their area. */
export function weighSheets(shapes: readonly Shape[], diagnostics: Diagnostics): MassProperties | undefined {
  const sheets = shapes.filter(isMesh).flatMap(({ geometry: { mesh, scale }, pose, source }) => {
    const sheet = sheetMass(mesh, scale);
    if (!sheet) return [];
    diagnostics.warn('mesh-open', `mesh "${mesh.name}" is flat, so the mass was spread over its area`, source, HINT);
    return transformMass(sheet, pose);
  });
  return combineMasses(sheets);
}
