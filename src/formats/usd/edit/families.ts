// Which prims each of Isaac Lab's schema functions is for, and what it does to them.
import type { ArticulationCfg, MassCfg, RigidBodyCfg } from '../../../schemas/cfg/bodies.js';
import type { CollisionCfg, MeshCollisionCfg } from '../../../schemas/cfg/colliders.js';
import type { Cfgs } from '../../../schemas/cfg/groups.js';
import type { FixedTendonCfg, JointDriveCfg } from '../../../schemas/cfg/joints.js';
import { fail } from '../../../support/diagnostics.js';
import type { ComposedPrim } from '../../../usd/compose/composed.js';
import { anchorsOf, baseOf, setArticulation } from './articulations.js';
import { reportHeldLinks, setRigidBody } from './bodies.js';
import { checkCollider, setCollider } from './colliders.js';
import type { Editing } from './editing.js';
import { definedPrims, lineage } from './editor.js';
import { reportServos, setDrive } from './joints.js';
import { has, instancesOf, isArticulationRoot, isAxisJoint, isBody, isCollider, isMeshCollider } from './kinds.js';
import { setMass } from './masses.js';
import { findRobots } from './robots.js';
import { setTendon, tendonsOn, type TendonType } from './tendons.js';

/** One kind of cfg, and the prims that it is for. */
export interface Family<Cfg> {
  group: keyof Cfgs;
  /** For messages. */
  kind: string;
  isMember(prim: ComposedPrim): boolean;
  /** Refuses what `set` could not do. */
  check?(editing: Editing, prims: ComposedPrim[], cfg: Cfg): void;
  set(editing: Editing, prims: ComposedPrim[], cfg: Cfg): void;
}

export interface DefinableFamily<Cfg> extends Family<Cfg> {
  schema: string;
  /** Why the prim cannot have the schema. */
  conflict?(prim: ComposedPrim): string | undefined;
}

export const ARTICULATIONS: DefinableFamily<ArticulationCfg> = {
  group: 'articulationProps',
  kind: 'articulation root',
  schema: 'PhysicsArticulationRootAPI',
  isMember: isArticulationRoot,
  conflict(prim) {
    const other = [...lineage(prim), ...definedPrims([prim])].find((near) => near !== prim && isArticulationRoot(near));
    return other && `<${other.path}> is one already, and articulations do not nest`;
  },
  check(editing, roots, { fixRootLink }) {
    for (const robot of fixRootLink ? findRobots(editing, roots) : []) {
      if (anchorsOf(robot).length > 0) continue;
      if (!isBody(robot.root)) {
        const message = `the articulation root <${robot.root.path}> is no rigid body, so it cannot be fixed to the world`;
        fail('unsupported-feature', message, robot.root.source, 'Use `simkiln apply`, which looks for the base link.');
      }
      baseOf(robot);
    }
  },
  set(editing, roots, cfg) {
    for (const robot of findRobots(editing, roots)) setArticulation(editing, robot, cfg);
  },
};

export const BODIES: DefinableFamily<RigidBodyCfg> = {
  group: 'rigidProps',
  kind: 'rigid body',
  schema: 'PhysicsRigidBodyAPI',
  isMember: isBody,
  conflict({ apiSchemas }) {
    const other = apiSchemas.find((schema) =>
      /Deformable(Body|Surface)API$|^PhysxParticle(Cloth|Set)API$/.test(schema),
    );
    return other && `it has ${other}`;
  },
  set(editing, bodies, cfg) {
    for (const body of bodies) setRigidBody(editing, body, cfg);
    reportHeldLinks(
      editing,
      bodies.map((body) => [body, cfg]),
    );
  },
};

export const MASSES: DefinableFamily<MassCfg> = {
  group: 'massProps',
  kind: 'prim with a mass schema',
  schema: 'PhysicsMassAPI',
  isMember: (prim) => has(prim, 'PhysicsMassAPI'),
  set: (editing, prims, cfg) => prims.forEach((prim) => setMass(editing, prim, cfg)),
};

export const COLLIDERS: DefinableFamily<CollisionCfg & MeshCollisionCfg> = {
  group: 'collisionProps',
  kind: 'collider',
  schema: 'PhysicsCollisionAPI',
  isMember: isCollider,
  check: (editing, prims, cfg) => prims.forEach((prim) => checkCollider(editing, prim, cfg)),
  set: (editing, prims, cfg) => prims.forEach((prim) => setCollider(editing, prim, cfg)),
};

export const MESH_COLLIDERS: typeof COLLIDERS = {
  ...COLLIDERS,
  group: 'meshCollisionProps',
  kind: 'mesh collider',
  schema: 'PhysicsMeshCollisionAPI',
  isMember: isMeshCollider,
};

export const DRIVES: Family<JointDriveCfg> = {
  group: 'jointDriveProps',
  kind: 'revolute or prismatic joint that no tendon drives',
  isMember: (prim) =>
    isAxisJoint(prim) && (instancesOf(prim, 'PhysxTendonAxisAPI').length === 0 || tendonsOn(prim, 'fixed').length > 0),
  set(editing, joints, cfg) {
    for (const joint of joints) setDrive(editing, joint, cfg);
    reportServos(
      editing,
      joints.map((joint) => [joint, cfg]),
    );
  },
};

export const tendons = (type: TendonType): Family<FixedTendonCfg> => ({
  group: `${type}TendonsProps`,
  kind: `${type} tendon`,
  isMember: (prim) => tendonsOn(prim, type).length > 0,
  set(editing, prims, cfg) {
    for (const tendon of prims.flatMap((prim) => tendonsOn(prim, type))) setTendon(editing, tendon, cfg);
  },
});
