import { amount, count, flag, number, schema, type CfgOf, type CfgTable, type UsdAttribute } from './table.js';

const physxArticulation = schema('PhysxArticulationAPI', 'physxArticulation');
const usdBody = schema('PhysicsRigidBodyAPI', 'physics');
const physxBody = schema('PhysxRigidBodyAPI', 'physxRigidBody');
const usdMass = schema('PhysicsMassAPI', 'physics');

type SolverKey =
  'solverPositionIterationCount' | 'solverVelocityIterationCount' | 'sleepThreshold' | 'stabilizationThreshold';

function solverFields(home: UsdAttribute): Record<SolverKey, ReturnType<typeof amount>> {
  return {
    solverPositionIterationCount: count(home, [1, 255], 'Position iterations of each step.'),
    solverVelocityIterationCount: count(home, [0, 255], 'Velocity iterations of each step.'),
    sleepThreshold: amount(home, 'm²/s²', 'The kinetic energy per unit of mass below which it may sleep.'),
    stabilizationThreshold: amount(home, 'm²/s²', 'The same, below which it may be damped to rest.'),
  };
}

export const ARTICULATION = {
  articulationEnabled: flag(physxArticulation, 'Whether the joints are solved as an articulation.'),
  fixRootLink: flag([], 'Fixes the base to the world, or frees it.'),
  enabledSelfCollisions: flag(physxArticulation, "Whether its links collide. Sets Newton's too, unless that is given."),
  selfCollisionEnabled: flag(schema('NewtonArticulationRootAPI', 'newton'), 'The same for Newton, and the reverse.'),
  ...solverFields(physxArticulation),
} satisfies CfgTable;

export const RIGID_BODY = {
  rigidBodyEnabled: flag(usdBody, 'Whether it is simulated.'),
  kinematicEnabled: flag(usdBody, 'Whether a program moves it, and not forces.'),
  disableGravity: flag(physxBody, 'Takes it out of gravity.'),
  linearDamping: amount(physxBody, '1/s', 'Drag on its velocity.'),
  angularDamping: amount(physxBody, '1/s', 'Drag on its spin.'),
  maxLinearVelocity: amount(physxBody, 'm/s', 'Its speed limit.', { unbounded: true }),
  maxAngularVelocity: amount(physxBody, 'deg/s', 'Its spin limit, in degrees as in Isaac Lab.', { unbounded: true }),
  maxDepenetrationVelocity: number(
    physxBody,
    { above: 0, unbounded: true, unit: 'm/s' },
    'How fast it may be pushed out of another body.',
  ),
  maxContactImpulse: amount(physxBody, 'N·s', 'The most that one contact may give it.', { unbounded: true }),
  enableGyroscopicForces: flag(physxBody, 'Whether it feels gyroscopic forces.'),
  retainAccelerations: flag(physxBody, 'Whether applied forces last beyond one step.'),
  ...solverFields(physxBody),
  gravcomp: number({ name: 'mjc:*', custom: true }, {}, "The share of its weight that MuJoCo's solver cancels."),
} satisfies CfgTable;

export const MASS = {
  mass: number(usdMass, { above: 0, unit: 'kg' }, 'The mass of each body. Its inertia is scaled to match.'),
  density: number(usdMass, { above: 0, unit: 'kg/m³' }, 'Weighs each body anew from its shapes, unless `mass` is set.'),
} satisfies CfgTable;

export const CONTACT_SENSOR = {
  threshold: amount(
    schema('PhysxContactReportAPI', 'physxContactReport'),
    'N',
    'The least force that is reported. Setting it turns the sensor on.',
  ),
} satisfies CfgTable;

export type ArticulationCfg = CfgOf<typeof ARTICULATION>;
export type RigidBodyCfg = CfgOf<typeof RIGID_BODY>;
export type MassCfg = CfgOf<typeof MASS>;
export type ContactSensorCfg = CfgOf<typeof CONTACT_SENSOR>;
