import { nearestPossibleMoments } from '../geometry/possible-moments.js';
import { principalAxes } from '../geometry/principal-axes.js';
import type { Diagnostics } from '../support/diagnostics.js';
import type { Body } from './asset.js';

// Files round their numbers, and a thin plate sits exactly on the limit.
const ROUNDING = 1e-4;

/** Warns of an inertia that no real object has. */
export function checkInertia({ name, source, inertial }: Body, diagnostics: Diagnostics): void {
  if (!inertial) return;
  const [least, middle, most] = principalAxes(inertial.inertia).moments.sort((a, b) => a - b);
  const isNegative = least < -1e-12 * Math.abs(most);
  if (!isNegative && least + middle >= most * (1 - ROUNDING)) return;
  const moments = [least, middle, most].map((moment) => Number(moment.toPrecision(4))).join(', ');
  const fault = isNegative ? 'one is negative' : 'one exceeds the other two together';
  const remedy = nearestPossibleMoments([least, middle, most]) ? ', or convert with --repair' : '';
  diagnostics.warn(
    'impossible-inertia',
    `link "${name}" has an impossible inertia: of its principal moments ${moments}, ${fault}`,
    source,
    `It was kept as given, and engines may alter or refuse it. Check its values and their signs${remedy}.`,
  );
}
