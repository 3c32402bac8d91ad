// The options of running an asset.
import type { Vec3 } from '../geometry/vector.js';
import type { FieldsOf, PerName } from './field.js';

export const INTEGRATORS = ['Euler', 'RK4', 'implicit', 'implicitfast', 'discrete'] as const;
export const SCENARIOS = ['hold', 'drop', 'sweep'] as const;

export type ScenarioName = (typeof SCENARIOS)[number];

export interface PoseOptions {
  /** The keyframe to start in. */
  keyframe?: string;
  /** By name or regular expression, on top of the keyframe or the modelled pose. */
  jointPositions?: PerName<number>;
}

export interface PhysicsOptions extends PoseOptions {
  /** In m/s², in place of the asset's own. */
  gravity?: Vec3;
  /** MuJoCo's. The default is that of a MuJoCo model, and else `implicitfast`. */
  integrator?: (typeof INTEGRATORS)[number];
  /** Adds a plane to stand on. */
  ground?: boolean;
  /** The default is that of the lowest collider at the start. */
  groundHeight?: number;
}

export interface ScenarioOptions extends PhysicsOptions {
  /** The default is all three. */
  scenarios?: ScenarioName[];
  /** In seconds, of `hold` and of `drop`. Default 2. */
  duration?: number;
  /** In metres. Default 0.1. */
  dropHeight?: number;
  /** In radians: how far a joint may stay from its target, or beyond a limit. Default 0.1. */
  angleTolerance?: number;
  /** In metres: the same for a prismatic joint, and how deep a contact may stay. Default 0.01. */
  distanceTolerance?: number;
}

const NUMBER = { type: 'number', min: -1e9, max: 1e9 } as const;

export const POSE_FIELDS: FieldsOf<PoseOptions> = {
  keyframe: { type: 'string', doc: 'The keyframe to start in.' },
  jointPositions: { type: 'perName', of: { ...NUMBER, unit: 'rad or m' }, doc: 'Where joints start.' },
};

export const PHYSICS_FIELDS: FieldsOf<PhysicsOptions> = {
  ...POSE_FIELDS,
  gravity: { type: 'list', of: NUMBER, length: 3, unit: 'm/s²', doc: "In place of the asset's own." },
  integrator: { type: 'choice', choices: INTEGRATORS, doc: "MuJoCo's integrator." },
  ground: { type: 'boolean', doc: 'Add a plane to stand on.' },
  groundHeight: { ...NUMBER, unit: 'm', doc: 'Default: that of the lowest collider.' },
};

export const SCENARIO_FIELDS: FieldsOf<ScenarioOptions> = {
  ...PHYSICS_FIELDS,
  scenarios: { type: 'list', of: { type: 'choice', choices: SCENARIOS }, orOne: true, doc: 'Default: all three.' },
  duration: { type: 'number', above: 0, max: 3600, unit: 's', doc: 'Of `hold` and of `drop`. Default 2.' },
  dropHeight: { type: 'number', min: 0, max: 1000, unit: 'm', doc: 'Default 0.1.' },
  angleTolerance: { type: 'number', above: 0, unit: 'rad', doc: 'For errors and limits of joints. Default 0.1.' },
  distanceTolerance: { type: 'number', above: 0, unit: 'm', doc: 'For slides and for contacts. Default 0.01.' },
};
