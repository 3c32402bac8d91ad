import { amount, choice, flag, number, schema, uniform } from './table.js';
import type { CfgField, CfgOf, CfgTable, UsdAttribute } from './table.js';

const drive = schema('PhysicsDriveAPI:<i>', 'drive:<i>:physics');

export const JOINT_DRIVE = {
  driveType: choice(
    uniform({ ...drive, name: 'drive:<i>:physics:type' }),
    ['force', 'acceleration'],
    'Whether the gains give a force or an acceleration.',
  ),
  maxForce: amount(drive, 'N·m or N', 'The effort limit.', { unbounded: true, aliases: ['maxEffort'] }),
  stiffness: amount(drive, 'N·m/rad or N/m', 'The position gain.', { angular: 'perAngle' }),
  damping: amount(drive, 'N·m·s/rad or N·s/m', 'The velocity gain.', { angular: 'perAngle' }),
  ensureDrivesExist: flag([], 'Gives a drive without gains a stiffness of 0.001, so that Newton makes its actuator.'),
  maxJointVelocity: amount(
    [schema('PhysxJointAxisAPI:<i>', 'physxJointAxis:<i>'), { api: 'NewtonJointAPI', name: 'newton:velocityLimit' }],
    'rad/s or m/s',
    'The velocity limit.',
    { angular: 'angle', unbounded: true, aliases: ['maxVelocity'] },
  ),
  actuatorgravcomp: flag(
    uniform(schema('MjcJointAPI', 'mjc')),
    "Whether MuJoCo's `gravcomp` acts through the actuators.",
  ),
} satisfies CfgTable;

type TendonFields = Record<'stiffness' | 'damping' | 'limitStiffness' | 'offset', CfgField<number>> & {
  tendonEnabled: CfgField<boolean>;
};

function tendonFields(physx: UsdAttribute): TendonFields {
  return {
    tendonEnabled: flag(physx, 'Whether it acts in PhysX.'),
    stiffness: amount(physx, undefined, "The force per unit of its length. An `MjcTendon`'s `mjc:stiffness` too."),
    damping: amount(physx, undefined, "The force per unit of its speed. An `MjcTendon`'s `mjc:damping` too."),
    limitStiffness: amount(physx, undefined, 'The stiffness of its `range` in PhysX, which has no limits without it.'),
    offset: number(physx, {}, 'Added to its length in PhysX.'),
  };
}

const fixedRoot = schema('PhysxTendonAxisRootAPI:<i>', 'physxTendon:<i>');

export const FIXED_TENDON = {
  ...tendonFields(fixedRoot),
  restLength: number(fixedRoot, {}, 'The length at which PhysX has it at rest, in place of its `springlength`.'),
} satisfies CfgTable;

export const SPATIAL_TENDON = tendonFields(schema('PhysxTendonAttachmentRootAPI:<i>', 'physxTendon:<i>'));

export type JointDriveCfg = CfgOf<typeof JOINT_DRIVE>;
export type FixedTendonCfg = CfgOf<typeof FIXED_TENDON>;
export type SpatialTendonCfg = CfgOf<typeof SPATIAL_TENDON>;
