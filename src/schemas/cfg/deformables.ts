import { amount, count, flag, number, schema, type CfgOf, type CfgTable, type UsdAttribute } from './table.js';

const omniBody = schema('OmniPhysicsDeformableBodyAPI', 'omniphysics');
const newtonBody = schema('PhysicsDeformableBodyAPI', 'physics');
const physxBody = schema('PhysxBaseDeformableBodyAPI', 'physxDeformableBody');
const physxSheet = schema('PhysxSurfaceDeformableBodyAPI', 'physxDeformableBody', { type: 'uint' });
const physxCollider = schema('PhysxCollisionAPI', 'physxCollision');

const also = <Field>(field: Field, ...aliases: string[]): Field => ({ ...field, aliases });

export const SHEET_BODY = {
  collisionPairUpdateFrequency: count(physxSheet, [0, 255], 'Sheets: contact searches in a step. 0 lets PhysX choose.'),
  collisionIterationMultiplier: count(physxSheet, [1, 255], 'Sheets: contact passes in a solver iteration.'),
} satisfies CfgTable;

/** On the prim that is the body. */
export const SOFT_BODY = {
  deformableBodyEnabled: also(
    flag([omniBody, { ...newtonBody, name: 'physics:bodyEnabled' }], 'Whether it is simulated.'),
    'deformableEnabled',
    'bodyEnabled',
  ),
  kinematicEnabled: flag([omniBody, newtonBody], 'Whether a program moves it. Newton then leaves it out.'),
  mass: number([omniBody, newtonBody], { above: 0, unit: 'kg' }, 'Its whole mass, which wins over the density.'),
  solverPositionIterationCount: count({ ...physxBody, type: 'uint' }, [1, 255], 'Position iterations of each step.'),
  linearDamping: amount(physxBody, '1/s', 'Drag on its nodes.', { aliases: ['vertexVelocityDamping'] }),
  maxLinearVelocity: number(
    physxBody,
    { unit: 'm/s', unbounded: true },
    'The speed limit of its nodes. For a sheet, a negative one lets PhysX choose.',
  ),
  settlingDamping: amount(physxBody, '1/s', 'More drag, below `settlingThreshold`.', { aliases: ['sleepDamping'] }),
  settlingThreshold: amount(physxBody, 'm/s', 'The speed below which a node settles.'),
  sleepThreshold: amount(physxBody, 'm/s', 'The speed below which a node may sleep.'),
  maxDepenetrationVelocity: amount(physxBody, 'm/s', 'How fast it may be pushed out of a body.', { unbounded: true }),
  selfCollision: flag(physxBody, 'Whether it collides with itself.'),
  selfCollisionFilterDistance: amount(physxBody, 'm', 'Parts that are nearer at rest do not collide.'),
  enableSpeculativeCCD: also(flag(physxBody, 'Whether fast nodes look further for contacts.'), 'enableSpeculativeCcd'),
  disableGravity: flag(physxBody, 'Takes it out of gravity.'),
  ...SHEET_BODY,
} satisfies CfgTable;

/** On the mesh that collides. */
export const SOFT_COLLIDER = {
  contactOffset: amount(physxCollider, 'm', 'How far out contacts are looked for.'),
  restOffset: number(physxCollider, { unit: 'm' }, 'How far out things come to rest. The default is `particleRadius`.'),
} satisfies CfgTable;

export const DEFORMABLE = { ...SOFT_BODY, ...SOFT_COLLIDER } satisfies CfgTable;

const omni = schema('OmniPhysicsDeformableMaterialAPI', 'omniphysics');
const omniSheet = schema('OmniPhysicsSurfaceDeformableMaterialAPI', 'omniphysics');
const base = [omni, schema('PhysicsMaterialAPI', 'physics')];
// Which of Newton's two material schemas holds these depends on the body.
const elastic = [omni, { name: 'physics:*' }];
/** What Isaac Lab's Newton backend reads. */
const lab: UsdAttribute = { name: 'newton:*', custom: true };

export const VOLUME_MATERIAL = {
  kMu: number(lab, { above: 0, unit: 'Pa' }, "Volumes: Lamé's μ, in place of the modulus and the ratio."),
  kLambda: amount(lab, 'Pa', "Volumes: Lamé's λ, likewise."),
  kDamp: amount(lab, 'Pa·s', "Volumes: Newton's form of `damping`."),
} satisfies CfgTable;

export const SHEET_MATERIAL = {
  thickness: number(
    { ...omniSheet, name: 'omniphysics:surfaceThickness' },
    { above: 0, unit: 'm', aliases: ['surfaceThickness'] },
    'Sheets: gives the mass and the stiffness.',
  ),
  surfaceStretchStiffness: amount(omniSheet, 'Pa', 'Sheets: per thickness. At 0, it follows from the modulus.'),
  surfaceShearStiffness: amount(omniSheet, 'Pa', 'Sheets: likewise. Neither engine uses it yet.'),
  surfaceBendStiffness: amount(omniSheet, 'Pa', 'Sheets: per thickness cubed. The default is that of a plate.'),
  bendDamping: amount(
    schema('PhysxSurfaceDeformableMaterialAPI', 'physxDeformableMaterial'),
    '1/s',
    "Sheets: PhysX's damping of bending.",
  ),
  triKe: amount(lab, 'N/m', "Sheets: Newton's μ times the thickness."),
  triKa: amount(lab, 'N/m', 'Sheets: its λ times the thickness.'),
  triKd: amount(lab, 'N·s/m', 'Sheets: its form of `damping`.'),
  edgeKe: amount(lab, 'N', 'Sheets: its bending stiffness per length of edge.'),
  edgeKd: amount(lab, 'N·s', 'Sheets: its damping of bending, likewise.'),
} satisfies CfgTable;

export const DEFORMABLE_MATERIAL = {
  density: number(base, { above: 0, unit: 'kg/m³' }, 'By volume, for a sheet too.'),
  youngsModulus: number(elastic, { above: 0, unit: 'Pa' }, 'Its stiffness.'),
  poissonsRatio: number(elastic, { above: -1, max: 0.4999 }, 'How well it keeps its volume: 0.5 would be wholly.'),
  damping: amount([], 's', "Viscous over elastic stress: Rayleigh's β. Each engine gets its own form of it."),
  staticFriction: amount(base, undefined, 'Friction at rest.'),
  dynamicFriction: amount(base, undefined, 'Friction in motion.'),
  particleRadius: number(lab, { above: 0, unit: 'm', aliases: ['radius'] }, 'How far from its nodes it collides.'),
  elasticityDamping: amount(
    schema('PhysxDeformableMaterialAPI', 'physxDeformableMaterial'),
    undefined,
    "PhysX's form of `damping`: in s for a volume, and in 1/s for a sheet.",
  ),
  ...VOLUME_MATERIAL,
  ...SHEET_MATERIAL,
} satisfies CfgTable;

export type DeformableBodyCfg = CfgOf<typeof DEFORMABLE>;
export type DeformableMaterialCfg = CfgOf<typeof DEFORMABLE_MATERIAL>;
