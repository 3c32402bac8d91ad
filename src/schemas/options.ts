import type { Field, FieldsOf, PerName } from './field.js';

export interface ReadOptions {
  /** Package names to their folders. */
  packages?: Record<string, string>;
  /** The values of xacro's `$(arg)`. */
  args?: Record<string, string>;
  /** Turns missing meshes and textures into warnings. */
  allowMissing?: boolean;
  /** The up axis of glTF meshes in a URDF. `y`, the default, stands them upright; `z` leaves them as they are. */
  gltfUpAxis?: 'y' | 'z';
}

export interface JointDriveOptions {
  /** `velocity` drives have one gain: the stiffness if it is given, and else the damping. `none` zeroes the gains. */
  targetType?: PerName<'position' | 'velocity' | 'none'>;
  driveType?: PerName<'force' | 'acceleration'>;
  /** Per radian or metre. */
  gains?: { stiffness?: PerName<number>; damping?: PerName<number> };
}

export interface ChangeOptions {
  /** True fixes the base to the world, and false frees it. Unset, the source decides. */
  fixBase?: boolean;
  mergeFixedJoints?: boolean;
  /** Names or regular expressions of links that stay bodies. */
  keepLinks?: string[];
  selfCollision?: boolean;
  /** In kg/m³, for links that get their mass from their shapes. */
  linkDensity?: number;
  jointDrive?: JointDriveOptions;
}

export interface WriteOptions {
  /** Whether bodies are siblings, the default, or children of their parents. */
  hierarchy?: 'flat' | 'nested';
  /** Puts the meshes in the main layer. */
  singleFile?: boolean;
  /** Writes the source's gravity, time step and solver settings. */
  importPhysicsScene?: boolean;
}

/** What a configuration file holds. */
export interface Config extends ReadOptions, ChangeOptions, WriteOptions {
  /** Converts even if the output is up to date. */
  force?: boolean;
  /** Fails, and writes nothing, if there is a warning. */
  strict?: boolean;
}

export const READ_FIELDS: FieldsOf<ReadOptions> = {
  packages: { type: 'map', of: { type: 'string' }, doc: 'Package names to their folders.' },
  args: { type: 'map', of: { type: 'string' }, doc: 'The values of xacro arguments.' },
  allowMissing: { type: 'boolean', doc: 'Turn missing meshes and textures into warnings.' },
  gltfUpAxis: { type: 'choice', choices: ['y', 'z'], doc: 'The up axis of glTF meshes in a URDF. Default `y`.' },
};

const gain = (unit: string, doc: string): Field => ({ type: 'perName', of: { type: 'number', min: 0, unit }, doc });

const JOINT_DRIVE_FIELDS: FieldsOf<JointDriveOptions> = {
  targetType: {
    type: 'perName',
    of: { type: 'choice', choices: ['position', 'velocity', 'none'] },
    doc: 'What the drive tracks. Default `position`.',
  },
  driveType: {
    type: 'perName',
    of: { type: 'choice', choices: ['force', 'acceleration'] },
    doc: 'Whether the gains give a force or an acceleration. Default `force`.',
  },
  gains: {
    type: 'object',
    fields: {
      stiffness: gain('N·m/rad or N/m', 'The position gain.'),
      damping: gain('N·m·s/rad or N·s/m', 'The velocity gain.'),
    },
  },
};

export const CHANGE_FIELDS: FieldsOf<ChangeOptions> = {
  fixBase: { type: 'boolean', doc: 'Fix the base to the world, or free it. Unset, the source decides.' },
  mergeFixedJoints: { type: 'boolean', doc: 'Merge links that fixed joints hold together.' },
  keepLinks: { type: 'list', of: { type: 'string' }, doc: 'Names or patterns of links that stay bodies.' },
  selfCollision: { type: 'boolean', doc: 'Let the links of a robot collide with each other. Off for URDF.' },
  linkDensity: {
    type: 'number',
    min: 0,
    unit: 'kg/m³',
    doc: 'For links that get their mass from their shapes. Unset or 0, it is 1000.',
  },
  jointDrive: { type: 'object', fields: JOINT_DRIVE_FIELDS },
};

export const WRITE_FIELDS: FieldsOf<WriteOptions> = {
  hierarchy: { type: 'choice', choices: ['flat', 'nested'], doc: 'How bodies are arranged in USD. Default `flat`.' },
  singleFile: { type: 'boolean', doc: 'Put the meshes in the main USD layer.' },
  importPhysicsScene: { type: 'boolean', doc: 'Write gravity, time step and solver settings.' },
};

export const CONFIG_FIELDS: FieldsOf<Config> = {
  ...READ_FIELDS,
  ...CHANGE_FIELDS,
  ...WRITE_FIELDS,
  force: { type: 'boolean', doc: 'Convert even if the output is up to date.' },
  strict: { type: 'boolean', doc: 'Fail, and write nothing, if there is a warning.' },
};
