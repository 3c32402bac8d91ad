import type { Color } from './appearance.js';
import type { Attached } from './element.js';

/** Looks along −Z, with +Y up. */
export interface Camera extends Attached {
  projection: 'perspective' | 'orthographic';
  /** The vertical angle of view, or for an orthographic camera the height of the view. */
  verticalField: number;
  resolution?: [width: number, height: number];
}

/** Shines along −Z. */
export interface Light extends Attached {
  type: 'directional' | 'spot' | 'point';
  color: Color;
  castsShadow: boolean;
  /** A spot's half angle. */
  coneAngle?: number;
}
