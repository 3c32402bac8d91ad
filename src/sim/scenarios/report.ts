import type { ScenarioName } from '../../schemas/run-options.js';
import type { Diagnostic, Part } from '../../support/diagnostics.js';
import type { Freedom } from '../rig.js';

/** In radians or metres. */
export interface JointReport {
  name: string;
  /** The furthest that it came to rest from its target. Null if it had none. */
  error: number | null;
  /** The furthest that it was beyond a limit, however briefly. */
  limitViolation: number;
  /** The least and the greatest position. */
  range: [number, number];
}

export interface ScenarioReport {
  name: ScenarioName;
  /** False if it has an error. */
  passed: boolean;
  /** Simulated. */
  seconds: number;
  /** In metres: the deepest contact, however brief. */
  penetration: number;
  joints: JointReport[];
  diagnostics: Diagnostic[];
}

export interface Tolerances {
  angle: number;
  distance: number;
}

/** @internal */
export const isSlide = ({ plan }: Freedom): boolean => plan.type === 'prismatic';
/** @internal */
export const toleranceOf = (freedom: Freedom, { angle, distance }: Tolerances): number =>
  isSlide(freedom) ? distance : angle;
/** @internal */
export const jointPart = ({ plan }: Freedom): Part => ({ kind: 'joint', name: plan.name });

export const brief = (value: number): string => String(Number(value.toPrecision(3)));
/** @internal */
export const inUnits = (freedom: Freedom, value: number): string => `${brief(value)} ${isSlide(freedom) ? 'm' : 'rad'}`;
/** @internal */
export const asEffort = (freedom: Freedom, value: number): string =>
  `${brief(value)} ${isSlide(freedom) ? 'N' : 'N·m'}`;
