import * as Flags from '@oclif/core/flags';
import type { InferredFlags } from '@oclif/core/interfaces';
import { APPROXIMATIONS } from '../../src/schemas/cfg/colliders.js';
import type { ChangeOptions, CollisionType } from '../../src/schemas/options.js';
import { deformableFlags, deformableOptionsFrom } from './deformable-flags.js';
import { numberFlag, numbersFlag, oneOrAll, repeatable } from './flags.js';
import { particleFlags, particleOptionsFrom } from './particle-flags.js';

const robot = { helpGroup: 'robot' };
const placement = { helpGroup: 'placement' };
const mass = { helpGroup: 'mass' };
const joint = { helpGroup: 'joint' };
const collider = { helpGroup: 'collider' };
const patterns = { ...robot, ...repeatable, helpValue: 'PATTERN' };
const toggle = (group: { helpGroup: string }, summary: string): ReturnType<typeof Flags.boolean<boolean | undefined>> =>
  Flags.boolean({ ...group, allowNo: true, summary });

/** The flags of every command that changes an asset. */
export const changeFlags = {
  repair: toggle(robot, 'Mend the faults that have one safe mend, and report each change.'),
  'fix-base': toggle(robot, 'Fix the base to the world, or free it.'),
  'base-joint': Flags.string({ ...robot, helpValue: 'AXES', summary: 'Let the base move only so, as in px,py,rz.' }),
  'root-link-name': Flags.string({ ...robot, helpValue: 'LINK', summary: 'Make this link the base.' }),
  'merge-joints': toggle(robot, 'Merge links joined by fixed joints.'),
  'keep-link': Flags.string({ ...patterns, summary: 'A link that stays a body.' }),
  'ignore-name': Flags.string({ ...patterns, summary: 'A link, joint or shape to leave out.' }),
  'merge-mesh': toggle(robot, 'Make one mesh of the visual meshes of each link.'),

  scale: numbersFlag({ ...placement, helpValue: 'S|X,Y,Z', summary: 'One factor, or for a mesh three.' }),
  rotation: numbersFlag({ ...placement, helpValue: 'X,Y,Z,W', summary: 'Turn the asset by a quaternion.' }),
  translation: numbersFlag({ ...placement, helpValue: 'X,Y,Z', summary: 'Move the asset, in metres.' }),

  ...deformableFlags,
  ...particleFlags,

  'sample-terrain': numberFlag({
    helpGroup: 'terrain',
    helpValue: 'SPACING',
    summary: 'Make a height field of what is static, with heights so many metres apart.',
  }),

  mass: numberFlag({ ...mass, summary: 'Of each body, in kg. Makes a mesh a rigid body.' }),
  density: numberFlag({ ...mass, summary: 'Weigh each body from its shapes, in kg/m³. Makes a mesh a rigid body.' }),
  'link-density': numberFlag({ ...mass, summary: 'In kg/m³, for moving links without mass. Default 1000.' }),
  'ignore-inertials': toggle(mass, 'Weigh every link from its shapes, at the link density.'),

  'joint-stiffness': numberFlag({ ...joint, summary: 'For every drive, in N·m/rad or N/m.' }),
  'joint-damping': numberFlag({ ...joint, summary: 'For every drive, in N·m·s/rad or N·s/m.' }),
  'joint-natural-frequency': numberFlag({ ...joint, summary: 'In rad/s. Computes both gains from the inertia.' }),
  'joint-damping-ratio': numberFlag({ ...joint, summary: 'With the natural frequency. 1 is critical.' }),
  'joint-target-type': Flags.option({ options: ['position', 'velocity', 'none'] as const })({
    ...joint,
    summary: 'What the drives track.',
  }),
  armature: numberFlag({ ...joint, summary: 'For joints that declare none, in kg·m² or kg.' }),
  'mimics-to-joints': toggle(joint, 'Let mimic joints move on their own.'),

  'self-collision': toggle(collider, 'Let the links of a robot collide with each other.'),
  'collision-from-visuals': toggle(collider, 'Give links without a collider their visuals as colliders.'),
  'collision-approximation': Flags.option({ options: [...APPROXIMATIONS, 'triangleMesh'] as const })({
    ...collider,
    summary: 'What collides in place of a mesh. none turns collisions off.',
  }),
  'collision-type': Flags.string({ ...collider, summary: 'The same, in words such as "Convex Decomposition".' }),
  'cylinders-to-capsules': toggle(collider, 'Make capsules of cylinder colliders.'),
  'bake-colliders': toggle(collider, 'Compute the approximations, so that every engine gets the same shapes.'),
};

type Given = InferredFlags<typeof changeFlags>;

/** As in Isaac Lab's script, `none` here is no collisions, and the token `none` is called `triangleMesh`. */
function approximationOptions(name: Given['collision-approximation']): ChangeOptions {
  if (name === 'none') return { collisionProps: { collisionEnabled: false } };
  return { meshCollisionProps: { meshApproximationName: name === 'triangleMesh' ? 'none' : name } };
}

/** The library checks the values, the lengths of vectors included. */
export function changeOptionsFrom(given: Given): ChangeOptions {
  return {
    repair: given.repair,
    fixBase: given['fix-base'],
    baseJoint: given['base-joint'],
    rootLinkName: given['root-link-name'],
    mergeFixedJoints: given['merge-joints'],
    keepLinks: given['keep-link'],
    ignoreNames: given['ignore-name'],
    mergeMesh: given['merge-mesh'],
    scale: oneOrAll(given.scale) as ChangeOptions['scale'],
    rotation: given.rotation as ChangeOptions['rotation'],
    translation: given.translation as ChangeOptions['translation'],
    deformable: deformableOptionsFrom(given),
    sampleTerrain: { spacing: given['sample-terrain'] } as ChangeOptions['sampleTerrain'],
    ...particleOptionsFrom(given),
    massProps: { mass: given.mass, density: given.density },
    linkDensity: given['link-density'],
    ignoreInertialDefinitions: given['ignore-inertials'],
    jointDrive: {
      targetType: given['joint-target-type'],
      gains: {
        stiffness: given['joint-stiffness'],
        damping: given['joint-damping'],
        naturalFrequency: given['joint-natural-frequency'],
        dampingRatio: given['joint-damping-ratio'],
      },
    },
    armature: given.armature,
    convertMimicJointsToNormalJoints: given['mimics-to-joints'],
    selfCollision: given['self-collision'],
    collisionFromVisuals: given['collision-from-visuals'],
    ...approximationOptions(given['collision-approximation']),
    collisionType: given['collision-type'] as CollisionType | undefined,
    replaceCylindersWithCapsules: given['cylinders-to-capsules'],
    bakeColliders: given['bake-colliders'],
  };
}
