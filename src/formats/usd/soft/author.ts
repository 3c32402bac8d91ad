// The attributes of a soft body, for the writer and for edits alike.
import { boundsOf } from '../../../geometry/bounds.js';
import { boundaryFaces } from '../../../geometry/tet/tet-mesh.js';
import { DEFAULT_THICKNESS, type SoftBody } from '../../../model/deformable.js';
import { DEFORMABLE_MATERIAL } from '../../../schemas/cfg/deformables.js';
import { fieldsFor } from '../../../transforms/cfg/deformables.js';
import { materialCfgOf, type Substance } from '../../../transforms/cfg/soft-material.js';
import type { Numbers } from '../../../usd/layer.js';
import { setSurface, signed } from '../mesh-library.js';
import { setProps, type Author } from '../props.js';
import { stageUnitOf } from '../read/props.js';
import type { Units } from '../read/reading.js';
import { NEWTON_MATERIAL_SCHEMA, THICKNESS_POWERS } from './schemas.js';

export type SimulationMesh = Pick<SoftBody, 'type' | 'nodes' | 'elements'>;

const UNIFORM = { uniform: true };

export function setSimulationMesh(prim: Author, { type, nodes, elements }: SimulationMesh): void {
  if (type === 'surface') return setSurface(prim, { positions: nodes, indices: elements });
  const { min, max } = boundsOf(nodes);
  prim.set('point3f[]', 'points', nodes);
  prim.set('int4[]', 'tetVertexIndices', signed(elements));
  prim.set('int3[]', 'surfaceFaceVertexIndices', signed(boundaryFaces({ nodes, elements })));
  prim.set('float3[]', 'extent', [...min, ...max]);
}

/** Newton takes the points for the rest shape. Both engines would flatten a curved sheet, unless told not to. */
export function setRestShape(prim: Author, { type, nodes, elements }: SimulationMesh): void {
  prim.set('point3f[]', 'omniphysics:restShapePoints', nodes);
  if (type === 'volume') {
    prim.set('int4[]', 'omniphysics:restTetVtxIndices', signed(elements));
    return;
  }
  prim.set('int3[]', 'omniphysics:restTriVtxIndices', signed(elements));
  prim.set('token', 'omniphysics:restBendAnglesDefault', 'restShapeDefault', UNIFORM);
  prim.set('token', 'physics:restBendAnglesDefault', 'restShape', UNIFORM);
}

/** Tells PhysX in what shape a drawn mesh and the simulated one fit each other. Newton takes their points. */
export function setBindPose(prim: Author, points: Numbers): void {
  prim.apply('OmniPhysicsDeformablePoseAPI:default');
  prim.set('token[]', 'deformablePose:default:omniphysics:purposes', ['bindPose'], UNIFORM);
  prim.set('point3f[]', 'deformablePose:default:omniphysics:points', points);
}

/** Newton has a sheet's thickness on the mesh, in the stage's unit. */
export function setThickness(prim: Author, thickness: number): void {
  prim.set('float[]', 'physics:thicknesses', [thickness]);
  prim.set('token', 'physics:thicknesses:elementType', 'constant', UNIFORM);
}

export function setSoftMaterial(prim: Author, body: Substance, units: Units = { length: 1, mass: 1 }): void {
  const cfg: Partial<Record<string, number>> = fieldsFor(body.type, materialCfgOf(body));
  for (const [key, field] of Object.entries(DEFORMABLE_MATERIAL)) cfg[key] &&= cfg[key] / stageUnitOf(field, units);
  prim.apply(NEWTON_MATERIAL_SCHEMA[body.type]);
  setProps(prim, DEFORMABLE_MATERIAL, cfg);

  const thickness = body.type === 'volume' ? 1 : (cfg.thickness ?? DEFAULT_THICKNESS / units.length);
  // Isaac Lab gives this to Newton as it is, which takes a sheet's by area.
  prim.set('float', 'newton:density', Number(cfg.density) * thickness, { custom: true });
  for (const [key, power] of Object.entries(THICKNESS_POWERS)) {
    if (cfg[key] !== undefined && body.props?.[key] !== undefined)
      prim.set('float', `physics:${key}`, cfg[key] * thickness ** power);
  }
}
