import type { Approximation } from '../../model/shape.js';
import { amount, choice, count, flag, number, numbers, schema, uniform } from './table.js';
import type { CfgOf, CfgTable, UsdAttribute } from './table.js';

const cooking = (stem: string, approximation: Approximation): UsdAttribute =>
  schema(`Physx${stem}CollisionAPI`, `physx${stem}Collision`, { approximation });

const physx = schema('PhysxCollisionAPI', 'physxCollision');
const newton = schema('NewtonCollisionAPI', 'newton');
const newtonSdf = schema('NewtonSDFCollisionAPI', 'newton');
const mujoco = uniform(schema('MjcCollisionAPI', 'mjc'));
const hull = cooking('ConvexHull', 'convexHull');
const pieces = cooking('ConvexDecomposition', 'convexDecomposition');
const simplified = cooking('TriangleMeshSimplification', 'meshSimplification');
const sdf = uniform(cooking('SDFMesh', 'sdf'));

// Isaac Lab's Newton classes serve both as collision cfgs and as mesh collision cfgs.
const NEWTON = {
  contactMargin: amount(newton, 'm', 'How far the surface is pushed out.'),
  contactGap: amount(newton, 'm', 'How far beyond the margin contacts are looked for.'),
  maxHullVertices: count(
    uniform(schema('NewtonMeshCollisionAPI', 'newton')),
    [-1],
    "The most vertices of a mesh's hull, in PhysX too: 4 or more, or -1 for no limit.",
  ),
  sdfMaxResolution: number(
    uniform(newtonSdf),
    { integer: true, min: 8, max: 65_536, multipleOf: 8 },
    'Cells of the distance field along its longest side.',
  ),
  sdfNarrowBandInner: number(uniform(newtonSdf), { max: 0, unit: 'm' }, 'Where its fine band starts, inside.'),
  sdfNarrowBandOuter: amount(uniform(newtonSdf), 'm', 'Where that band ends, outside.'),
  sdfTargetVoxelSize: number(uniform(newtonSdf), { above: 0, unit: 'm' }, 'Its cell size, in place of a resolution.'),
  sdfTextureFormat: choice(uniform(newtonSdf), ['uint8', 'uint16', 'float32'], 'How its distances are stored.'),
  sdfPadding: amount(uniform(newtonSdf), 'm', 'How far it reaches beyond the shape.'),
  hydroelasticEnabled: flag(newtonSdf, 'Whether contacts are patches of pressure.'),
  hydroelasticStiffness: number(newtonSdf, { above: 0, unit: 'N/m³' }, 'The pressure per unit of depth.'),
} satisfies CfgTable;

export const COLLISION = {
  collisionEnabled: flag(schema('PhysicsCollisionAPI', 'physics'), 'Whether it collides.'),
  contactOffset: amount(
    physx,
    'm',
    'How far out contacts are looked for. Less `restOffset`, the default `contactGap`.',
  ),
  restOffset: number(physx, { unit: 'm' }, 'How far out things come to rest. The default `contactMargin`.'),
  torsionalPatchRadius: amount(physx, 'm', 'The radius of the contact patch that resists twisting.'),
  minTorsionalPatchRadius: amount(physx, 'm', 'The least such radius.'),
  ...NEWTON,
  margin: amount({ ...mujoco, type: 'double' }, 'm', "MuJoCo's contact margin."),
  solimp: numbers(mujoco, 5, "MuJoCo's contact impedance."),
  solref: numbers(mujoco, 2, "MuJoCo's contact time constant and damping ratio."),
} satisfies CfgTable;

export const APPROXIMATIONS = [
  'convexHull',
  'convexDecomposition',
  'meshSimplification',
  'sdf',
  'none',
  'boundingCube',
  'boundingSphere',
  'boundingCapsule',
] as const satisfies Approximation[];

export const MESH_COLLISION = {
  meshApproximationName: choice(
    { api: 'PhysicsMeshCollisionAPI', name: 'physics:approximation', uniform: true },
    APPROXIMATIONS,
    'What collides in place of a mesh. `none` is its triangles. `boundingCapsule` is always baked.',
    { triangleMesh: 'none' },
  ),
  hullVertexLimit: count([hull, pieces], [4, 255], 'The most vertices of a hull.'),
  minThickness: amount([hull, pieces], 'm', 'The least thickness of a hull.'),
  maxConvexHulls: count(pieces, [1, 2048], 'The most hulls of a decomposition.'),
  voxelResolution: count(pieces, [10_000, 64_000_000], 'The voxels that a decomposition works on.'),
  errorPercentage: amount(pieces, '%', 'The excess volume at which a decomposition stops.', { max: 100 }),
  shrinkWrap: flag(pieces, 'Whether the hulls are moved onto the surface.'),
  weldTolerance: amount([cooking('TriangleMesh', 'none'), simplified], 'm', 'The distance at which vertices are one.'),
  simplificationMetric: amount(
    { ...simplified, name: 'physxTriangleMeshSimplificationCollision:metric' },
    undefined,
    'How faithful a simplified mesh is.',
    { max: 1 },
  ),
  sdfMargin: amount(sdf, undefined, "How far PhysX's distance field reaches beyond the mesh, by its diagonal."),
  sdfNarrowBandThickness: amount(sdf, undefined, 'The thickness of its fine band, by that diagonal.'),
  sdfResolution: count(sdf, [2], 'Its cells along the longest side.'),
  sdfSubgridResolution: count(sdf, [0], 'The cells along one of its blocks. 0 makes it dense.'),
  ...NEWTON,
} satisfies CfgTable;

const usdMaterial = schema('PhysicsMaterialAPI', 'physics');
const physxMaterial = schema('PhysxMaterialAPI', 'physxMaterial');
const newtonMaterial = schema('NewtonMaterialAPI', 'newton');
const COMBINE_MODES = ['average', 'min', 'multiply', 'max'] as const;

export const MATERIAL = {
  staticFriction: amount(usdMaterial, undefined, 'Friction at rest. A collider without a material starts from 0.5.'),
  dynamicFriction: amount(usdMaterial, undefined, 'Friction in motion, likewise.'),
  restitution: amount(usdMaterial, undefined, 'How much of its speed a bounce keeps.', { max: 1 }),
  frictionCombineMode: choice(uniform(physxMaterial), COMBINE_MODES, 'How the frictions of two materials combine.'),
  restitutionCombineMode: choice(uniform(physxMaterial), COMBINE_MODES, 'How their restitutions combine.'),
  torsionalFriction: amount(newtonMaterial, 'm', 'The torque against twisting, per unit of normal force.'),
  rollingFriction: amount(newtonMaterial, 'm', 'The torque against rolling, per unit of normal force.'),
  contactStiffness: amount(
    [newtonMaterial, { ...physxMaterial, name: 'physxMaterial:compliantContactStiffness' }],
    'N/m',
    'Makes contacts springs.',
    { aliases: ['compliantContactStiffness'] },
  ),
  contactDamping: amount(
    [newtonMaterial, { ...physxMaterial, name: 'physxMaterial:compliantContactDamping' }],
    'N·s/m',
    'The damping of those springs.',
    { aliases: ['compliantContactDamping'] },
  ),
} satisfies CfgTable;

/** All that `Collider.props` may hold. */
export const COLLIDER = { ...COLLISION, ...MESH_COLLISION } satisfies CfgTable;

export type CollisionCfg = CfgOf<typeof COLLISION>;
export type MeshCollisionCfg = CfgOf<typeof MESH_COLLISION>;
export type PhysicsMaterialCfg = CfgOf<typeof MATERIAL>;
