export { AssetConverterBase } from './pipeline/isaaclab/converter-base.js';
export { MeshConverter, MjcfConverter, UrdfConverter } from './pipeline/isaaclab/converters.js';
export {
  activateContactSensors,
  defineArticulationRootProperties,
  defineCollisionProperties,
  defineDeformableBodyProperties,
  defineMassProperties,
  defineMeshCollisionProperties,
  defineRigidBodyProperties,
  modifyArticulationRootProperties,
  modifyCollisionProperties,
  modifyDeformableBodyProperties,
  modifyFixedTendonProperties,
  modifyJointDriveProperties,
  modifyMassProperties,
  modifyMeshCollisionProperties,
  modifyRigidBodyProperties,
  modifySpatialTendonProperties,
} from './pipeline/isaaclab/schemas.js';
export { openStage, type OpenStageOptions, type Stage } from './pipeline/isaaclab/stage.js';

export type {
  AssetConverterBaseCfg,
  MeshConverterCfg,
  MjcfConverterCfg,
  UrdfConverterCfg,
} from './pipeline/isaaclab/cfgs.js';
export type {
  ArticulationCfg as ArticulationRootPropertiesCfg,
  MassCfg as MassPropertiesCfg,
  RigidBodyCfg as RigidBodyPropertiesCfg,
} from './schemas/cfg/bodies.js';
export type {
  CollisionCfg as CollisionPropertiesCfg,
  MeshCollisionCfg as MeshCollisionPropertiesCfg,
  PhysicsMaterialCfg as RigidBodyMaterialCfg,
} from './schemas/cfg/colliders.js';
export type { DeformableBodyCfg as DeformableBodyPropertiesCfg } from './schemas/cfg/deformables.js';
export type {
  FixedTendonCfg as FixedTendonPropertiesCfg,
  JointDriveCfg as JointDrivePropertiesCfg,
  SpatialTendonCfg as SpatialTendonPropertiesCfg,
} from './schemas/cfg/joints.js';
