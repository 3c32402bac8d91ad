import { compose, transformPoint, type Pose } from '../geometry/pose.js';
import { vectorAt } from '../geometry/vector.js';
import type { Asset } from './asset.js';
import type { Attached } from './element.js';

/** As modelled. */
export function poseInAsset({ bodies }: Pick<Asset, 'bodies'>, { body, pose }: Attached): Pose {
  const carrier = bodies.find(({ name }) => name === body);
  return carrier ? compose(carrier.pose, pose) : pose;
}

export function placedPoints(points: Float32Array, pose: Pose): Float64Array {
  const placed = new Float64Array(points.length);
  for (let at = 0; at < points.length / 3; at++) placed.set(transformPoint(pose, vectorAt(points, at)), 3 * at);
  return placed;
}
