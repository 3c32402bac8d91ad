import { transformPoint } from '../../src/geometry/pose.js';
import { fromRollPitchYaw } from '../../src/geometry/rotation.js';
import { vectorAt } from '../../src/geometry/vector.js';

export const TURN = { position: [0.3, -0.2, 0.5], rotation: fromRollPitchYaw([0.4, -0.7, 1.1]) };

export const pointsOf = (values) => Array.from({ length: values.length / 3 }, (_, at) => vectorAt(values, at));

export const turned = (values) => Float32Array.from(pointsOf(values).flatMap((point) => transformPoint(TURN, point)));

/** A lattice that fills a centred box. */
export function grid([x, y, z], steps) {
  const ticks = Array.from({ length: steps }, (_, at) => at / (steps - 1) - 0.5);
  return Float32Array.from(ticks.flatMap((i) => ticks.flatMap((j) => ticks.flatMap((k) => [i * x, j * y, k * z]))));
}

/** Points spread evenly over the unit sphere. */
export function ball(count) {
  const points = new Float32Array(count * 3);
  for (let at = 0; at < count; at++) {
    const z = 1 - (2 * at + 1) / count;
    const [radius, angle] = [Math.sqrt(1 - z * z), at * Math.PI * (3 - Math.sqrt(5))];
    points.set([radius * Math.cos(angle), radius * Math.sin(angle), z], at * 3);
  }
  return points;
}
