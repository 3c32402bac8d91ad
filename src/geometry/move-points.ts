import { rotate, type Pose } from './pose.js';

/** Applies a pose to x, y, z triples. The identity returns the same array. */
export function movePoints(points: Float32Array, { position, rotation }: Pose): Float32Array {
  if ([...position, ...rotation.slice(0, 3)].every((value) => value === 0)) return points;
  const [x, y, z] = [rotate(rotation, [1, 0, 0]), rotate(rotation, [0, 1, 0]), rotate(rotation, [0, 0, 1])];
  const moved = new Float32Array(points.length);
  for (let at = 0; at < points.length; at += 3) {
    for (let axis = 0; axis < 3; axis++) {
      moved[at + axis] = x[axis] * points[at] + y[axis] * points[at + 1] + z[axis] * points[at + 2] + position[axis];
    }
  }
  return moved;
}
