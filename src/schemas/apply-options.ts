import { CFG_FIELDS, type CfgOptions } from './cfg/groups.js';
import type { FieldsOf } from './field.js';
import { READ_FIELDS, type Config } from './options.js';

/** How a stage is opened for editing. */
export interface StageConfig extends Pick<
  Config,
  'variants' | 'root' | 'allowMissing' | 'allowRemote' | 'remoteTimeLimit' | 'remoteSizeLimit'
> {
  /** False makes ordinary prims of the instances that hold something to change. Otherwise they stay, with a warning. */
  makeInstanceable?: boolean;
}

export interface ApplyConfig extends StageConfig, CfgOptions, Pick<Config, 'strict'> {}

export const STAGE_FIELDS: FieldsOf<StageConfig> = {
  variants: READ_FIELDS.variants,
  root: READ_FIELDS.root,
  allowMissing: READ_FIELDS.allowMissing,
  allowRemote: READ_FIELDS.allowRemote,
  remoteTimeLimit: READ_FIELDS.remoteTimeLimit,
  remoteSizeLimit: READ_FIELDS.remoteSizeLimit,
  makeInstanceable: { type: 'boolean' },
};

export const APPLY_FIELDS: FieldsOf<ApplyConfig> = { ...STAGE_FIELDS, ...CFG_FIELDS, strict: { type: 'boolean' } };

/** The cfg that does on a stage what an option of `convert` does. */
export const CFG_COUNTERPARTS: Partial<Record<string, string>> = {
  fixBase: 'articulationProps.fixRootLink',
  selfCollision: 'articulationProps.enabledSelfCollisions',
  jointDrive: 'jointDriveProps',
  collisionType: 'meshCollisionProps.meshApproximationName',
  linkDensity: 'massProps.density',
};
