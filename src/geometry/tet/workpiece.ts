import type { Interior } from '../solid/inside.js';
import type { Anchors } from './anchor.js';
import type { EditableMesh } from './editable.js';
import { shapeAt } from './shape.js';

// No step takes a tetrahedron below its floor, or makes one worse that is below it already.
/** The floor of a step that brings the surface nearer to the source. */
export const FITTING_FLOOR = shapeAt(15);
/** The floor of a step that saves elements. */
export const SAVING_FLOOR = shapeAt(21);
/** What is not worth improving. */
export const GOOD_SHAPE = shapeAt(33);

/** A mesh that is being improved, and what it is to become. */
export interface Workpiece extends Anchors {
  mesh: EditableMesh;
  interior: Interior;
  edgeLength: number;
  /** How far the surface may stray from the source. */
  tolerance: number;
}
