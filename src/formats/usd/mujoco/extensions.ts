import type { Body } from '../../../model/asset.js';
import type { Joint } from '../../../model/joint.js';
import type { Shape } from '../../../model/shape.js';
import { RIGID_BODY } from '../../../schemas/cfg/bodies.js';
import type { PrimBuilder } from '../../../usd/build.js';
import { DEGREES_PER_RADIAN } from '../dof.js';
import { setProps } from '../props.js';
import type { Stage } from '../stage.js';
import { keepAsData, LIMIT_SETTINGS, setSchemaSettings, SOLVER_SETTINGS, type MujocoSchema } from './settings.js';

export const JOINT: MujocoSchema = { ...LIMIT_SETTINGS, actuatorgravcomp: 'bool', springref: 'double' };
export const WELD: MujocoSchema = { ...SOLVER_SETTINGS, torqueScale: 'float' };
export const COLLIDER: MujocoSchema = {
  ...SOLVER_SETTINGS,
  condim: 'int',
  priority: 'int',
  solmix: 'double',
  group: 'int',
};

export function extendBody(stage: Stage, prim: PrimBuilder, { name, mujoco = {}, source }: Body): void {
  const { gravcomp, ...others } = mujoco;
  keepAsData(stage, prim, `link "${name}"`, others, source);
  if (typeof gravcomp !== 'number') return;
  setProps(prim, RIGID_BODY, { gravcomp });
  if (!stage.isFromMujoco || gravcomp === 0) return;
  if (gravcomp === 1) {
    setProps(prim, RIGID_BODY, { disableGravity: true });
  } else {
    const message = `link "${name}" has a part of its weight compensated, which Newton does, and PhysX does not`;
    stage.diagnostics.info('engine-specific', message, source);
  }
}

export function extendJoint(stage: Stage, prim: PrimBuilder, joint: Joint): void {
  const { name, type, source } = joint;
  let settings = joint.mujoco;
  if (joint.closesLoop && (type === 'fixed' || type === 'ball')) {
    if (stage.isFromMujoco || settings) prim.apply(type === 'fixed' ? 'MjcEqualityWeldAPI' : 'MjcEqualityConnectAPI');
    settings = setSchemaSettings(prim, type === 'fixed' ? WELD : SOLVER_SETTINGS, settings);
  } else if (type === 'revolute' || type === 'prismatic' || type === 'ball') {
    const { spring } = joint;
    if (stage.isFromMujoco || settings || spring || 'reference' in joint) prim.apply('MjcJointAPI');
    // Even without a spring, `springref` is the pose in which tendons are at rest.
    const { springref: unsprung = 0, ...others } = settings ?? {};
    const rest = spring?.restPosition ?? Number(unsprung) - (type === 'ball' ? 0 : (joint.reference ?? 0));
    const springref = rest * (type === 'prismatic' ? 1 : DEGREES_PER_RADIAN);
    settings = { ...others, ...(springref !== 0 && { springref }) };
    if (spring) {
      prim.setUniform('double', 'mjc:stiffness', spring.stiffness);
      const message = `the spring of joint "${name}" acts in MuJoCo's solvers, and not in PhysX`;
      stage.diagnostics.info('engine-specific', message, source);
    }
    settings = setSchemaSettings(prim, JOINT, settings);
  }
  keepAsData(stage, prim, `joint "${name}"`, settings, source);
}

export function extendCollider(stage: Stage, prim: PrimBuilder, { name, mujoco, source }: Shape): void {
  if (!stage.isFromMujoco && !mujoco) return;
  prim.apply('MjcCollisionAPI');
  keepAsData(stage, prim, name ? `shape "${name}"` : 'a shape', setSchemaSettings(prim, COLLIDER, mujoco), source);
}
