import type { Quat } from '../geometry/pose.js';
import type { Vec3 } from '../geometry/vector.js';
import { RULE_CODES, type RuleCode } from '../support/diagnostics.js';
import { CFG_FIELDS, type CfgOptions } from './cfg/groups.js';
import { DEFORMABLE_FIELD, type DeformableOptions } from './deformable-options.js';
import type { Field, FieldsOf, PerName } from './field.js';
import { PICTURE_FIELDS, type PictureOptions } from './render-options.js';
import { SCENARIO_FIELDS, type ScenarioOptions } from './run-options.js';
import { SAMPLE_TERRAIN, TERRAIN, type SampleTerrainOptions, type TerrainOptions } from './terrain-options.js';
import { PARTICLE_FIELDS, type ParticleOptions } from './particle-options.js';

// Far beyond any use, and small enough that products stay finite.
const COORDINATE = { type: 'number', min: -1e9, max: 1e9 } as const;

export interface ReadOptions {
  /** Package names to their folders. */
  packages?: Record<string, string>;
  /** The values of xacro's `$(arg)`. */
  args?: Record<string, string>;
  /** The only folders that may be read, wherever links lead. It also hides the environment from xacro. */
  root?: string | string[];
  /** Turns missing meshes and textures into warnings. */
  allowMissing?: boolean;
  /** Lets a USD input, and what it refers to, come from http(s) addresses. */
  allowRemote?: boolean;
  /** In seconds, for all downloads together. Default 120. */
  remoteTimeLimit?: number;
  /** In megabytes, for all downloads together. Default 1000. */
  remoteSizeLimit?: number;
  /** The up axis of glTF meshes in a URDF. `y`, the default, stands them upright; `z` leaves them as they are. */
  gltfUpAxis?: 'y' | 'z';
  /** The unit of a mesh or terrain file that is read on its own, in place of what it declares. */
  unit?: 'm' | 'cm' | 'mm' | 'in' | 'ft';
  /** The axis of the input that points up, in place of what it declares. */
  upAxis?: 'x' | 'y' | 'z';
  /** Patterns of MJCF default classes whose bodies, joints and geoms are left out. */
  ignoreClasses?: string[];
  /** For each USD variant set of a name, the variant that is used in place of the stage's own choice. */
  variants?: Record<string, string>;
  /** The prim of a USD stage that is read, with all below it. */
  rootPath?: string;
  /** Patterns of the paths of USD prims that are left out, with all below them. */
  ignorePaths?: string[];
  terrain?: TerrainOptions;
}

export interface JointDriveOptions {
  /** `velocity` drives have one gain: the stiffness if it is given, and else the damping. `none` zeroes the gains. */
  targetType?: PerName<'position' | 'velocity' | 'none'>;
  driveType?: PerName<'force' | 'acceleration'>;
  /** Per radian or metre. */
  gains?: {
    stiffness?: PerName<number>;
    damping?: PerName<number>;
    /** In rad/s. Gives both gains, from the inertia that the joint moves. */
    naturalFrequency?: PerName<number>;
    dampingRatio?: PerName<number>;
  };
}

export const COLLISION_TYPES = {
  'Convex Hull': 'convexHull',
  'Convex Decomposition': 'convexDecomposition',
  'Bounding Sphere': 'boundingSphere',
  'Bounding Cube': 'boundingCube',
} as const;

export type CollisionType = keyof typeof COLLISION_TYPES;

export interface ChangeOptions extends CfgOptions, ParticleOptions {
  /** Mends the faults that have one safe mend, and reports each change. */
  repair?: boolean;
  /** Patterns of links, joints and shapes that are left out. */
  ignoreNames?: string[];
  /** Three factors only for a mesh. */
  scale?: number | Vec3;
  /** Applied after the scale, and before the translation. */
  rotation?: Quat;
  translation?: Vec3;
  /** Makes a soft body of a mesh. `'volume'` is short for `{ type: 'volume' }`. */
  deformable?: DeformableOptions | 'volume' | 'surface';
  /** The link that becomes the base. */
  rootLinkName?: string;
  /** The axes along and about which the base moves, such as `px,py,rz`. */
  baseJoint?: string;
  /** True fixes the base to the world, and false frees it. Unset, the source decides. */
  fixBase?: boolean;
  mergeFixedJoints?: boolean;
  /** Names or regular expressions of links that stay bodies. */
  keepLinks?: string[];
  selfCollision?: boolean;
  /** In kg/m³, for links that get their mass from their shapes. */
  linkDensity?: number;
  /** Weighs every link from its shapes. */
  ignoreInertialDefinitions?: boolean;
  /** For joints that declare none. */
  armature?: number;
  /** Multiplies the armature that joints declare. */
  armatureScale?: number;
  convertMimicJointsToNormalJoints?: boolean;
  jointDrive?: JointDriveOptions;
  /** Gives links that have no collider their visual shapes as colliders. */
  collisionFromVisuals?: boolean;
  /** Isaac Lab's name for `meshCollisionProps.meshApproximationName`, which wins over it. */
  collisionType?: CollisionType;
  replaceCylindersWithCapsules?: boolean;
  /** Replaces what is static with a height field of its top surface. */
  sampleTerrain?: SampleTerrainOptions;
  /** Makes one mesh of the visual meshes of each body. */
  mergeMesh?: boolean;
  /** Computes the approximations of mesh colliders, instead of leaving that to each engine. */
  bakeColliders?: boolean;
}

