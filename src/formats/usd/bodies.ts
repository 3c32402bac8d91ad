import type { MassProperties } from '../../geometry/inertia.js';
import { relativeTo, type Pose } from '../../geometry/pose.js';
import { principalAxes } from '../../geometry/principal-axes.js';
import type { Body } from '../../model/asset.js';
import type { Element } from '../../model/element.js';
import { mechanisms, type TreeNode } from '../../model/tree.js';
import { ARTICULATION, CONTACT_SENSOR, MASS, RIGID_BODY } from '../../schemas/cfg/bodies.js';
import { lookUp } from '../../support/collections.js';
import type { PrimBuilder } from '../../usd/build.js';
import { extendBody } from './mujoco/extensions.js';
import { setProps } from './props.js';
import { setNotes, type Stage } from './stage.js';
import { setTransform, tidy, tidyQuat } from './transform.js';

function setMass(prim: PrimBuilder, { mass, centerOfMass, inertia }: MassProperties): void {
  const { moments, rotation } = principalAxes(inertia);
  prim
    .apply('PhysicsMassAPI')
    .set('float', 'physics:mass', mass)
    .set('point3f', 'physics:centerOfMass', tidy(centerOfMass))
    .set('float3', 'physics:diagonalInertia', moments)
    .set('quatf', 'physics:principalAxes', tidyQuat(rotation));
}

export function setBody(stage: Stage, prim: PrimBuilder, body: Body): void {
  prim.apply('PhysicsRigidBodyAPI');
  if (body.inertial) setMass(prim, body.inertial);
  if (body.intermediate) setNotes(prim, { notes: { 'simkiln:intermediate': true } });
  extendBody(stage, prim, body);
  setProps(prim, { ...RIGID_BODY, ...MASS }, { kinematicEnabled: body.kinematic, ...body.props });
  setProps(prim, CONTACT_SENSOR, { threshold: body.contactThreshold });
}

function addLink(stage: Stage, parent: PrimBuilder, link: Element, pose: Pose): PrimBuilder {
  const identifier = parent.reserve(lookUp(stage.linkIdentifiers, link.name), 'link');
  const prim = parent.addReserved('Xform', identifier, link.name);
  setTransform(prim, pose, [1, 1, 1], true);
  setNotes(prim, link);
  stage.links.set(link.name, prim);
  return prim;
}

/** Authors every body and frame. */
export function writeLinks(stage: Stage, nodes: readonly TreeNode[], nested: boolean): void {
  for (const { body, joint, parent } of nodes) {
    const holder = nested && joint?.type !== 'free' ? parent?.body : undefined;
    const prim = holder
      ? addLink(stage, lookUp(stage.links, holder.name), body, relativeTo(holder.pose, body.pose))
      : addLink(stage, stage.root, body, body.pose);
    setBody(stage, prim, body);
  }
  for (const frame of stage.asset.frames) {
    addLink(stage, frame.body === null ? stage.root : lookUp(stage.links, frame.body), frame, frame.pose);
  }
}

/**
 * Newton leaves a lone free body that is tied to the world out of every articulation, then refuses its other joints.
 * It does not when they are MuJoCo's equalities.
 */
export function reportTiedBodies({ asset, diagnostics, isFromMujoco }: Stage, nodes: readonly TreeNode[]): void {
  if (isFromMujoco) return;
  const loops = asset.joints.filter(({ closesLoop }) => closesLoop);
  for (const { body, joint, children } of nodes) {
    if (children.length > 0 || (joint && joint.type !== 'free')) continue;
    const own = loops.filter(({ parent, child }) => parent === body.name || child === body.name);
    if (!own.some(({ parent }) => parent === null) || own.every(({ parent }) => parent === null)) continue;
    const message = `free body "${body.name}" is tied both to the world and to another body, which Newton cannot import`;
    diagnostics.warn('engine-specific', message, body.source, 'Hang it from the world by a ball joint instead.');
  }
}

/** Marks each robot. PhysX fixes a base only if the mark is on its joint to the world, and not on the body. */
export function writeArticulationRoots(stage: Stage, nodes: readonly TreeNode[]): void {
  const { selfCollision } = stage.asset;
  for (const members of mechanisms(nodes)) {
    const { body, joint } = members[0];
    // An anchor may have been put above the body that has them.
    const props = members.find((member) => member.body.articulationProps)?.body.articulationProps;
    if (members.length === 1 && !props) continue;
    const held = members.find(({ body }) => body.kinematic === true || body.props?.rigidBodyEnabled === false)?.body;
    if (held) {
      const state = held.kinematic ? 'kinematic' : 'disabled';
      const message = `link "${held.name}" is ${state}, which no articulation allows, so its joints are loose constraints`;
      stage.diagnostics.info('not-representable', message, held.source);
      if (props) {
        const unused = `option articulationProps changes nothing: link "${held.name}" is ${state}, so there is no articulation`;
        stage.diagnostics.warn('option-unused', unused, held.source);
      }
      continue;
    }
    const prim = (joint && stage.joints.get(joint.name)) ?? lookUp(stage.links, body.name);
    stage.articulationRoots.add(prim.apply('PhysicsArticulationRootAPI'));
    setProps(prim, ARTICULATION, {
      enabledSelfCollisions: selfCollision,
      selfCollisionEnabled: selfCollision,
      ...props,
    });
  }
}
