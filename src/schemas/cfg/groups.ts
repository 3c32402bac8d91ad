import type { Field, FieldsOf } from '../field.js';
import { ARTICULATION, CONTACT_SENSOR, MASS, RIGID_BODY } from './bodies.js';
import type { ArticulationCfg, ContactSensorCfg, MassCfg, RigidBodyCfg } from './bodies.js';
import { COLLISION, MATERIAL, MESH_COLLISION } from './colliders.js';
import type { CollisionCfg, MeshCollisionCfg, PhysicsMaterialCfg } from './colliders.js';
import { DEFORMABLE, DEFORMABLE_MATERIAL, type DeformableBodyCfg, type DeformableMaterialCfg } from './deformables.js';
import { FIXED_TENDON, JOINT_DRIVE, SPATIAL_TENDON } from './joints.js';
import type { FixedTendonCfg, JointDriveCfg, SpatialTendonCfg } from './joints.js';
import type { CfgTable } from './table.js';

/** The schema cfgs, under the names that Isaac Lab's spawners give them. */
export interface Cfgs {
  articulationProps?: ArticulationCfg;
  rigidProps?: RigidBodyCfg;
  massProps?: MassCfg;
  activateContactSensors?: boolean;
  contactSensorProps?: ContactSensorCfg;
  collisionProps?: CollisionCfg;
  meshCollisionProps?: MeshCollisionCfg;
  physicsMaterial?: PhysicsMaterialCfg;
  jointDriveProps?: JointDriveCfg;
  fixedTendonsProps?: FixedTendonCfg;
  spatialTendonsProps?: SpatialTendonCfg;
  deformableProps?: DeformableBodyCfg;
  deformableMaterial?: DeformableMaterialCfg;
}

export interface Override extends Cfgs {
  /** A name, or a regular expression for whole names, of links, joints, shapes, tendons or soft bodies. */
  match: string;
}

export interface CfgOptions extends Cfgs {
  /** Applied after the cfgs for the whole asset, in order. */
  overrides?: Override[];
}

const group = (fields: CfgTable, doc: string, ...aliases: string[]): Field => ({
  type: 'object',
  fields,
  doc,
  aliases,
});

export const CFG_GROUPS: FieldsOf<Cfgs> = {
  articulationProps: group(ARTICULATION, 'For each robot.', 'articulationRootProps'),
  rigidProps: group(RIGID_BODY, 'For each body.'),
  massProps: group(MASS, 'For each body.'),
  activateContactSensors: { type: 'boolean', doc: 'Have each body report its contacts, and never sleep.' },
  contactSensorProps: group(CONTACT_SENSOR, 'For each body.'),
  collisionProps: group(COLLISION, 'For each collider.'),
  meshCollisionProps: group(MESH_COLLISION, 'For each mesh collider.'),
  physicsMaterial: group(MATERIAL, 'For the material of each collider.'),
  jointDriveProps: group(JOINT_DRIVE, 'For each revolute or prismatic joint.'),
  fixedTendonsProps: group(FIXED_TENDON, 'For each fixed tendon.', 'fixedTendonProps'),
  spatialTendonsProps: group(SPATIAL_TENDON, 'For each spatial tendon.', 'spatialTendonProps'),
  deformableProps: group(DEFORMABLE, 'For each soft body.'),
  deformableMaterial: group(DEFORMABLE_MATERIAL, 'For the material of each soft body.'),
};

export const CFG_FIELDS: FieldsOf<CfgOptions> = {
  ...CFG_GROUPS,
  overrides: {
    type: 'list',
    doc: 'Cfgs for what a pattern matches. The later wins.',
    of: {
      type: 'object',
      required: ['match'],
      fields: {
        match: { type: 'string', doc: 'A pattern for links, joints, shapes, tendons or soft bodies.' },
        ...CFG_GROUPS,
      },
    },
  },
};
