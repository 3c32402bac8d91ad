import type { Pose } from '../geometry/pose.js';
import type { SourceLocation } from '../support/diagnostics.js';

export type Setting = boolean | number | string | number[];

/** Named values that only some engines or formats understand. */
export type Settings = Record<string, Setting>;

/** Engine settings, by their keys in the schema cfgs. What the model has a field for is never among them. */
export type Props = Partial<Settings>;

export interface Element {
  /** As typed in the source. Elements refer to one another by name. */
  name: string;
  source?: SourceLocation;
  /** What the source says that no engine reads, such as `urdf:limit:jerk`. Writers keep it where they can. */
  notes?: Settings;
  /**
   * What only MuJoCo models, by MJCF attribute name, where it is not MuJoCo's default. Angles are in radians.
   * Lengths of actuators and tendons count joint positions as the source does: see `AxisJoint.reference`.
   */
  mujoco?: Settings;
}

/** Something that rides on a body. */
export interface Attached extends Element {
  /** Null for the world. */
  body: string | null;
  /** In the frame of `body`. */
  pose: Pose;
  /** The frame on `body` that this belongs to, when its own link is no longer a body. */
  frame?: string;
}
