import type { Color } from './appearance.js';
import type { Attached } from './element.js';

/** Looks along −Z, with +Y up. */
export interface Camera extends Attached {
  projection: 'perspective' | 'orthographic';
  /** The vertical angle of view, or for an orthographic camera the height of the view. */
  verticalField: number;
  /** The body that it keeps looking at. */
  target?: string;
  resolution?: [width: number, height: number];
}

/** Shines along −Z. */
export interface Light extends Attached {
  type: 'directional' | 'spot' | 'point';
  color: Color;
  castsShadow: boolean;
  disabled?: boolean;
  /** The body that it keeps pointing at. */
  target?: string;
  /** A spot's half angle. */
  coneAngle?: number;
}
