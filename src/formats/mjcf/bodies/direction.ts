import { rotate } from '../../../geometry/pose.js';
import { norm, normalize, type Vec3 } from '../../../geometry/vector.js';
import { fail } from '../../../support/diagnostics.js';
import { layerWith, numbers } from '../values.js';
import { describe } from './scope.js';
import type { Placed } from './tree.js';

/** Below this, MuJoCo takes a length, a volume or a mass for none. */
export const NEGLIGIBLE = 1e-14;

/** A unit vector in the frame of the element's body. */
export function readDirection({ spec, frame }: Placed, attribute: string, fallback: Vec3): Vec3 {
  const given = (numbers(spec, attribute, 3) ?? fallback) as Vec3;
  if (norm(given) >= NEGLIGIBLE && Number.isFinite(norm(given))) return rotate(frame.rotation, normalize(given));
  const message = `${attribute} of ${describe(spec)} is "${given.join(' ')}", which has no direction`;
  fail('invalid-value', message, layerWith(spec, attribute), `Give a direction, such as "${fallback.join(' ')}".`);
}
