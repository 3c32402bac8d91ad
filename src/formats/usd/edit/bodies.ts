import { CONTACT_SENSOR, RIGID_BODY, type RigidBodyCfg } from '../../../schemas/cfg/bodies.js';
import type { ComposedPrim } from '../../../usd/compose/composed.js';
import { describePrims, type Editing } from './editing.js';
import { valueOf } from './kinds.js';
import { findRobots } from './robots.js';

export function setRigidBody(editing: Editing, body: ComposedPrim, cfg: RigidBodyCfg): void {
  editing.setProps(body, RIGID_BODY, cfg);
}

export function setContactSensor(editing: Editing, body: ComposedPrim, threshold: number): void {
  editing.setProps(body, CONTACT_SENSOR, { threshold });
  // A sleeping body reports nothing.
  editing.setProps(body, RIGID_BODY, { sleepThreshold: 0 });
}

/** Of the bodies that an edit has set, those that it left kinematic or disabled inside an articulation. */
export function reportHeldLinks(editing: Editing, cfgs: Iterable<[ComposedPrim, RigidBodyCfg]>): void {
  const held = [...cfgs].flatMap(([body, cfg]) => (cfg.kinematicEnabled || cfg.rigidBodyEnabled === false ? body : []));
  if (held.length === 0) return;
  for (const { root, bodies } of findRobots(editing)) {
    const links = held.filter((body) => bodies.has(body));
    if (links.length === 0 || valueOf(root, 'physxArticulation:articulationEnabled') === false) continue;
    const message = `articulation <${root.path}> allows no kinematic or disabled link, and now has ${describePrims(links)}`;
    const hint = 'Set articulationEnabled to false, or hold the robot with fixRootLink.';
    editing.diagnostics.warn('engine-specific', message, links[0].source, hint);
  }
}
