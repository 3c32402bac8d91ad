import type { Pose } from '../geometry/pose.js';
import type { Element, Props } from './element.js';

/** The kinds of element that an actuator or a sensor can name. */
export type TargetType = 'body' | 'joint' | 'shape' | 'site' | 'camera' | 'tendon' | 'actuator';

export interface Target {
  type: TargetType;
  name: string;
}

/** force = gain × control + bias, in MuJoCo's general form: `mujoco` has the attributes of `<general>`. */
export interface Actuator extends Element {
  target: Target;
  /** The second site of a slider-crank, or the site that a site's motion is measured from. */
  secondSite?: { role: 'slider' | 'reference'; name: string };
}

export type TendonStep =
  | { type: 'joint'; joint: string; coefficient: number }
  | { type: 'site'; site: string }
  | { type: 'wrap'; shape: string; sideSite?: string }
  | { type: 'pulley'; divisor: number };

/** A fixed tendon sums joint positions; a spatial one runs through sites and around shapes. */
export interface Tendon extends Element {
  type: 'fixed' | 'spatial';
  path: TendonStep[];
  /** Of `fixedTendonsProps` or `spatialTendonsProps`. With any, it is a tendon for PhysX too. */
  props?: Props;
}

/** first = a polynomial in second, both counted from the modelled pose. Active linear joint ones are mimics instead. */
export interface Equality extends Element {
  type: 'joint' | 'tendon';
  first: string;
  /** Without it, `first` is held at the constant term. */
  second?: string;
  /** From the constant term up. */
  coefficients: number[];
  disabled?: boolean;
}

export interface Sensor extends Element {
  /** The MJCF element name, such as `gyro`. */
  type: string;
  /** What it reads, by role, such as `site` or `refname`. */
  targets: Record<string, Target>;
}

/** A saved state. What it does not list stays as modelled. */
export interface Keyframe extends Element {
  time: number;
  /** By joint name: one number for an axis, a quaternion for a ball, a position and a quaternion for a free joint. */
  positions: Map<string, number[]>;
  velocities: Map<string, number[]>;
  /** By actuator name. */
  controls: Map<string, number[]>;
  activations: Map<string, number[]>;
  /** By the name of a kinematic body. */
  poses: Map<string, Pose>;
}