export interface WriteOptions {
  /** Whether bodies are siblings, the default, or children of their parents. */
  hierarchy?: 'flat' | 'nested';
  /** Puts the meshes in the main layer. */
  singleFile?: boolean;
  /** The file that holds the meshes, relative to the output's folder and inside it. */
  meshLayer?: string;
  /** Whether meshes are instances. The default is true. */
  makeInstanceable?: boolean;
  /** Writes the source's gravity, time step and solver settings. */
  importPhysicsScene?: boolean;
}

export const RULE_LEVELS = ['error', 'warning', 'info', 'off'] as const;

export interface RuleOptions {
  /** The severity of each rule's findings, in place of its own. */
  rules?: Partial<Record<RuleCode, (typeof RULE_LEVELS)[number]>>;
  /** In seconds: the step of a simulation, which gains are judged at. The default is the asset's own, or else 0.002. */
  timeStep?: number;
}

/** What a configuration file holds. */
export interface Config extends ReadOptions, ChangeOptions, WriteOptions, RuleOptions {
  /** Runs the rules on the converted asset, and fails, writing nothing, if one finds an error. */
  lint?: boolean;
  /** Runs the scenarios on the converted asset, and fails, writing nothing, if one does. */
  simulate?: boolean | ScenarioOptions;
  /** How a `.png` or `.npy` output is drawn. */
  render?: PictureOptions;
  /** Converts even if the output is up to date. */
  force?: boolean;
  /** Fails, and writes nothing, if there is a warning. */
  strict?: boolean;
  /** Reads the output back, and fails, writing nothing, if it differs from the asset. */
  verify?: boolean;
  /** A store of outputs and baked colliders that checkouts and machines can share. */
  cacheDir?: string;
}

export const READ_FIELDS: FieldsOf<ReadOptions> = {
  packages: { type: 'map', of: { type: 'string' }, doc: 'Package names to their folders.' },
  args: { type: 'map', of: { type: 'string' }, doc: 'The values of xacro arguments.' },
  root: { type: 'list', of: { type: 'string' }, doc: 'The only folders that may be read, wherever links lead.' },
  allowMissing: { type: 'boolean', doc: 'Turn missing meshes and textures into warnings.' },
  allowRemote: { type: 'boolean', doc: 'Let a USD input, and what it refers to, come from http(s) addresses.' },
  remoteTimeLimit: { type: 'number', min: 0, max: 86_400, unit: 's', doc: 'For all downloads together. Default 120.' },
  remoteSizeLimit: { type: 'number', min: 0, unit: 'MB', doc: 'For all downloads together. Default 1000.' },
  gltfUpAxis: { type: 'choice', choices: ['y', 'z'], doc: 'The up axis of glTF meshes in a URDF. Default `y`.' },
  unit: { type: 'choice', choices: ['m', 'cm', 'mm', 'in', 'ft'], doc: 'The unit of a mesh or terrain file.' },
  upAxis: {
    type: 'choice',
    choices: ['x', 'y', 'z'],
    synonyms: { X: 'x', Y: 'y', Z: 'z' },
    doc: 'The axis of the input that points up.',
  },
  ignoreClasses: { type: 'list', of: { type: 'string' }, doc: 'Patterns of MJCF default classes to leave out.' },
  variants: { type: 'map', of: { type: 'string' }, doc: 'USD variant sets to the variants that are used.' },
  rootPath: { type: 'string', doc: 'The prim of a USD stage that is read, with all below it.' },
  ignorePaths: { type: 'list', of: { type: 'string' }, doc: 'Patterns of the paths of USD prims to leave out.' },
  terrain: TERRAIN,
};

function gain(unit: string, doc: string, max?: number): Field {
  return { type: 'perName', of: { type: 'number', min: 0, max, unit }, doc };
}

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
      naturalFrequency: gain('rad/s', 'Gives both gains, from the inertia that the joint moves.', 1e9),
      dampingRatio: gain('', 'With `naturalFrequency`. 1 is critical. Default 0.005, as in Isaac Lab.', 1e9),
    },
  },
};

