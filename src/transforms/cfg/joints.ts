import type { Asset } from '../../model/asset.js';
import { isAxisJoint, type AxisJoint, type Drive } from '../../model/joint.js';
import type { Tendon } from '../../model/mechanism.js';
import type { FixedTendonCfg, JointDriveCfg } from '../../schemas/cfg/joints.js';
import { withoutUndefined } from '../../support/collections.js';
import type { Diagnostics } from '../../support/diagnostics.js';
import { withProps, type Selection, type Subjects } from './selection.js';

export const TOKEN_STIFFNESS = 1e-3;

const limit = (given: number | undefined, old: number | undefined): number | undefined =>
  given === Infinity ? undefined : (given ?? old);

function driveOf(joint: AxisJoint, cfg: JointDriveCfg, diagnostics: Diagnostics): Drive | undefined {
  const { driveType, stiffness, damping, ensureDrivesExist } = cfg;
  if ((driveType ?? stiffness ?? damping) === undefined && !ensureDrivesExist) return joint.drive;
  if (joint.mimic) {
    const message = `joint "${joint.name}" follows "${joint.mimic.leader}", so it got no drive that would fight it`;
    diagnostics.info('option-unused', message, joint.source);
    return joint.drive;
  }
  const old = joint.drive ?? { type: 'force', stiffness: 0, damping: 0 };
  const drive = { ...old, ...withoutUndefined({ type: driveType, stiffness, damping }) } as Drive;
  return ensureDrivesExist && !drive.stiffness && !drive.damping ? { ...drive, stiffness: TOKEN_STIFFNESS } : drive;
}

function withJointCfg(joint: AxisJoint, cfg: JointDriveCfg, diagnostics: Diagnostics): AxisJoint {
  const { maxForce, maxJointVelocity, actuatorgravcomp } = cfg;
  return withoutUndefined({
    ...joint,
    drive: driveOf(joint, cfg, diagnostics),
    effortLimit: limit(maxForce, joint.effortLimit),
    velocityLimit: limit(maxJointVelocity, joint.velocityLimit),
    mujoco: actuatorgravcomp === undefined ? joint.mujoco : { ...joint.mujoco, actuatorgravcomp },
  });
}

function withTendonCfg(tendon: Tendon, cfg: FixedTendonCfg): Tendon {
  const { stiffness, damping } = cfg;
  const shared = { ...(stiffness !== undefined && { stiffness }), ...(damping !== undefined && { damping }) };
  return withoutUndefined({ ...tendon, mujoco: withProps(tendon.mujoco, shared), props: withProps(tendon.props, cfg) });
}

export function applyJointCfgs(asset: Asset, selection: Selection): Asset {
  const named = <T extends { name: string }>(kind: string, items: T[]): Subjects<T> => ({
    kind,
    items,
    namesOf: ({ name }) => [name],
  });
  const tendonsOf = (type: Tendon['type']): Subjects<Tendon> =>
    named(
      `${type} tendon`,
      asset.tendons.filter((tendon) => tendon.type === type),
    );
  const drives = selection.merged(
    'jointDriveProps',
    named('revolute or prismatic joint', asset.joints.filter(isAxisJoint)),
  );
  const tendons = new Map([
    ...selection.merged('fixedTendonsProps', tendonsOf('fixed')),
    ...selection.merged('spatialTendonsProps', tendonsOf('spatial')),
  ]);
  return {
    ...asset,
    joints: asset.joints.map((joint) => {
      const cfg = isAxisJoint(joint) && drives.get(joint);
      return cfg ? withJointCfg(joint, cfg, selection.diagnostics) : joint;
    }),
    tendons: asset.tendons.map((tendon) => withTendonCfg(tendon, tendons.get(tendon) ?? {})),
  };
}
