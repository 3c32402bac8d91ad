import type { Vec3 } from './vector.js';

/** How far inside the triangle inequality a result lies, by its largest moment, so that single precision keeps it there. */
const MARGIN = 1e-5;
/** Stands in for a moment that is zero or less, by the largest: about that of a rod 40 diameters long. */
const SLENDER = 1e-3;

/**
 * The principal moments of a real object that are nearest to `given`, by least squares. With the same axes, they make
 * the nearest tensor in the Frobenius norm. Undefined if their sum is not positive, which leaves nothing to go by.
 */
export function nearestPossibleMoments(given: Vec3): Vec3 | undefined {
  const order = [0, 1, 2].sort((a, b) => given[a] - given[b]);
  const [least, middle, most] = order.map((axis) => given[axis]);
  if (!(least + middle + most > 0)) return undefined;
  const floor = (least > 1e-12 * most ? MARGIN : SLENDER) * most;
  const excess = Math.max((1 + MARGIN) * most - middle - least, 0);
  // The nearest object is a plate or, if that would leave the least moment under its floor, a rod.
  const raised = Math.max(least + excess / 3, floor);
  const shift = Math.max(excess - (raised - least), 0) / 2;
  const nearest = [raised, middle + shift, most - shift];
  return given.map((_, axis) => nearest[order.indexOf(axis)]) as Vec3;
}
