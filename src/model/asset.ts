import type { MassProperties } from '../geometry/inertia.js';
import type { Pose } from '../geometry/pose.js';
import type { Vec3 } from '../geometry/vector.js';
import type { Material } from './appearance.js';
import type { SoftBody } from './deformable.js';
import type { Attached, Element, Props, Settings } from './element.js';
import type { Joint } from './joint.js';
import type { Actuator, Equality, Keyframe, Sensor, Tendon } from './mechanism.js';
import type { Camera, Light } from './optics.js';
import type { ParticleSet } from './particles.js';
import type { ContactPair, FilteredPair, Geometry, Shape } from './shape.js';

export interface Body extends Element {
  /** In the asset's frame, as modelled. */
  pose: Pose;
  /** In the body's frame. Absent when the source gives the body no mass. */
  inertial?: MassProperties;
  /** Stays a body of its own when fixed joints are merged. */
  keep?: boolean;
  /** Moved by the program and not by forces. */
  kinematic?: boolean;
  /** No part of the source: it only carries one joint of several between two real bodies, and so has no mass. */
  intermediate?: boolean;
  /** Makes it report contacts from this force up. */
  contactThreshold?: number;
  /** Of `rigidProps`, and the `density` that it was weighed at. */
  props?: Props;
  /** Of `articulationProps`, on the topmost body of a robot. */
  articulationProps?: Props;
}

/** A named pose on a body, such as a merged link. Frames and bodies share one set of names. */
export type Frame = Omit<Attached, 'frame'>;

/** A marker that tendons, actuators and sensors attach to. It has no mass and never collides. */
export interface Site extends Attached {
  geometry: Geometry;
  material?: Material;
}

export interface Scene {
  gravity: Vec3;
  timeStep: number;
  solverIterations?: number;
  /** Present for a MuJoCo model: the rest of `<option>` where it is not the default, and of `<flag>` as `flag:…`. */
  mujoco?: Settings;
}

/**
 * Robots and loose objects, as plain data that survives `structuredClone`.
 * Metres, kilograms, seconds and radians; Z is up; quaternions are x, y, z, w.
 */
export interface Asset {
  name: string;
  /** Set for one object read from a mesh file, which USD lays out as a root with its `geometry`. */
  isProp?: boolean;
  /** A body that is no joint's child is free. */
  bodies: Body[];
  joints: Joint[];
  frames: Frame[];
  shapes: Shape[];
  /** Whether bodies of one robot collide with each other. Two that share a joint do only if it says so. */
  selfCollision: boolean;
  filteredPairs: FilteredPair[];
  contactPairs: ContactPair[];
  equalities: Equality[];
  sites: Site[];
  actuators: Actuator[];
  tendons: Tendon[];
  sensors: Sensor[];
  cameras: Camera[];
  lights: Light[];
  keyframes: Keyframe[];
  softBodies: SoftBody[];
  particles: ParticleSet[];
  scene?: Scene;
}

export function emptyAsset(name: string): Asset {
  return {
    name,
    bodies: [],
    joints: [],
    frames: [],
    shapes: [],
    selfCollision: false,
    filteredPairs: [],
    contactPairs: [],
    equalities: [],
    sites: [],
    actuators: [],
    tendons: [],
    sensors: [],
    cameras: [],
    lights: [],
    keyframes: [],
    softBodies: [],
    particles: [],
  };
}

/** Applies `change` to everything that rides on a body, frames excepted. */
export function mapAttached(asset: Asset, change: <T extends Attached>(item: T) => T): Asset {
  return {
    ...asset,
    shapes: asset.shapes.map(change),
    sites: asset.sites.map(change),
    cameras: asset.cameras.map(change),
    lights: asset.lights.map(change),
    softBodies: asset.softBodies.map(change),
    particles: asset.particles.map(change),
  };
}