export const CHANGE_FIELDS: FieldsOf<ChangeOptions> = {
  repair: { type: 'boolean', doc: 'Mend the faults that have one safe mend, and report each change.' },
  ignoreNames: { type: 'list', of: { type: 'string' }, doc: 'Patterns of links, joints and shapes to leave out.' },
  scale: {
    type: 'list',
    of: COORDINATE,
    length: 3,
    orOne: true,
    doc: 'A factor, or for a mesh one for each axis.',
  },
  rotation: { type: 'list', of: COORDINATE, length: 4, doc: 'Turns the asset: a quaternion, x, y, z, w.' },
  translation: { type: 'list', of: COORDINATE, length: 3, unit: 'm', doc: 'Moves the asset.' },
  deformable: DEFORMABLE_FIELD,
  rootLinkName: { type: 'string', doc: 'The link that becomes the base.' },
  baseJoint: { type: 'string', doc: 'The axes of a joint from the world to the base, such as `px,py,rz`.' },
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
  ignoreInertialDefinitions: { type: 'boolean', doc: 'Weigh every link from its shapes.' },
  armature: { type: 'number', min: 0, unit: 'kg·m² or kg', doc: 'For joints that declare none.' },
  armatureScale: { type: 'number', min: 0, doc: 'Multiplies the armature that joints declare.' },
  convertMimicJointsToNormalJoints: { type: 'boolean', doc: 'Let mimic joints move on their own.' },
  jointDrive: {
    type: 'object',
    fields: JOINT_DRIVE_FIELDS,
    doc: 'Drives, with one value or a value for each pattern.',
  },
  collisionFromVisuals: { type: 'boolean', doc: 'Give links that have no collider their visual shapes as colliders.' },
  collisionType: {
    type: 'choice',
    choices: Object.keys(COLLISION_TYPES),
    synonyms: { convex_hull: 'Convex Hull', convex_decomposition: 'Convex Decomposition' },
    aliases: ['colliderType'],
    doc: 'The approximation of mesh colliders, unless `meshCollisionProps` names one.',
  },
  replaceCylindersWithCapsules: { type: 'boolean', doc: 'Make capsules of cylinder colliders.' },
  sampleTerrain: SAMPLE_TERRAIN,
  mergeMesh: { type: 'boolean', doc: 'Make one mesh of the visual meshes of each body.' },
  bakeColliders: { type: 'boolean', doc: 'Compute the approximations of mesh colliders, so that engines need not.' },
  ...PARTICLE_FIELDS,
  ...CFG_FIELDS,
};

export const WRITE_FIELDS: FieldsOf<WriteOptions> = {
  hierarchy: { type: 'choice', choices: ['flat', 'nested'], doc: 'How bodies are arranged in USD. Default `flat`.' },
  singleFile: { type: 'boolean', doc: 'Put the meshes in the main USD layer.' },
  meshLayer: { type: 'string', doc: "The USD file that holds the meshes, relative to the output's folder." },
  makeInstanceable: { type: 'boolean', doc: 'Whether meshes are instances in USD. Default true.' },
  importPhysicsScene: { type: 'boolean', doc: 'Write gravity, time step and solver settings.' },
};

const RULE_LEVEL: Field = { type: 'choice', choices: RULE_LEVELS, doc: 'The severity of the findings of a rule.' };

const RULE_FIELDS: FieldsOf<RuleOptions> = {
  rules: {
    type: 'object',
    fields: Object.fromEntries(RULE_CODES.map((code) => [code, RULE_LEVEL])),
    doc: 'The codes of rules to their severities, for `check` and `lint`.',
  },
  timeStep: { type: 'number', above: 0, unit: 's', doc: 'The step of a simulation, which gains are judged at.' },
};

export const CONFIG_FIELDS: FieldsOf<Config> = {
  ...READ_FIELDS,
  ...CHANGE_FIELDS,
  ...WRITE_FIELDS,
  ...RULE_FIELDS,
  lint: { type: 'boolean', doc: 'Run the rules of `check` on the converted asset, and fail on an error.' },
  simulate: {
    type: 'object',
    fields: SCENARIO_FIELDS,
    orSwitch: true,
    doc: 'Run the scenarios of `simulate` on the converted asset, and fail if one does.',
  },
  render: { type: 'object', fields: PICTURE_FIELDS, doc: 'How a `.png` or `.npy` output is drawn.' },
  verify: { type: 'boolean', doc: 'Read the output back, and fail if it differs from the asset.' },
  force: { type: 'boolean', doc: 'Convert even if the output is up to date.' },
  strict: { type: 'boolean', doc: 'Fail, and write nothing, if there is a warning.' },
  cacheDir: { type: 'string', doc: 'A store of outputs and baked colliders that checkouts and machines can share.' },
};

/** What a file may hold beside the configuration. */
export const FILE_FIELDS: Readonly<Record<string, Field>> = {
  $schema: { type: 'string', doc: 'Where an editor finds this schema.' },
  ...CONFIG_FIELDS,
};
