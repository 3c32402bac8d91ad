// The material and the settings of Newton's implicit MPM solver.
import type { ParticleMaterial } from '../../model/particles.js';
import { amount, choice, count, flag, number, schema, uniform } from './table.js';
import type { CfgField, CfgOf, CfgTable, UsdAttribute } from './table.js';

export const MPM_MATERIAL_API = 'NewtonMPMMaterialAPI';
export const MPM_SCENE_API = 'NewtonMPMSceneAPI';

const material = schema(MPM_MATERIAL_API, 'newton:mpm');
const scene = uniform(schema(MPM_SCENE_API, 'newton:mpm'));
const named = (home: UsdAttribute, name: string): UsdAttribute => ({ ...home, name: `newton:mpm:${name}` });
const physx = schema('PhysxPBDMaterialAPI', 'physxPBDMaterial');

// Beyond this, a value in USD stands for infinity.
const BOUNDED = { max: 1e29 };

export const PARTICLE_MATERIAL = {
  density: number(
    [schema('PhysicsMaterialAPI', 'physics'), physx],
    { above: 0, ...BOUNDED, unit: 'kg/m³' },
    'Of the bulk, with its pores.',
  ),
  youngsModulus: amount(material, 'Pa', 'From 1e12 up, it is rigid until it yields.', {
    ...BOUNDED,
    aliases: ['youngModulus'],
  }),
  poissonsRatio: number(material, { above: -1, max: 0.5, aliases: ['poissonRatio'] }, 'Of the elastic response.'),
  damping: amount(
    named(material, 'elasticDamping'),
    's',
    "The ratio of viscous to elastic stress. USD holds it times Young's modulus.",
    { max: 1e6 },
  ),
  friction: amount(
    [named(material, 'internalFriction'), physx],
    undefined,
    'Inside the material: the shear strength that each pascal of pressure adds.',
    { ...BOUNDED, aliases: ['internalFriction'] },
  ),
  yieldPressure: amount(material, 'Pa', 'The pressure at which it compacts.', BOUNDED),
  tensileYieldRatio: amount(material, undefined, 'The tension that it bears, as a share of that.', { max: 1 }),
  yieldStress: amount(material, 'Pa', 'The shear strength without pressure.', BOUNDED),
  hardening: amount(material, undefined, 'How much stronger it gets as it compacts.', BOUNDED),
  hardeningRate: amount(material, undefined, 'How fast compaction counts towards hardening.', BOUNDED),
  softeningRate: amount(material, undefined, 'How fast expansion counts against it.', BOUNDED),
  dilatancy: amount(material, undefined, 'How much it swells when sheared.', { max: 1 }),
  viscosity: amount(material, 'Pa·s', 'Once it flows.', BOUNDED),
  initialPlasticVolumeStrain: amount(material, undefined, 'Below 1, it starts compacted.', BOUNDED),
} satisfies Record<keyof ParticleMaterial, CfgField<number>>;

const RHEOLOGY_SOLVERS = [
  ...['auto', 'gauss-seidel', 'gauss-seidel-soa', 'gauss-seidel-batched', 'jacobi'],
  ...['conjugate-gradient', 'conjugate-residual', 'generalized-minimal-residual'],
];

const solver: CfgField<string | string[]> = {
  type: 'list',
  orOne: true,
  of: {
    type: 'choice',
    choices: RHEOLOGY_SOLVERS,
    synonyms: {
      gs: 'gauss-seidel',
      'gs-soa': 'gauss-seidel-soa',
      'gs-batched': 'gauss-seidel-batched',
      cg: 'conjugate-gradient',
      cr: 'conjugate-residual',
      gmres: 'generalized-minimal-residual',
    },
  },
  doc: 'For the rheology. Of several, each starts the next.',
  usd: [{ ...named(scene, 'rheologySolvers'), type: 'token[]' }],
};

const PARTICLE_BASES = ['pic', 'pic8', 'pic27'] as const;
const basis = (role: string): UsdAttribute => named(scene, `${role}BasisType`);
const capacity = (homes: UsdAttribute[], what: string): CfgField<number> =>
  count(homes, [-1], `The most ${what}. -1 leaves it to the solver.`);

export const PARTICLE_SOLVER = {
  maxIterations: count({ ...scene, name: 'newton:maxSolverIterations' }, [1], 'Of the rheology solver, in each step.'),
  tolerance: number(scene, { min: 1e-30, ...BOUNDED }, 'Of the rheology solver.'),
  solver,
  warmstartMode: choice([], ['none', 'auto', 'particles', 'grid', 'smoothed'], 'Where stress is kept between steps.'),
  voxelSize: number(scene, { min: 1e-30, ...BOUNDED, unit: 'm' }, 'The edge of a grid cell.'),
  gridType: choice(scene, ['sparse', 'dense', 'fixed'], 'How the grid is allocated.'),
  gridPadding: count(scene, [0], 'Empty cells around the particles.'),
  maxActiveCellCount: capacity([scene], 'active cells'),
  maxLeafNodeCount: capacity([], 'leaves of a sparse grid'),
  maxLowerNodeCount: capacity([], 'lower nodes of a sparse grid'),
  maxUpperNodeCount: capacity([], 'upper nodes of a sparse grid'),
  transferScheme: choice(scene, ['apic', 'pic'], 'Between particles and grid.'),
  integrationScheme: choice(scene, ['pic', 'gimp'], 'Whether a particle counts as a point or as a cube.'),
  criticalFraction: amount(scene, undefined, 'The packing below which the material has no strength.', { max: 1 }),
  airDrag: amount(scene, 'kg/s', 'Numerical drag of the background.', BOUNDED),
  enableCompliance: flag([], 'False makes every material rigid until it yields.'),
  velocityBasis: choice(basis('velocity'), ['Q1', 'B2', 'B3'], 'The shape functions of velocity.'),
  strainBasis: choice(basis('strain'), ['P0', 'P1d', 'Q1', 'Q1d', ...PARTICLE_BASES], 'Those of strain.'),
  colliderBasis: choice(basis('collider'), ['P0', 'Q1', 'S2', ...PARTICLE_BASES], 'Those of contacts.'),
  colliderVelocityMode: choice([], ['forward', 'backward'], "From a collider's velocity, or from its last step.", {
    instantaneous: 'forward',
    finite_difference: 'backward',
  }),
  colliderNormalFromSdfGradient: flag([], 'Takes normals from the distance field, and not from the closest point.'),
  colliderWindingNumber: flag([], 'Tells the inside of colliders by winding numbers.'),
  colliderContactShielding: flag([], 'Skips the contacts of particles that lie behind others.'),
} satisfies CfgTable;

export type ParticleMaterialCfg = CfgOf<typeof PARTICLE_MATERIAL>;
export type ParticleSolverCfg = CfgOf<typeof PARTICLE_SOLVER>;
