// The names of the two sets of deformable schemas: PhysX's, and those that Newton takes from the AOUSD's proposal.
import type { SoftBody } from '../../../model/deformable.js';
import type { ComposedPrim } from '../../../usd/compose/composed.js';

export const BODY_SCHEMAS = ['OmniPhysicsDeformableBodyAPI', 'PhysicsDeformableBodyAPI'];

export const SIMULATION_SCHEMAS = {
  volume: ['OmniPhysicsVolumeDeformableSimAPI', 'PhysicsVolumeDeformableSimAPI'],
  surface: ['OmniPhysicsSurfaceDeformableSimAPI', 'PhysicsSurfaceDeformableSimAPI'],
};

export const NEWTON_MATERIAL_SCHEMA = {
  volume: 'PhysicsVolumeDeformableMaterialAPI',
  surface: 'PhysicsSurfaceDeformableMaterialAPI',
};

/** Of Isaac Sim 4 and 5. One mesh is drawn, and holds the tetrahedra in attributes. */
export const LEGACY_BODY_SCHEMA = 'PhysxDeformableBodyAPI';

/** The power of the thickness by which Newton's attribute of a name is greater than PhysX's. */
export const THICKNESS_POWERS = { surfaceStretchStiffness: 1, surfaceShearStiffness: 1, surfaceBendStiffness: 3 };

export const MUSCLE_GROUPS = 'primvars:muscleGroup';
export const MUSCLE_DIRECTIONS = 'primvars:muscleDirection';

const hasAny = ({ apiSchemas }: ComposedPrim, schemas: readonly string[]): boolean =>
  apiSchemas.some((name) => schemas.includes(name));

export const isSoftBody = (prim: ComposedPrim): boolean => hasAny(prim, BODY_SCHEMAS);

/** Of a prim that is marked as the mesh that is simulated. */
export function simulatedType(prim: ComposedPrim): SoftBody['type'] | undefined {
  if (prim.typeName === 'TetMesh') return hasAny(prim, SIMULATION_SCHEMAS.volume) ? 'volume' : undefined;
  return prim.typeName === 'Mesh' && hasAny(prim, SIMULATION_SCHEMAS.surface) ? 'surface' : undefined;
}

/** The kinematic body that our writer pins nodes to, in place of the world. */
export function isAnchor({ metadata }: ComposedPrim): boolean {
  const marks = metadata.customData?.get('simkiln');
  return marks?.typeName === 'dictionary' && marks.value.has('anchor');
}
