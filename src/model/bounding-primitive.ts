import { enclosingBox } from '../geometry/fit/box.js';
import { enclosingCapsule } from '../geometry/fit/capsule.js';
import { enclosingSphere } from '../geometry/fit/sphere.js';
import type { Pose } from '../geometry/pose.js';
import type { Vec3 } from '../geometry/vector.js';
import type { Approximation, Primitive } from './shape.js';

/** In metres, for points that lie in a plane or on a line. */
const LEAST_THICKNESS = 0.001;

/** The box, capsule or, for any other approximation, the sphere around scaled points. */
export function boundingPrimitive(
  approximation: Approximation,
  positions: Float32Array,
  scale: Vec3,
): { geometry: Primitive; pose: Pose } {
  const points = new Float64Array(positions).map((value, at) => value * scale[at % 3]);
  if (approximation === 'boundingCube') {
    const { size, pose } = enclosingBox(points, LEAST_THICKNESS);
    return { geometry: { type: 'box', size }, pose };
  }
  if (approximation === 'boundingCapsule') {
    const { radius, length, pose } = enclosingCapsule(points, LEAST_THICKNESS);
    return { geometry: length > 0 ? { type: 'capsule', radius, length } : { type: 'sphere', radius }, pose };
  }
  const { centre, radius } = enclosingSphere(points);
  return {
    geometry: { type: 'sphere', radius: Math.max(radius, LEAST_THICKNESS / 2) },
    pose: { position: centre, rotation: [0, 0, 0, 1] },
  };
}
