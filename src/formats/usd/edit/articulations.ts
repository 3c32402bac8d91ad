import { invert } from '../../../geometry/pose.js';
import { ARTICULATION, type ArticulationCfg } from '../../../schemas/cfg/bodies.js';
import { fail } from '../../../support/diagnostics.js';
import { withBothSelfCollisions } from '../../../transforms/cfg/articulations.js';
import type { ComposedPrim } from '../../../usd/compose/composed.js';
import { movePoint, rigidPart } from '../read/transforms.js';
import { tidy, tidyQuat } from '../transform.js';
import { describePrims, type Editing } from './editing.js';
import { definedPrims, lineage } from './editor.js';
import { bodyOf, instancesOf, isArticulationRoot, isBody, numberOf, worldOf } from './kinds.js';
import { isEnabled, type Connection, type Robot } from './robots.js';

const ROOT_SCHEMAS = ['PhysicsArticulationRootAPI', 'PhysxArticulationAPI', 'NewtonArticulationRootAPI'];
const ROOT_ATTRIBUTE = /^(physxArticulation:|newton:(selfCollisionEnabled|jointsAddMobility)$)/;

/** Isaac Sim's older robots are held by a generic joint that says nothing of its axes. */
function isFixed(joint: ComposedPrim): boolean {
  if (joint.typeName !== 'PhysicsJoint') return joint.typeName === 'PhysicsFixedJoint';
  const axes = instancesOf(joint, 'PhysicsLimitAPI');
  const limit = (axis: string, end: string): number => numberOf(joint, `limit:${axis}:physics:${end}`) ?? NaN;
  if (axes.length === 0) return instancesOf(joint, 'PhysicsDriveAPI').length === 0;
  return axes.filter((axis) => limit(axis, 'low') > limit(axis, 'high')).length === 6;
}

/** The fixed joints between the robot and the world. */
export function anchorsOf({ connections }: Robot): Connection[] {
  return connections.filter(({ joint, sides }) => isFixed(joint) && sides.includes(undefined));
}

export function setArticulation(editing: Editing, robot: Robot, { fixRootLink, ...cfg }: ArticulationCfg): void {
  const root = fixRootLink === undefined ? robot.root : fixRootLink ? fix(editing, robot) : free(editing, robot);
  if (root !== robot.root) moveRoot(editing, robot.root, root);
  editing.setProps(root, ARTICULATION, withBothSelfCollisions(cfg));
}

/** Returns the prim that has to be the root. */
function free(editing: Editing, robot: Robot): ComposedPrim {
  const anchors = editing.writable('fixRootLink', anchorsOf(robot), ({ joint }) => joint);
  for (const { joint } of anchors) editing.editor.edit(joint).set('bool', 'physics:jointEnabled', false);
  const marked = anchors.find(({ joint }) => lineage(joint).includes(robot.root));
  const base = marked?.sides.find((body) => body !== undefined);
  // From above the links, an engine would choose a base of its own.
  return base && editing.writable('fixRootLink', [base], (prim) => prim).length > 0 ? base : robot.root;
}

function fix(editing: Editing, robot: Robot): ComposedPrim {
  const { root, bodies } = robot;
  const anchors = anchorsOf(robot);
  const anchor = anchors.find(({ joint }) => isEnabled(joint)) ?? anchors.at(0);
  const wanted = anchor?.joint ?? baseOf(robot);
  if (editing.writable('fixRootLink', [wanted], (prim) => prim).length === 0) return root;
  const joint = anchor?.joint ?? addAnchor(editing, wanted);
  if (!isEnabled(joint)) editing.editor.edit(joint).set('bool', 'physics:jointEnabled', true);

  // PhysX fixes a base only if the root is on the joint or above it, and on no body.
  const above = lineage(joint);
  if (!isBody(root) && above.includes(root)) return root;
  const { parent } = root;
  const isForeign = (prim: ComposedPrim): boolean =>
    (isBody(prim) && !bodies.has(prim)) || (isArticulationRoot(prim) && prim !== root);
  return parent && above.includes(parent) && !bodyOf(parent) && !definedPrims([parent]).some(isForeign)
    ? parent
    : joint;
}

export function baseOf({ root, bodies, connections }: Robot): ComposedPrim {
  const hung = connections.find(({ joint, sides }) => isEnabled(joint) && sides.includes(undefined));
  if (hung) {
    const message = `the base of <${root.path}> cannot be fixed, because it moves on the joint <${hung.joint.path}>`;
    fail('invalid-option', message, hung.joint.source, 'Leave fixRootLink out.');
  }
  if (isBody(root)) return root;
  const children = new Set(connections.flatMap(({ joint, sides }) => (isEnabled(joint) ? sides[1] : [])));
  const bases = [...bodies].filter((body) => !children.has(body));
  if (bases.length === 1) return bases[0];
  const found = bases.length === 0 ? 'none of its bodies could be' : `${describePrims(bases)} could each be`;
  const message = `<${root.path}> is no rigid body, and ${found} the base to fix`;
  fail('invalid-option', message, root.source, 'Put the articulation root on the base link.');
}

/** Engines anchor a joint wherever the asset is placed, provided that the world's side has no offset. */
function addAnchor({ editor }: Editing, base: ComposedPrim): ComposedPrim {
  const world = worldOf(base);
  return editor
    .define(base.isInstance ? base.parent : base, 'PhysicsFixedJoint', 'FixedJoint')
    .relate('physics:body1', [base.path])
    .set('point3f', 'physics:localPos1', tidy(movePoint(world.clone().invert(), [0, 0, 0])))
    .set('quatf', 'physics:localRot1', tidyQuat(invert(rigidPart(world)).rotation)).prim;
}

function moveRoot({ editor }: Editing, from: ComposedPrim, to: ComposedPrim): void {
  const [old, next] = [editor.edit(from), editor.edit(to).apply('PhysicsArticulationRootAPI')];
  for (const schema of ROOT_SCHEMAS.filter((name) => from.apiSchemas.includes(name))) {
    old.remove(schema);
    next.apply(schema);
  }
  for (const { typeName, name, value } of from.attributes.values()) {
    if (!ROOT_ATTRIBUTE.test(name)) continue;
    next.set(typeName, name, value);
    old.block(name);
  }
}
