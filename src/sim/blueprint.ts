// What a simulation is built from. It is plain data, so that a browser can run what Node has prepared.
import type { OutputFile } from '../formats/format.js';
import type { Drive } from '../model/joint.js';
import type { SourceLocation } from '../support/diagnostics.js';

/** An element, by its name in the source and in the MJCF. */
export interface Named {
  name: string;
  written: string;
  source?: SourceLocation;
}

export interface JointPlan extends Named {
  type: 'revolute' | 'prismatic' | 'ball';
  /** The link that it moves. */
  child: string;
  /** The actuator that is added for each degree of freedom, and does nothing until a program sets a target. */
  spares: string[];
  /** With the target counted as MuJoCo counts the joint. */
  drive?: Drive;
  effortLimit: number;
  velocityLimit: number;
  /** Whether the real robot has a motor here, as far as the source tells. */
  isDriven: boolean;
}

/** A robot or a loose object. */
export interface MechanismPlan {
  name: string;
  /** Parents come first. */
  bodies: Named[];
  joints: JointPlan[];
  actuators: Named[];
  tendons: (Named & { type: 'fixed' | 'spatial' })[];
  sensors: Named[];
}

export interface Blueprint {
  files: OutputFile[];
  mechanisms: MechanismPlan[];
  softBodies: Named[];
  /** For each of the asset's bodies. Undefined for one that only carries a joint. */
  bodies: (string | undefined)[];
  keyframes: Named[];
  /** Whether the source is a MuJoCo model, and so has chosen its integrator. */
  isNative: boolean;
  /** The body of the ground plane, if one was added. */
  ground?: string;
}

/** Of the spare actuators. */
export const SPARE_GROUP = 30;
