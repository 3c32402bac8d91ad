// What a picture of an asset should hold.
import { boundsOf, diagonalOf } from '../geometry/bounds.js';
import { compose, transformPoint, type Pose } from '../geometry/pose.js';
import { multiplyEach, vectorAt, type Vec3 } from '../geometry/vector.js';
import type { Asset } from './asset.js';
import type { Attached } from './element.js';
import { joinArrays, poseAt, type SceneState } from './scene-state.js';
import { asMeshGeometry } from './shape-mesh.js';
import type { Shape } from './shape.js';

const MOST_POINTS = 2000;
const COARSE = 12;
/** Times the size of all the rest: a static shape that is larger is ground. */
const GROUND = 3;

function sampled(points: Float32Array, scale: Vec3, pose: Pose): number[] {
  const count = points.length / 3;
  const stride = Math.ceil(count / MOST_POINTS);
  return Array.from({ length: Math.ceil(count / stride) || 0 }, (_, at) =>
    transformPoint(pose, multiplyEach(vectorAt(points, at * stride), scale)),
  ).flat();
}

/** Points on all that is drawn in the first world, but for floors and terrain that would dwarf the rest. */
export function subjectPoints(asset: Asset, shapes: readonly Shape[], state: SceneState): Float64Array {
  const bodies = new Map<string | null, Pose>(
    asset.bodies.map(({ name }, index) => [name, poseAt(state.bodyPoses, index)]),
  );
  const poseOf = ({ body, pose }: Attached): Pose =>
    bodies.has(body) ? compose(bodies.get(body) as Pose, pose) : pose;
  const pointsOf = (shape: Shape): number[] => {
    const { mesh, scale } = asMeshGeometry(shape.geometry, COARSE);
    return sampled(mesh.positions, scale, poseOf(shape));
  };
  const solids = shapes.filter(({ geometry }) => geometry.type !== 'plane');
  const moving = joinArrays([
    ...solids.filter(({ body }) => body !== null).map(pointsOf),
    ...asset.particles.map((set) => sampled(set.positions, [1, 1, 1], poseOf(set))),
    state.nodes.subarray(0, state.nodes.length / state.worldCount),
  ]);
  const largest = moving.length > 0 ? GROUND * diagonalOf(boundsOf(moving)) : Infinity;
  const still = solids.filter(({ body }) => body === null).map(pointsOf);
  const all = joinArrays([moving, ...still.filter((points) => diagonalOf(boundsOf(points)) <= largest)]);
  return all.length > 0 ? all : joinArrays(shapes.map(pointsOf));
}
